import { BufferBuilder } from "../../base/files/buffer-builder.js";
import { fixed } from "../../base/numbers.js";
import type { Route } from "../route/route.js";
import type { PathRow } from "./row.js";

export function pathCsv(path: readonly PathRow[], route?: Pick<Route, "isGeographic" | "projection">): Buffer {
  const csv = new BufferBuilder();
  const hasWorking = path.at(0)?.isWorking !== undefined;
  const extra = (route?.isGeographic ? ",lat_deg,lon_deg" : "") + (hasWorking ? ",working" : "");
  csv.add(`s_m,x_m,y_m,heading_rad,curvature_per_m,direction${extra}\n`);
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
    if (hasWorking) cells.push(point.isWorking ? "1" : "0");
    csv.add(`${cells.join(",")}\n`);
  }
  return csv.bytes();
}
