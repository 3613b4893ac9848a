import { greater, HUGE, lesser } from "../../base/math/scalar";
import { copyRecord, recordAfter } from "../../base/memory/records";
import { Lane, Place, Segment } from "./lane";

/** A segment that has turned by over 120 degrees from another is the way back, and its strip can lie over that one's... */
const WAY_BACK_COSINE: f32 = -0.5;
/** ...which matters only if their widths differ. */
const SAME_WIDTH_M: f32 = 0.05;
/** A stretch that turns by less than this, about 100 degrees, has no way back. */
const PLAIN_TURN: f32 = 2;
/** Work is counted in segments looked at, of about 35 instructions. This is the rest of a probe's. */
const PROBE_WORK: i32 = 6;

/** At least the angle between two segments, for small ones; and at least the distance between their directions. */
function turnBetween(a: Segment, b: Segment): f32 {
  const sine = a.directionX * b.directionY - a.directionY * b.directionX;
  return abs(sine) + 1 - a.directionX * b.directionX - a.directionY * b.directionY;
}

/** Whether a point is past the bisector of the corner between two segments. */
function isPast(before: Segment, after: Segment, x: f32, y: f32): bool {
  return (
    (x - after.x) * (before.directionX + after.directionX) > (after.y - y) * (before.directionY + after.directionY)
  );
}

/** The segments of the lane that the body can touch from one span, surveyed once so that points are placed in it quickly. */
@final
@unmanaged
export class Stretch {
  /** Counts up. Its user clears it. */
  work: i32 = 0;
  /** All its corners together. */
  private turn: f32 = 0;
  /** The fastest change of width, and the widest side. */
  private slope: f32 = 0;
  private widestM: f32 = 0;
  /** Whether a point may have more room in a segment that is not the nearest. */
  private hasOverlap: bool = false;
  /** Whether its corners' bisectors do not cross inside it. They then tell which segment is nearest. */
  private isPlain: bool = false;
  private first: i32 = 0;
  private last: i32 = 0;
  /** Where the last point was. */
  private index: i32 = 0;
  private segment: Segment = changetype<Segment>(0);
  private readonly other: Place = new Place();

  constructor(private readonly lane: Lane) {}

  get mayComeBack(): bool {
    return this.turn >= PLAIN_TURN;
  }

  survey(first: i32, last: i32): void {
    let segment = this.lane.segment(first);
    let turn: f32 = 0;
    let slope: f32 = greater(abs(segment.leftSlope), abs(segment.rightSlope));
    let widestM = greater(segment.leftM, segment.rightM);
    let corner: f32 = 0;
    let isPlain = true;
    this.first = first;
    this.last = last;
    this.index = first;
    this.segment = segment;
    for (let index = first; index < last; index++) {
      const next = recordAfter<Segment>(segment, 1);
      const nextCorner = turnBetween(segment, next);
      widestM = greater(widestM, greater(next.leftM, next.rightM));
      slope = greater(slope, greater(abs(next.leftSlope), abs(next.rightSlope)));
      if (widestM * (corner + nextCorner) > 2 * segment.lengthM) isPlain = false;
      turn += nextCorner;
      corner = nextCorner;
      segment = next;
    }
    this.turn = turn;
    this.slope = slope;
    this.widestM = widestM;
    this.hasOverlap = turn > 1 && this.findOverlap();
    this.isPlain = isPlain && turn < PLAIN_TURN && !this.hasOverlap && widestM * corner < 2 * segment.lengthM;
    this.work += 2 * (last - first);
  }

  /** How far the room on a straight line of some length can fall below the lesser of that at its ends, anywhere in it. */
  dipM(lengthM: f32): f32 {
    return this.dipOverM(this.turn, lengthM);
  }

