import { distance, placed, type PlanePoint, type Pose } from "../../base/geometry/plane.js";
import { clamp, lerp, maxOf } from "../../base/numbers.js";
import type { Vehicle } from "../vehicle/schema.js";
import { Follower, type Foot } from "./follower.js";
import { legsOf } from "./legs.js";
import { centreLine, type LanePoint, lengthOf, type Route } from "./route.js";

/** Points along each side of the body. */
const SIDE_POINTS = 10;
/** A line that has turned by over 120° is on its way back, and makes another pass. */
const WAY_BACK_COSINE = -0.5;
const LEAST_STEP_M = 0.2;
/** Against a metre to the side, in choosing the vehicle's place: the cost of a metre's jump along the route. */
const JUMP_COST = 0.02;

/** The body's outline in its own frame: x forward of the rear axle, y to the left. */
export function outlineOf(vehicle: Vehicle, pointsPerSide: number): PlanePoint[] {
  const nose = vehicle.wheelbase_m + vehicle.front_overhang_m;
  const along = Array.from({ length: pointsPerSide }, (_, i) =>
    lerp(-vehicle.rear_overhang_m, nose, i / (pointsPerSide - 1)),
  );
  const half = vehicle.width_m / 2;
  return [...along.map((x) => ({ x, y: half })), ...along.toReversed().map((x) => ({ x, y: -half }))];
}

/** How near a path must come to a point of the centre line. It lets a corner be cut to its kerb, but not a hairpin cut off. */
export function passingM({ leftM, rightM }: LanePoint, vehicle: Vehicle): number {
  const sideM = Math.max(leftM, rightM);
  return sideM + Math.max(sideM, vehicle.min_radius_m);
}

/**
 * The lane of one leg, as a vehicle goes along it. What counts is the stretch of centre line that is within reach of the
 * vehicle. It only slides forwards, so the way back from a hairpin joins it once the turn itself has come within reach.
 */
class LegGauge {
  readonly direction: number;
  readonly follower: Follower<LanePoint>;
  private readonly headings: number[];
  private readonly bodyM: number;
  private backM: number;
  frontM: number;

  constructor(
    private readonly leg: Route,
    private readonly vehicle: Vehicle,
    private readonly outline: readonly PlanePoint[],
    public stationM: number,
  ) {
    this.direction = leg.points[0].direction ?? 1;
    this.follower = new Follower(centreLine(leg), leg.isClosed);
    const { line } = this.follower;
    this.headings = line.slice(1).map(({ x, y }, index) => Math.atan2(y - line[index].y, x - line[index].x));
    this.bodyM = maxOf(outline, (point) => Math.abs(point.x));
    this.frontM = stationM;
    this.backM = stationM - this.reachM(this.follower.at(stationM).index);
  }

  clearanceM(pose: Pose): number {
    this.slideTo(pose);
    const points = this.outline.map((point) => placed(pose, point));
    // The nearest segment gives a point at least this much. Only those with the least need the whole stretch searched.
    const roomsM = points.map((point, index) =>
      this.roomAt(this.follower.locate(point, this.stationM + this.direction * this.outline[index].x, this.bodyM + 1)),
    );
    for (const searched = new Set<number>(); ;) {
      const index = roomsM.indexOf(Math.min(...roomsM));
      if (index < 0 || searched.has(index)) return roomsM[index] ?? -Infinity;
      searched.add(index);
      const feet = this.follower.feet(points[index], this.backM, this.frontM);
      const isNearest = (foot: Foot): boolean =>
        !feet.some((other) => Math.abs(other.offsetM) < Math.abs(foot.offsetM) && this.isSamePass(foot, other));
      if (feet.length > 0) roomsM[index] = maxOf(feet.filter(isNearest), (foot) => this.roomAt(foot));
    }
  }

  /** Whether the line gets from one place to another without turning back. */
  private isSamePass(one: Foot, other: Foot): boolean {
    const [from, to] = one.stationM < other.stationM ? [one, other] : [other, one];
    const { headings } = this;
    const isAlike = (index: number): boolean =>
      [from, to].every((end) => Math.cos(headings[index] - headings[end.index]) > WAY_BACK_COSINE);
    let index = from.index;
    while (index !== to.index && isAlike(index)) index = (index + 1) % headings.length;
    return index === to.index;
  }

  private reachM(index: number): number {
    return passingM(this.follower.line[index], this.vehicle) + 2 * this.vehicle.min_radius_m + this.bodyM;
  }

  private slideTo(pose: Pose): void {
    const { follower } = this;
    const spareM = (stationM: number): number => {
      const point = follower.pointAt(stationM);
      return this.reachM(point.index) - distance(point, pose);
    };
    // A small lap lies wholly within reach.
    const mostM = this.leg.isClosed ? follower.lengthM / 2.5 : Infinity;
    for (let spare; this.frontM < this.stationM + mostM && (spare = spareM(this.frontM)) > 0;)
      this.frontM = Math.min(this.frontM + Math.max(spare, LEAST_STEP_M), this.stationM + mostM);
    this.backM = Math.max(this.backM, this.stationM - mostM);
    for (let spare; this.backM < this.stationM && (spare = spareM(this.backM)) < 0;)
      this.backM = Math.min(this.backM + Math.max(-spare, LEAST_STEP_M), this.stationM);

    const costOf = ({ index, offsetM, stationM }: Foot): number => {
      const facing = this.direction * Math.cos(pose.heading - this.headings[index]);
      return (
        Math.abs(offsetM) + (this.reachM(index) * (1 - facing)) / 4 + JUMP_COST * Math.abs(stationM - this.stationM)
      );
    };
    const feet = follower.feet(pose, this.backM, this.frontM);
    const costs = feet.map(costOf);
    this.stationM = (feet[costs.indexOf(Math.min(...costs))] ?? follower.locate(pose, this.stationM, 1)).stationM;
  }

  private roomAt({ index, share, offsetM }: Foot): number {
    const a = this.follower.line[index];
    const b = this.follower.line[index + 1];
    const within = clamp(share, 0, 1);
    return Math.min(lerp(a.leftM, b.leftM, within) - offsetM, lerp(a.rightM, b.rightM, within) + offsetM);
  }
}

/** Measures a vehicle's room in the lane as it moves along, from the route as read and in double precision. */
export class LaneGauge {
  private readonly legs: LegGauge[];
  private leg = 0;
  private legStartM = 0;

  /** The vehicle begins about `startM` along the route. */
  constructor(route: Route, vehicle: Vehicle, startM = 0) {
    const outline = outlineOf(vehicle, SIDE_POINTS);
    const legs = legsOf(route);
    while (this.leg + 1 < legs.length && startM > this.legStartM + lengthOf(legs[this.leg]))
      this.legStartM += lengthOf(legs[this.leg++]);
    this.legs = legs.map(
      (leg, index) => new LegGauge(leg, vehicle, outline, index === this.leg ? startM - this.legStartM : 0),
    );
  }

  get stationM(): number {
    return this.legStartM + this.legs[this.leg].stationM;
  }

  /** The furthest that has come within reach, with nothing before it left out. */
  get reachedM(): number {
    return this.legStartM + this.legs[this.leg].frontM;
  }

  /**
   * The least distance from the body to the lane's edge; negative outside. Poses must come in order.
   * A `direction` that is the next leg's begins that leg.
   */
  clearanceM(pose: Pose, direction?: number): number {
    if (direction !== undefined && direction === this.legs.at(this.leg + 1)?.direction)
      this.legStartM += this.legs[this.leg++].follower.lengthM;
    return this.legs[this.leg].clearanceM(pose);
  }
}
