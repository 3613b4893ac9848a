// Judges a planned path apart from its planner.
import { distance } from "../../base/geometry/plane.js";
import { maxOf, wrapAngle } from "../../base/numbers.js";
import type { Footprint } from "../../ecu/image/settings.js";
import type { PathRow } from "../../formats/path/row.js";
import { LaneGauge, outlineOf, passingM } from "../../formats/route/lane-gauge.js";
import { lengthOf, type Route } from "../../formats/route/route.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";

export interface Setting {
  route: Route;
  vehicle: Vehicle;
  footprint: Footprint;
}

/** How nearly two legs must meet: the first in wheelbases. */
const CUSP_GAP = 0.02;
const CUSP_RAD = 0.03;
/** With a margin of 0 the path touches the edge, to within its rounding. */
export const ROUNDING_M = 0.0005;

function gaugeFor({ route, vehicle, footprint }: Setting): LaneGauge {
  const point = { ...vehicle, wheelbase_m: 0, front_overhang_m: 0, rear_overhang_m: 0, width_m: 0 };
  return new LaneGauge(route, footprint === "point" ? point : vehicle);
}

/** Measures the room in the lane at one row after another. */
export function laneRoom(setting: Setting, gauge = gaugeFor(setting)): (row: PathRow) => number {
  const insetM = setting.footprint === "point" ? setting.vehicle.width_m / 2 : 0;
  return (row) => gauge.clearanceM(row, row.direction) - insetM;
}

/** The first row at which a path stops being a way along the whole route, and how far along the route that is. */
export function firstFault(
  setting: Setting,
  path: readonly PathRow[],
  leastRoomM: number,
): { index: number; stationM: number } | undefined {
  const { route, vehicle } = setting;
  const gauge = gaugeFor(setting);
  const roomAt = laneRoom(setting, gauge);
  const reachM = maxOf(outlineOf(vehicle, 2), ({ x, y }) => Math.hypot(x, y));
  // The lane of a path that is followed as it is has one width, so the body loses room no faster than it moves.
  let spareM = 0;
  for (const [index, row] of path.entries()) {
    const before = path[Math.max(index - 1, 0)];
    spareM -= distance(before, row) + reachM * Math.abs(wrapAngle(row.heading - before.heading));
    if (route.taught && spareM > 0 && row.direction === before.direction && index < path.length - 1) continue;
    spareM = roomAt(row) - leastRoomM;
    const isBroken =
      row.direction !== before.direction &&
      (distance(before, row) > CUSP_GAP * vehicle.wheelbase_m ||
        Math.abs(wrapAngle(row.heading - before.heading)) > CUSP_RAD);
    if (spareM < -ROUNDING_M || isBroken) return { index, stationM: gauge.stationM };
  }
  const [end, last] = [route.points.at(route.isClosed ? 0 : -1), path.at(-1)];
  const isWhole = end && last && gauge.reachedM >= lengthOf(route) && distance(end, last) <= passingM(end, vehicle);
  return isWhole ? undefined : { index: path.length, stationM: gauge.stationM };
}
