// A path as a map program takes it.
import { basename, extname } from "node:path";
import { InputError } from "../../base/errors.js";
import { xmlOf } from "../../base/files/xml.js";
import { fixed, rounded } from "../../base/numbers.js";
import type { Route } from "../route/route.js";
import { pathCsv } from "./csv.js";
import type { PathRow } from "./row.js";

/** What a path has been planned on: a route or a field. */
export type Site = Pick<Route, "name" | "isGeographic" | "hasOrigin" | "projection">;

const MAP_FORMATS = [".geojson", ".gpx"];

/** Fails before any long work if a file is a map's, and the route is nowhere on Earth. */
export function checkExport(file: string, route: Site): void {
  if (!MAP_FORMATS.includes(extname(file).toLowerCase()) || route.isGeographic || route.hasOrigin) return;
  throw new InputError(
    `${file}: ${route.name} is in metres, so it has no place on a map. Write CSV, or give --origin LAT,LON.`,
  );
}

/** GeoJSON or GPX if the file's name ends so, and otherwise CSV. */
export function pathFile(file: string, path: readonly PathRow[], route: Site): string | Buffer {
  const format = extname(file).toLowerCase();
  if (!MAP_FORMATS.includes(format)) return pathCsv(path, route);
  const [name, positions] = [basename(route.name), path.map((row) => route.projection.toEarth(row))];
  if (format === ".geojson") {
    const coordinates = positions.map(({ latDeg, lonDeg }) => [rounded(lonDeg, 9), rounded(latDeg, 9)]);
    const feature = { type: "Feature", properties: { name }, geometry: { type: "LineString", coordinates } };
    return `${JSON.stringify({ type: "FeatureCollection", features: [feature] })}\n`;
  }
  const trkpt = positions.map(({ latDeg, lonDeg }) => ({ "@lat": fixed(latDeg, 9), "@lon": fixed(lonDeg, 9) }));
  return xmlOf({
    gpx: {
      "@xmlns": "http://www.topografix.com/GPX/1/1",
      "@version": "1.1",
      "@creator": "Steerline",
      trk: { name, trkseg: { trkpt } },
    },
  });
}
