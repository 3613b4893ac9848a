import type { PathRow } from "../../formats/path/row.js";
import { withSoundCusps } from "../../formats/route/legs.js";
import type { LanePoint, Route } from "../../formats/route/route.js";
import { asTaught } from "../../formats/route/taught.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";

/** The route with a planned path in place of its line, to be followed as it is. */
export function routeAlong(route: Route, vehicle: Vehicle, rows: (PathRow & { speedMps?: number })[]): Route {
  const { leftM, rightM } = route.points[0];
  const points = rows
    .filter((row, index) => row.direction === (rows.at(index + 1)?.direction ?? row.direction))
    .map(({ x, y, direction, speedMps, isWorking }): LanePoint => {
      return { x, y, leftM, rightM, speedMps, isWorking, direction: direction < 0 ? -1 : undefined };
    });
  if (route.isClosed) points.pop();
  const taught = asTaught({ ...route, points: withSoundCusps({ ...route, points }), rows }, vehicle);
  if (typeof taught === "string") throw new Error(`A freshly planned path cannot be followed, as ${taught}.`);
  return taught;
}
