// The polygons of GeoJSON and KML. Their lines are read as any route's are.
import { z } from "zod";
import { quoted } from "../../base/errors.js";
import { validate } from "../../base/files/structured.js";
import { geoJsonLines, geometriesIn, lineOf } from "../route/geojson.js";
import { checkCount, type SourcePoint } from "../route/line.js";
import { MAP_ROOTS, pointAt, tuplesIn, walk, xmlLines } from "../route/xml.js";
import { type FieldContents, fieldOf, type SourceField } from "./source.js";

export function geoJsonFields(file: string, json: unknown): FieldContents {
  const list = (value: unknown): unknown[] => validate(`${file}, a polygon`, z.array(z.unknown()), value);
  const fields = geometriesIn(file, json, "the field").flatMap(({ type, name, coordinates }) => {
    const polygons = type === "Polygon" ? [coordinates] : type === "MultiPolygon" ? list(coordinates) : [];
    const ringOf = (ring: unknown, index: number): SourcePoint[] =>
      lineOf(file, index === 0 ? name : `hole ${index} of ${name}`, ring).points;
    return polygons.map((rings) => fieldOf(name, list(rings).map(ringOf)));
  });
  return { fields, lines: geoJsonLines(file, json) };
}

export function kmlFields(file: string, text: string): FieldContents {
  const found: (SourceField & { folder?: string })[] = [];
  let [outside, holes]: [SourcePoint[], SourcePoint[][]] = [[], []];
  let [named, count] = [0, 0];
  walk(file, text, MAP_ROOTS, (element, open) => {
    const { name } = element;
    const within = (parent: string): boolean => open.some(({ name }) => name === parent);
    if (name === "name" && open.length > 0) open[open.length - 1].title = element.text.trim();
    if (name === "coordinates" && within("Polygon")) {
      const tuples = tuplesIn(element);
      checkCount(file, (count += tuples.length));
      const ring = tuples.map(([longitude, latitude], index) => {
        const point = pointAt(file, element, longitude, latitude);
        return { ...point, place: `point ${index + 1} from ${point.place}` };
      });
      if (within("innerBoundaryIs")) holes.push(ring);
      else outside = ring;
    }
    if (name === "Polygon") {
      const folder = open.findLast((parent) => parent.name === "Folder")?.title;
      found.push({ ...fieldOf("a placemark", [outside, ...holes]), folder });
      [outside, holes] = [[], []];
    }
    for (; name === "Placemark" && named < found.length; named++)
      if (element.title) found[named].name = quoted(element.title);
  });
  // AgOpenGPS draws each hole as a boundary after the first, and the worked ground as sections.
  const [first, ...others] = text.includes("<name>Field Stats</name>")
    ? found.filter(({ folder }) => folder === "Boundaries")
    : [];
  return {
    fields: first ? [{ ...first, holes: [...first.holes, ...others.map((field) => field.outside)] }] : found,
    lines: xmlLines(file, text),
  };
}
