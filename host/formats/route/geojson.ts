import { z } from "zod";
import { quoted } from "../../base/errors.js";
import { validate } from "../../base/files/structured.js";
import { checkCount, checkNesting, type SourceLine } from "./line.js";

const positions = z.array(z.array(z.number()).min(2));
const node = z.looseObject({
  type: z.string(),
  features: z.array(z.unknown()).optional(),
  geometries: z.array(z.unknown()).optional(),
  geometry: z.unknown().optional(),
  coordinates: z.unknown().optional(),
  properties: z.record(z.string(), z.unknown()).nullish(),
});

function lineOf(file: string, name: string, coordinates: unknown): SourceLine {
  checkCount(file, Array.isArray(coordinates) ? coordinates.length : 0);
  const points = validate(`${file}, coordinates of ${name}`, positions, coordinates);
  return {
    name,
    isGeographic: true,
    points: points.map(([east, north], index) => ({ east, north, place: `point ${index + 1} of ${name}` })),
  };
}

/** Every LineString in a GeoJSON object, and every part of a MultiLineString. */
export function geoJsonLines(file: string, json: unknown, name = "the line", depth = 0): SourceLine[] {
  checkNesting(file, depth);
  const item = validate(`${file} is not GeoJSON`, node, json);
  const label = typeof item.properties?.name === "string" ? quoted(item.properties.name) : name;
  if (item.type === "LineString") return [lineOf(file, label, item.coordinates)];
  if (item.type === "MultiLineString") {
    return validate(file, z.array(z.unknown()), item.coordinates).map((part) => lineOf(file, label, part));
  }
  const children = item.features ?? item.geometries ?? (item.geometry ? [item.geometry] : []);
  return children.flatMap((child) => geoJsonLines(file, child, label, depth + 1));
}
