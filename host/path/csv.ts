import { Pile } from "../files/pile.js";
import { fixed } from "../numbers.js";
import type { Pose } from "../route/lane-gauge.js";
import type { Route } from "../route/route.js";

export interface PathRow extends Pose {
  s: number;
  /** tan(steering angle) / wheelbase, so positive with the wheels to the left in either direction. */
  curvature: number;
  /** 1, or -1 in reverse. The heading is the way that the vehicle faces. */
  direction: number;
}

export function pathCsv(path: readonly PathRow[], route?: Route): Buffer {
  const csv = new Pile();
  csv.add(`s_m,x_m,y_m,heading_rad,curvature_per_m,direction${route?.isGeographic ? ",lat_deg,lon_deg" : ""}\n`);
  for (const point of path) {
    const cells = [
      fixed(point.s, 4),
      fixed(point.x, 4),
      fixed(point.y, 4),
      fixed(point.heading, 6),
      fixed(point.curvature, 7),
      String(point.direction),
    ];
    if (route?.isGeographic) {
      const { latDeg, lonDeg } = route.projection.toEarth(point);
      cells.push(fixed(latDeg, 9), fixed(lonDeg, 9));
    }
    csv.add(`${cells.join(",")}\n`);
  }
  return csv.bytes();
}
