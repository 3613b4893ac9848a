// A route's line from a program's own objects, under the names of a table's columns.
import { z } from "zod";
import { InputError } from "../../base/errors.js";
import { validate } from "../../base/files/structured.js";
import { checkCount, type SourceLine } from "./line.js";

const value = z.number("must be a finite number").optional();
const pointSchema = z.strictObject({
  x_m: value,
  y_m: value,
  lat_deg: value,
  lon_deg: value,
  left_m: value,
  right_m: value,
  speed_mps: value,
  s_m: value,
  heading_rad: value,
  curvature_per_m: value,
  direction: z.literal([1, -1]).optional(),
  working: z.literal([0, 1]).optional(),
});

export type RoutePoint = z.input<typeof pointSchema>;

export function lineFrom(name: string, data: readonly RoutePoint[]): SourceLine {
  const given = validate(name, z.array(pointSchema).min(2, "a route is two or more points"), data);
  const isGeographic = given[0].lat_deg !== undefined;
  checkCount(name, given.length);
  const points = given.map((point, index) => {
    const { x_m: x, y_m: y, heading_rad: heading, curvature_per_m: curvature, direction } = point;
    const [east, north] = isGeographic ? [point.lon_deg, point.lat_deg] : [x, y];
    const place = `point ${index}`;
    if (east === undefined || north === undefined)
      throw new InputError(
        `${name}, ${place}: every point needs ${isGeographic ? "lat_deg and lon_deg" : "x_m and y_m"}.`,
      );
    const isPath = x !== undefined && y !== undefined && heading !== undefined && curvature !== undefined;
    const path = isPath ? { x, y, heading, curvature } : undefined;
    return {
      east,
      north,
      leftM: point.left_m,
      rightM: point.right_m,
      speedMps: point.speed_mps,
      direction,
      isWorking: point.working === 1,
      path,
      place,
    };
  });
  return { name, isGeographic, points };
}
