import { Bytes } from "../../base/memory/bytes";
import { Records } from "../../base/memory/records";
import { Track } from "./track";

/** The accumulator: angles around the heading at the first sample, and distances from that sample. */
const ANGLES: i32 = 41;
const ANGLE_STEP_RAD: f64 = 0.002;
const DISTANCES: i32 = 21;
/** Samples that vote at a time, and the fewest that make a straight. */
const VOTERS: i32 = 80;
const LEAST_SAMPLES: i32 = 16;
/** A straight's samples head along it within this. */
const ALIGNED_RAD: f64 = 0.03;

/** A line through a point, and the samples that lie on it. */
@final
@unmanaged
export class Straight {
  x: f64 = 0;
  y: f64 = 0;
  headingRad: f64 = 0;
  first: i32 = 0;
  last: i32 = 0;

  along(x: f64, y: f64): f64 {
    return (x - this.x) * Math.cos(this.headingRad) + (y - this.y) * Math.sin(this.headingRad);
  }

  leftOf(x: f64, y: f64): f64 {
    return (y - this.y) * Math.cos(this.headingRad) - (x - this.x) * Math.sin(this.headingRad);
  }
}

/**
 * The Hough line transform of Gim 2014. It works along the track, a window at a time, where the paper takes one image of
 * it all: so time is linear, and two passes over the same ground stay apart.
 */
@final
@unmanaged
export class Straights {
  count: i32 = 0;
  private readonly found: Records<Straight>;
  private readonly votes: Bytes = new Bytes(ANGLES * DISTANCES);

  /** A straight's samples lie within `widthM` of it. */
  constructor(
    private readonly track: Track,
    private readonly widthM: f64,
  ) {
    this.found = new Records<Straight>(track.last / (LEAST_SAMPLES - 1) + 1);
  }

  at(index: i32): Straight {
    return this.found.at(index);
  }

  find(): void {
    const track = this.track;
    for (let first = 0; first + LEAST_SAMPLES <= track.last; first++) {
      if (abs(track.sample(first + LEAST_SAMPLES).headingRad - track.sample(first).headingRad) > ALIGNED_RAD) continue;
      const line = this.at(this.count);
      this.elect(first, line);
      if (!this.holds(line, first)) continue;
      line.first = first;
      line.last = first;
      while (line.last < track.last && this.holds(line, line.last + 1)) line.last++;
      if (line.last - first < LEAST_SAMPLES) continue;
      this.count++;
      first = line.last;
    }
  }

  private holds(line: Straight, index: i32): bool {
    const sample = this.track.sample(index);
    return (
      abs(line.leftOf(sample.x, sample.y)) <= this.widthM && abs(sample.headingRad - line.headingRad) < ALIGNED_RAD
    );
  }

  /** The line near a sample that most of those after it vote for. */
  private elect(first: i32, out: Straight): void {
    const track = this.track;
    const origin = track.sample(first);
    const votes = this.votes;
    const binM = this.widthM;
    const cosine = Math.cos(origin.headingRad);
    const sine = Math.sin(origin.headingRad);
    let best = 0;
    for (let cell = 0; cell < ANGLES * DISTANCES; cell++) votes[cell] = 0;
    for (let i = first; i < min(first + VOTERS, track.last); i++) {
      const dx = track.sample(i).x - origin.x;
      const dy = track.sample(i).y - origin.y;
      for (let angle = 0; angle < ANGLES; angle++) {
        const distanceM =
          dy * cosine - dx * sine - (dx * cosine + dy * sine) * (angle - (ANGLES >> 1)) * ANGLE_STEP_RAD;
        const bin = <i32>Math.round(distanceM / binM) + (DISTANCES >> 1);
        if (bin < 0 || bin >= DISTANCES) continue;
        const cell = angle * DISTANCES + bin;
        votes[cell] += 1;
        if (votes[cell] > votes[best]) best = cell;
      }
    }
    const bestAngle = best / DISTANCES - (ANGLES >> 1);
    const bestBin = (best % DISTANCES) - (DISTANCES >> 1);
    out.x = origin.x - sine * bestBin * binM;
    out.y = origin.y + cosine * bestBin * binM;
    out.headingRad = origin.headingRad + bestAngle * ANGLE_STEP_RAD;
  }
}
