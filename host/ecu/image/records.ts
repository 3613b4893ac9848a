// What several tables of an image have in common.
import { Grid, PathSegment } from "../../../assembly/boundary/image.js";
import type { PlanePoint } from "../../base/geometry/plane.js";
import { lerp, wrapAngle } from "../../base/numbers.js";
import type { TaughtSegment } from "../../formats/path/row.js";
import { centreLine, type Route, stationsOf } from "../../formats/route/route.js";
import type { KeptPoint } from "./thin.js";

export function writeGridPoint(bytes: Buffer, offset: number, point: PlanePoint, origin: PlanePoint): void {
  bytes.writeInt32LE(Math.round((point.x - origin.x) * Grid.UnitsPerMetre), offset);
  bytes.writeInt32LE(Math.round((point.y - origin.y) * Grid.UnitsPerMetre), offset + 4);
}

export function writeSegment(
  bytes: Buffer,
  at: number,
  segment: TaughtSegment,
  stationM: number,
  origin: PlanePoint,
): void {
  const { heading, direction } = segment;
  writeGridPoint(bytes, at + PathSegment.X, segment, origin);
  bytes.writeInt32LE(Math.round(stationM * 1000), at + PathSegment.StationMm);
  bytes.writeFloatLE(direction < 0 ? wrapAngle(heading + Math.PI) : heading, at + PathSegment.HeadingRad);
  bytes.writeFloatLE(direction * segment.curvature, at + PathSegment.Curvature);
  bytes.writeFloatLE(direction * segment.endCurvature, at + PathSegment.EndCurvature);
  bytes.writeFloatLE(segment.lengthM, at + PathSegment.LengthM);
}

/** The packed line has some of a route's `points`. Gives the stations on it of other points of the route, in order. */
export function packedStations(route: Route, points: readonly KeptPoint[], indices: readonly number[]): number[] {
  if (indices.length === 0) return [];
  const [stations, packedM] = [route, { ...route, points: [...points] }].map((line) => stationsOf(centreLine(line)));
  const keptAt = [...points.map(({ index }) => index), stations.length - 1];
  let kept = 0;
  return indices.map((index) => {
    while (kept + 2 < packedM.length && keptAt[kept + 1] <= index) kept++;
    const [fromM, toM] = [stations[keptAt[kept]], stations[keptAt[kept + 1]]];
    return lerp(packedM[kept], packedM[kept + 1], (stations[index] - fromM) / (toM - fromM));
  });
}
