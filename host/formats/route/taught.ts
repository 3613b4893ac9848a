// Turns a path's rows back into the segments that the ECU follows as they are.
import { distance } from "../../base/geometry/plane.js";
import { wrapAngle } from "../../base/numbers.js";
import type { PathRow, TaughtSegment } from "../path/row.js";
import { maxCurvatureRate, type Vehicle } from "../vehicle/schema.js";
import { byDirection } from "./legs.js";
import { type Route, withLaneWidth } from "./route.js";

/** What rounding, or a joint between two rows, may do to a step from one row to the next. */
const STEP_M = 0.003;
const STEP_RAD = 0.003;
const CUSP_M = 0.01;
/** How far a segment may take the path from its rows, and how long it may be. */
const MERGED_M = 0.001;
const LONGEST_M = 100;
/** How nearly a lap must close. */
const LAP_M = 0.02;
const LAP_RAD = 0.005;
/** Beyond the body's swing and the margin. */
const SPARE_M = 0.2;
/** A path that reverses is a manoeuvre, whose steering need only keep up with this speed. */
const MANEUVER_MPS = 0.3;

/** By slowing down, the ECU follows a path whose curvature changes up to this many times faster than it would plan. */
export const MOST_SLOWING = 2;

/** Why a vehicle cannot follow the rows as they are, if there is a reason. */
export function objectionTo(
  rows: readonly PathRow[],
  isClosed: boolean,
  vehicle: Vehicle,
  slowing = 1,
): string | undefined {
  const creepingRate = vehicle.steer_rate_radps / (vehicle.wheelbase_m * MANEUVER_MPS);
  const isManeuver = rows.some(({ direction }) => direction < 0);
  const maxRate = Math.max(slowing * maxCurvatureRate(vehicle), isManeuver ? creepingRate : 0);
  const short = byDirection(rows).find((leg) => leg.length < 2);
  if (short) return `${short[0].s.toFixed(0)} m along it has a leg of a single row`;
  for (const [index, to] of rows.slice(1).entries()) {
    const from = rows[index];
    const [stepM, turnRad, where] = [
      to.s - from.s,
      wrapAngle(to.heading - from.heading),
      `${from.s.toFixed(0)} m along`,
    ];
    if (Math.max(Math.abs(from.curvature), Math.abs(to.curvature)) > 1 / vehicle.min_radius_m + 1e-7)
      return `${where} it is tighter than the vehicle's least radius`;
    // At a cusp the wheels turn at a standstill.
    if (to.direction !== from.direction) {
      if (stepM > CUSP_M || Math.abs(turnRad) > STEP_RAD)
        return `${where} it changes direction without two rows at one place`;
      continue;
    }
    if (Math.abs(to.curvature - from.curvature) > maxRate * stepM + 1e-6)
      return `${where} its curvature changes faster than the vehicle steers`;
    const skewRad = Math.atan2(to.y - from.y, to.x - from.x) - from.heading - turnRad / 2;
    const missRad = turnRad - (to.direction * stepM * (from.curvature + to.curvature)) / 2;
    if (
      stepM * Math.abs(Math.sin(skewRad)) > STEP_M ||
      to.direction * Math.cos(skewRad) < 0 ||
      Math.abs(missRad) > STEP_RAD
    )
      return `${where} its positions, headings and curvatures do not agree`;
  }
  const [first, last] = [rows[0], rows[rows.length - 1]];
  const isLap = distance(first, last) < LAP_M && Math.abs(wrapAngle(first.heading - last.heading)) < LAP_RAD;
  return isClosed && !isLap ? "its end does not meet its start" : undefined;
}

/** Each takes as many rows as a single clothoid between their end curvatures follows. */
export function segmentsOf(rows: readonly PathRow[]): TaughtSegment[] {
  const segments: TaughtSegment[] = [];
  for (let first = 0, last: number; first < rows.length - 1; first = last) {
    const from = rows[first];
    let [turnRad, asideM] = [0, 0];
    for (last = first; last + 1 < rows.length; last++) {
      const [a, b] = [rows[last], rows[last + 1]];
      const [lengthM, stepM] = [b.s - from.s, b.s - a.s];
      asideM += stepM * (turnRad + (stepM * (2 * a.curvature + b.curvature)) / 6);
      turnRad += (stepM * (a.curvature + b.curvature)) / 2;
      const missRad = Math.abs(turnRad - (lengthM * (from.curvature + b.curvature)) / 2);
      const missM = Math.abs(asideM - (lengthM ** 2 * (2 * from.curvature + b.curvature)) / 6);
      if (last > first && (lengthM > LONGEST_M || missM + missRad * lengthM > MERGED_M)) break;
    }
    segments.push({ ...from, lengthM: rows[last].s - from.s, endCurvature: rows[last].curvature });
  }
  return segments;
}

/** The route with its path to be followed as it is, in a lane that holds the body's swing; or why that cannot be. */
export function asTaught(route: Route, vehicle: Vehicle, slowing = 1): Route | string {
  if (!route.rows) return "it has no heading_rad and curvature_per_m, as a path from teach or plan does";
  const objection = objectionTo(route.rows, route.isClosed, vehicle, slowing);
  if (objection) return objection;
  const reachM = Math.max(vehicle.wheelbase_m + vehicle.front_overhang_m, vehicle.rear_overhang_m);
  const swingM = Math.hypot(vehicle.min_radius_m + vehicle.width_m / 2, reachM) - vehicle.min_radius_m;
  const widthM = Math.max(2 * (swingM + vehicle.margin_m + SPARE_M), route.points[0].leftM + route.points[0].rightM);
  return { ...withLaneWidth(route, Math.ceil(10 * widthM) / 10), taught: byDirection(route.rows).flatMap(segmentsOf) };
}