  /** The same for a line that lies by the segments from one to another. */
  dipBetweenM(from: i32, to: i32, lengthM: f32): f32 {
    let turn: f32 = 0;
    for (let index = min(from, to); index < max(from, to); index++)
      turn += turnBetween(this.lane.segment(index), this.lane.segment(index + 1));
    if (from == to && this.isPlain) return 0;
    return this.dipOverM(turn, lengthM) + (this.isPlain ? 0 : this.slope * this.widestM * this.turn);
  }

  /** Places a point by the nearest segment, or by the way back if that gives it more room. */
  @inline
  locate(x: f32, y: f32, out: Place): void {
    if (this.isPlain) this.walk(x, y, out);
    else this.search(x, y, out);
  }

  /** Distance from a line of segments is convex but for a kink on each bisector, where the width may step too. */
  private dipOverM(turn: f32, lengthM: f32): f32 {
    if (this.hasOverlap) return HUGE;
    return (lengthM * lesser(turn, 2)) / 4 + this.slope * (lengthM / 2 + this.widestM * turn);
  }

  private walk(x: f32, y: f32, out: Place): void {
    let index = this.index;
    let segment = this.segment;
    if (index < this.last && isPast(segment, recordAfter<Segment>(segment, 1), x, y)) {
      do segment = recordAfter<Segment>(segment, 1);
      while (++index < this.last && isPast(segment, recordAfter<Segment>(segment, 1), x, y));
    } else {
      for (; index > this.first && !isPast(recordAfter<Segment>(segment, -1), segment, x, y); index--)
        segment = recordAfter<Segment>(segment, -1);
    }
    const alongM = segment.along(x, y);
    if (alongM >= 0 && alongM <= segment.lengthM) out.set(segment, alongM, segment.across(x, y));
    else this.lane.locateOn(index, x, y, out);
    out.segment = index;
    this.index = index;
    this.segment = segment;
    this.work += PROBE_WORK;
  }

  private search(x: f32, y: f32, out: Place): void {
    let segment = this.lane.segment(this.first);
    let nearest = this.first;
    let least = HUGE;
    for (let index = this.first; index <= this.last; index++) {
      const distance = segment.squaredDistance(x, y);
      if (distance < least) {
        least = distance;
        nearest = index;
      }
      segment = recordAfter<Segment>(segment, 1);
    }
    this.lane.locateOn(nearest, x, y, out);
    if (this.hasOverlap) this.preferRoomier(x, y, out);
    this.work += (this.hasOverlap ? 2 : 1) * (PROBE_WORK + this.last - this.first);
  }

  private findOverlap(): bool {
    const start = this.lane.segment(this.first);
    let isBent = false;
    let differenceM: f32 = 0;
    for (let index = this.first + 1; index <= this.last; index++) {
      const segment = this.lane.segment(index);
      if (segment.directionX * start.directionX + segment.directionY * start.directionY < 0) isBent = true;
      const endM = abs(segment.leftSlope) * segment.lengthM + abs(segment.rightSlope) * segment.lengthM;
      differenceM = greater(differenceM, abs(segment.leftM - start.leftM) + abs(segment.rightM - start.leftM) + endM);
    }
    return isBent && differenceM > SAME_WIDTH_M;
  }

  /** Moves a point's place to the nearest segment of the way back, if that gives it more room. */
  private preferRoomier(x: f32, y: f32, place: Place): void {
    const lane = this.lane;
    const own = lane.segment(place.segment);
    let nearest = place.segment;
    let least = HUGE;
    for (let index = this.first; index <= this.last; index++) {
      const segment = lane.segment(index);
      if (segment.directionX * own.directionX + segment.directionY * own.directionY > WAY_BACK_COSINE) continue;
      const along = segment.along(x, y);
      const isBeyond = along > segment.lengthM && (index == this.last || lane.segment(index + 1).along(x, y) > 0);
      const distance = segment.squaredDistance(x, y);
      if (along < 0 || isBeyond || distance >= least) continue;
      least = distance;
      nearest = index;
    }
    lane.locateOn(nearest, x, y, this.other);
    if (this.other.roomM > place.roomM) copyRecord<Place>(place, this.other);
  }
}
