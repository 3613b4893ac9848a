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

export function lineOf(file: string, name: string, coordinates: unknown): SourceLine {
  checkCount(file, Array.isArray(coordinates) ? coordinates.length : 0);
  const points = validate(`${file}, coordinates of ${name}`, positions, coordinates);
  return {
    name,
    isGeographic: true,
    points: points.map(([east, north], index) => ({ east, north, place: `point ${index + 1} of ${name}` })),
  };
}

interface Geometry {
  type: string;
  /** Its feature's, or the one that was given. */
  name: string;
  coordinates: unknown;
}

export function geometriesIn(file: string, json: unknown, name: string, depth = 0): Geometry[] {
  checkNesting(file, depth);
  const item = validate(`${file} is not GeoJSON`, node, json);
  const own = item.properties?.name ?? item.properties?.Name ?? item.properties?.NAME;
  const label = typeof own === "string" ? quoted(own) : name;
  const children = item.features ?? item.geometries ?? (item.geometry ? [item.geometry] : undefined);
  return (
    children?.flatMap((child) => geometriesIn(file, child, label, depth + 1)) ?? [
      { type: item.type, name: label, coordinates: item.coordinates },
    ]
  );
}

/** Every LineString in a GeoJSON object, and every part of a MultiLineString. */
export function geoJsonLines(file: string, json: unknown): SourceLine[] {
  return geometriesIn(file, json, "the line").flatMap(({ type, name, coordinates }) => {
    if (type === "LineString") return lineOf(file, name, coordinates);
    const parts = type === "MultiLineString" ? validate(file, z.array(z.unknown()), coordinates) : [];
    return parts.map((part) => lineOf(file, name, part));
  });
}
