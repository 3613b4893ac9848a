import { placed, type PlanePoint, type Pose } from "../../base/geometry/plane.js";
import { clamp, lerp, maxOf } from "../../base/numbers.js";
import type { Vehicle } from "../vehicle/schema.js";
import { Follower } from "./follower.js";
import { centreLine, type LanePoint, type Route } from "./route.js";

/** Points along each side of the body. */
const SIDE_POINTS = 10;

/** The body's outline in its own frame: x forward of the rear axle, y to the left. */
export function outlineOf(vehicle: Vehicle, pointsPerSide: number): PlanePoint[] {
  const nose = vehicle.wheelbase_m + vehicle.front_overhang_m;
  const along = Array.from({ length: pointsPerSide }, (_, i) =>
    lerp(-vehicle.rear_overhang_m, nose, i / (pointsPerSide - 1)),
  );
  const half = vehicle.width_m / 2;
  return [...along.map((x) => ({ x, y: half })), ...along.toReversed().map((x) => ({ x, y: -half }))];
}

/** Measures a vehicle's room in the lane as it moves along, from the route as read and in double precision. */
export class LaneGauge {
  stationM = 0;
  private readonly follower: Follower<LanePoint>;
  private readonly outline: PlanePoint[];
  /** How far along the route the body, or a cut corner, can take the nearest point. */
  private readonly reachM: number;
  /** The same, from where a point of the body would be on a straight. */
  private readonly pointReachM: number;

  constructor(route: Route, vehicle: Vehicle) {
    this.follower = new Follower(centreLine(route), route.isClosed);
    this.outline = outlineOf(vehicle, SIDE_POINTS);
    const widest = maxOf(route.points, (point) => Math.max(point.leftM, point.rightM));
    const [bodyM, cornerM] = [
      maxOf(this.outline, (point) => Math.abs(point.x)),
      clamp(5 * widest, 0, 4 * vehicle.min_radius_m),
    ];
    this.reachM = bodyM + cornerM;
    this.pointReachM = Math.max(bodyM, cornerM);
  }

  /** The least distance from the body to the lane's edge; negative outside. Poses must come in order. */
  clearanceM(pose: Pose): number {
    this.stationM = this.follower.locate(pose, this.stationM, this.reachM).stationM;
    let least = Infinity;
    for (const point of this.outline)
      least = Math.min(least, this.roomAt(placed(pose, point), this.stationM + point.x));
    return least;
  }

  private roomAt(point: PlanePoint, nearM: number): number {
    const { index, share, offsetM } = this.follower.locate(point, nearM, this.pointReachM);
    const a = this.follower.line[index];
    const b = this.follower.line[index + 1];
    const within = clamp(share, 0, 1);
    return Math.min(lerp(a.leftM, b.leftM, within) - offsetM, lerp(a.rightM, b.rightM, within) + offsetM);
  }
}
