import { clamp, lerp, rounded, wrapAngle } from "../../base/numbers.js";
import { pack } from "../../ecu/image/pack.js";
import { type Footprint, knotSpacingM } from "../../ecu/image/settings.js";
import { Follower } from "../../formats/route/follower.js";
import { MAX_SIDE_M } from "../../formats/route/read.js";
import { centreLine, type LanePoint, type Route, stationsOf, withLaneWidth } from "../../formats/route/route.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";
import { type Plan, planRoute } from "./plan.js";

/** Where a route cannot be driven, and what would help. */
export interface Blockage {
  stationM: number;
  x: number;
  y: number;
  latDeg?: number;
  lonDeg?: number;
  laneWidthM: number;
  /** A lane width, to 0.1 m, with which the whole route has been planned. Absent if none was found. */
  neededLaneWidthM?: number;
  message: string;
}

const LEAST_CORNER_RAD = 0.3;

function leastWidthM(vehicle: Vehicle): number {
  return vehicle.width_m + 2 * vehicle.margin_m;
}

function isTooNarrow({ leftM, rightM }: LanePoint, vehicle: Vehicle): boolean {
  return leftM + rightM < leastWidthM(vehicle) - 1e-9;
}

/** Like `planRoute`, but margin is given up only in corners: a lane too narrow for it is blocked outright. */
export function planIfWideEnough(route: Route, vehicle: Vehicle, footprint: Footprint): Plan {
  const { image } = pack(route, vehicle, footprint);
  const narrow = route.points.findIndex((point) => isTooNarrow(point, vehicle));
  return narrow < 0
    ? planRoute({ route, vehicle, footprint }, image)
    : { image, path: [], blockedAtM: stationsOf(route.points)[narrow] };
}

function findWidthM(route: Route, vehicle: Vehicle, footprint: Footprint): number | undefined {
  const works = (decimetres: number): boolean => {
    const wider = withLaneWidth(route, decimetres / 10);
    return planIfWideEnough(wider, vehicle, footprint).blockedAtM === undefined;
  };
  const widest = route.points.reduce((most, point) => Math.max(most, point.leftM + point.rightM), 0);
  const isUniform = route.points.every((point) => point.leftM === widest / 2 && point.rightM === widest / 2);
  const limit = 10 * Math.min(6 * vehicle.min_radius_m + widest, 2 * MAX_SIDE_M);
  let low = Math.floor(10 * Math.max(isUniform ? widest : 0, leastWidthM(vehicle) - 0.1));
  let high = low + 4;
  while (high <= limit && !works(high)) [low, high] = [high, Math.ceil(high * 1.25)];
  if (high > limit) return undefined;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (works(middle)) high = middle;
    else low = middle;
  }
  return high / 10;
}

/** The planner knows the place to a span or two; a corner of the route that near is what the user will recognise. */
function sharpestNear({ line, stations }: Follower<LanePoint>, stationM: number, reachM: number): number {
  const headingAfter = (index: number): number =>
    Math.atan2(line[index + 1].y - line[index].y, line[index + 1].x - line[index].x);
  let [bestM, bestRad] = [stationM, LEAST_CORNER_RAD];
  for (let index = 1; index < line.length - 1; index++) {
    const turnRad =
      Math.abs(stations[index] - stationM) > reachM
        ? 0
        : Math.abs(wrapAngle(headingAfter(index) - headingAfter(index - 1)));
    if (turnRad > bestRad) [bestM, bestRad] = [stations[index], turnRad];
  }
  return bestM;
}

export function explainBlockage(route: Route, vehicle: Vehicle, footprint: Footprint, blockedAtM: number): Blockage {
  const follower = new Follower(centreLine(route), route.isClosed);
  const lapM = follower.lengthM;
  const withinM = route.isClosed ? ((blockedAtM % lapM) + lapM) % lapM : clamp(blockedAtM, 0, lapM);
  const isNarrow = route.points.some((point) => isTooNarrow(point, vehicle));
  const stationM = rounded(isNarrow ? withinM : sharpestNear(follower, withinM, 2.5 * knotSpacingM(vehicle)), 1);
  const { index, share } = follower.at(stationM);
  const [a, b] = [follower.line[index], follower.line[index + 1]];
  const [x, y] = [rounded(lerp(a.x, b.x, share), 1), rounded(lerp(a.y, b.y, share), 1)];
  const { latDeg, lonDeg } = route.projection.toEarth({ x, y });
  const position = route.isGeographic ? { latDeg: rounded(latDeg, 6), lonDeg: rounded(lonDeg, 6) } : undefined;
  const laneWidthM = rounded(lerp(a.leftM + a.rightM, b.leftM + b.rightM, share), 2);
  const neededLaneWidthM = findWidthM(route, vehicle, footprint);

  const place = `${stationM.toFixed(0)} m along the route, at x = ${x}, y = ${y}${position ? ` (${position.latDeg}, ${position.lonDeg})` : ""}`;
  const cause = isNarrow
    ? `the lane is ${laneWidthM} m wide, and the vehicle with its margins is ${rounded(leastWidthM(vehicle), 2)} m`
    : `the corner is too tight for this vehicle in a lane ${laneWidthM} m wide`;
  const cure =
    neededLaneWidthM === undefined
      ? "No wider lane helps: redraw the route there with room to turn."
      : `A lane ${neededLaneWidthM} m wide would do for the whole route (--lane-width ${neededLaneWidthM}).`;
  return {
    stationM,
    x,
    y,
    ...position,
    laneWidthM,
    neededLaneWidthM,
    message: `${route.name}: no feasible path ${place}: ${cause}. ${cure}`,
  };
}
