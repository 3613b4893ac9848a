import type { PlanePoint } from "../../base/geometry/plane.js";
import { clamp, lerp } from "../../base/numbers.js";
import { stationsOf } from "./route.js";

/** Where a point lies beside a line. */
export interface Foot {
  /** The segment, and how far along it as a share of its length. */
  index: number;
  share: number;
  /** Along the line. On a closed one it keeps counting from lap to lap. */
  stationM: number;
  /** Positive to the left. */
  offsetM: number;
}

const NEAR = 8;

/**
 * Measures points against a polyline that may cross itself, by looking only near a given station. An open line runs
 * straight on past its ends; a closed one must end on its first point.
 */
export class Follower<T extends PlanePoint> {
  readonly stations: number[];
  readonly lengthM: number;
  private readonly segments: number;
  private readonly skipM: number;
  /** The line's points come in many shapes, which makes them slow to read. */
  private readonly xs: Float64Array;
  private readonly ys: Float64Array;
  private recent = 0;

  constructor(
    readonly line: readonly T[],
    private readonly isClosed: boolean,
  ) {
    this.stations = stationsOf(line);
    this.xs = new Float64Array(line.map(({ x }) => x));
    this.ys = new Float64Array(line.map(({ y }) => y));
    this.segments = line.length - 1;
    this.lengthM = this.stations[this.segments];
    this.skipM = (3 * this.lengthM) / this.segments;
  }

  /** The place on the line itself at a station. */
  at(stationM: number): Foot {
    const number = this.segmentAt(stationM);
    const index = this.wrap(number);
    const share = (stationM - this.startOf(number)) / (this.stations[index + 1] - this.stations[index]);
    return { index, share, stationM, offsetM: 0 };
  }

  /** The nearest place anywhere. */
  nearest(point: PlanePoint): Foot {
    let [best, least] = [0, Infinity];
    for (let index = 0; index < this.segments; index++) {
      const distanceM = this.distanceTo(index, point);
      if (distanceM < least) [best, least] = [index, distanceM];
    }
    return this.locate(point, (this.stations[best] + this.stations[best + 1]) / 2, 0);
  }

  /** The nearest place within `reachM` of a station. */
  locate(point: PlanePoint, nearM: number, reachM: number): Foot {
    const reach = this.isClosed ? Math.min(reachM, this.lengthM / 2.5) : reachM;
    const last = this.segmentAt(nearM + reach);
    let best = this.segmentAt(nearM);
    let least = this.distanceTo(this.wrap(best), point);
    for (let number = this.segmentAt(nearM - reach), start = best; number <= last; number++) {
      if (number === start) continue;
      const distanceM = this.distanceTo(this.wrap(number), point);
      if (distanceM < least) {
        best = number;
        least = distanceM;
      }
      // The line cannot come nearer faster than it runs, so a dense one can be skipped along.
      if (distanceM - least > this.skipM)
        number = Math.max(number, this.segmentAt(this.startOf(number + 1) + distanceM - least) - 1);
    }
    return this.footOn(best, point);
  }

  /** Every place between two stations that is nearer than the line just before and after it: one for each pass. */
  feet(point: PlanePoint, fromM: number, toM: number): Foot[] {
    const feet: Foot[] = [];
    const last = this.segmentAt(toM);
    let wasBeyond = false;
    for (let number = this.segmentAt(fromM); number <= last; number++) {
      const share = this.shareOn(this.wrap(number), point);
      if (share === 0 ? wasBeyond : share !== 1) feet.push(this.footOn(number, point));
      wasBeyond = share === 1;
    }
    return feet;
  }

  pointAt(stationM: number): PlanePoint & { index: number } {
    const { index, share } = this.at(stationM);
    const a = this.line[index];
    const b = this.line[index + 1];
    return { x: lerp(a.x, b.x, share), y: lerp(a.y, b.y, share), index };
  }

  private footOn(number: number, point: PlanePoint): Foot {
    const index = this.wrap(number);
    const share = this.shareOn(index, point);
    const neighbour = share === 0 ? -1 : share === 1 ? 1 : 0;
    const side = this.across(index, point) + this.across(this.wrap(number + neighbour), point);
    const stationM = this.startOf(number) + share * (this.stations[index + 1] - this.stations[index]);
    const distanceM = this.distanceTo(index, point);
    return { index, share, stationM, offsetM: side < 0 ? -distanceM : distanceM };
  }

  private distanceTo(index: number, point: PlanePoint): number {
    const { xs, ys } = this;
    const share = this.shareOn(index, point);
    const x = point.x - xs[index] - share * (xs[index + 1] - xs[index]);
    const y = point.y - ys[index] - share * (ys[index + 1] - ys[index]);
    return Math.sqrt(x * x + y * y);
  }

  private shareOn(index: number, point: PlanePoint): number {
    const { xs, ys } = this;
    const x = xs[index + 1] - xs[index];
    const y = ys[index + 1] - ys[index];
    const share = ((point.x - xs[index]) * x + (point.y - ys[index]) * y) / (x * x + y * y);
    const low = !this.isClosed && index === 0 ? -Infinity : 0;
    return clamp(share, low, !this.isClosed && index === this.segments - 1 ? Infinity : 1);
  }

  private across(index: number, point: PlanePoint): number {
    const { xs, ys } = this;
    const length = this.stations[index + 1] - this.stations[index];
    return (
      ((point.y - ys[index]) * (xs[index + 1] - xs[index]) - (point.x - xs[index]) * (ys[index + 1] - ys[index])) /
      length
    );
  }

  private wrap(number: number): number {
    const count = this.segments;
    if (number >= 0 && number < count) return number;
    return this.isClosed ? ((number % count) + count) % count : clamp(number, 0, count - 1);
  }

  private startOf(number: number): number {
    return Math.floor(number / this.segments) * this.lengthM + this.stations[this.wrap(number)];
  }

  private segmentAt(stationM: number): number {
    const lap = this.isClosed ? Math.floor(stationM / this.lengthM) : 0;
    const { stations, segments, recent } = this;
    const withinM = stationM - lap * this.lengthM;
    // Searches come in runs, near each other.
    let low = recent >= NEAR && stations[recent - NEAR] <= withinM ? recent - NEAR : 0;
    let high = recent + NEAR < segments && stations[recent + NEAR] > withinM ? recent + NEAR : segments;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (stations[middle] <= withinM) low = middle;
      else high = middle;
    }
    this.recent = low;
    return low + lap * segments;
  }
}
