import { InputError } from "../../base/errors.js";
import { crossingIn } from "../../base/geometry/edges.js";
import { distance, type PlanePoint } from "../../base/geometry/plane.js";
import { type Polygon, twiceAreaOf } from "../../base/geometry/polygon.js";
import type { Projection } from "../../base/geometry/projection.js";
import { areaOf, counterClockwise, type Region, unionOf, without } from "../../base/geometry/region.js";
import { fixed } from "../../base/numbers.js";
import { checkCount, chosenLine, type SourceLine, type SourcePoint } from "../route/line.js";
import { NO_FIX } from "../route/nmea.js";
import { lineFrom, type RoutePoint } from "../route/objects.js";
import { positionOf, projectionFor, type ReadOptions } from "../route/read.js";
import { readLine } from "../route/source.js";
import { contentsOf, FIELD_FORMATS } from "./contents.js";
import type { FieldContents, SourceField } from "./source.js";

const SAME_POINT_M = 0.001;
const MAX_REACH_M = 10000;
/** A line whose ends are nearer than this share of its reach goes round something. */
const CLOSED_SHARE = 0.2;
/** Of the area that a recording goes round. */
const LOOP_SHARE = 0.01;

export interface Field {
  /** The file it came from. */
  name: string;
  /** In the file's own metres, or in metres east and north of the boundary's first point. */
  region: Region;
  /** The file's guidance lines, in the order that `--line` counts them. */
  lines: { name: string; points: PlanePoint[]; warnings?: string[] }[];
  /** As for a route. */
  isGeographic: boolean;
  hasOrigin: boolean;
  projection: Projection;
  warnings: string[];
}

export interface FieldOptions extends Pick<ReadOptions, "origin" | "columns"> {
  /** Which of several fields to take, from 1. */
  field?: number;
}

/** A place as a message names it. */
export function placeIn(field: Pick<Field, "isGeographic" | "projection">, point: PlanePoint): string {
  const { latDeg, lonDeg } = field.projection.toEarth(point);
  const degrees = field.isGeographic ? ` (${fixed(latDeg, 6)}, ${fixed(lonDeg, 6)})` : "";
  return `x = ${fixed(point.x, 1)}, y = ${fixed(point.y, 1)}${degrees}`;
}

export function guidanceLine({ name, lines }: Field, number: number): PlanePoint[] {
  if (lines.length > 0) return chosenLine(name, lines, number).points;
  throw new InputError(`${name}: it has no guidance lines. Give --heading DEG in place of --line.`);
}

function goesRound({ points }: SourceLine): boolean {
  const fromFirst = ({ east, north }: SourcePoint): number =>
    Math.hypot(east - points[0].east, north - points[0].north);
  const gap = points.length > 3 ? fromFirst(points[points.length - 1]) : Infinity;
  return points.some((point) => gap < CLOSED_SHARE * fromFirst(point));
}

function asField({ name, isGeographic, points }: SourceLine): SourceField {
  return { name, isGeographic, outside: points.filter(({ quality = 1 }) => !NO_FIX.includes(quality)), holes: [] };
}

/** A drive round a field runs on over its start, and scribbles where it stands. Such loops are cut off, if they are small. */
function withoutLoops(ring: Polygon): Polygon | undefined {
  const [largest, ...others] = unionOf([ring]).sort((a, b) => twiceAreaOf(b) - twiceAreaOf(a));
  const loopsM2 = areaOf(others.map(counterClockwise));
  return others.length === 0 || loopsM2 < LOOP_SHARE * areaOf([largest]) ? largest : undefined;
}

/** Where there is no polygon, a line that has been drawn or driven round the field will do. */
function chosenField(file: string, contents: FieldContents, number: number | undefined): SourceField {
  const polygons = contents.fields.filter(({ outside }) => outside.length > 0);
  const fields = polygons.length > 0 ? polygons : contents.lines.filter(goesRound).map(asField);
  if (fields.length === 0)
    throw new InputError(`${file}: there is no boundary in it. A field is a polygon, in ${FIELD_FORMATS}.`);
  const field = number === undefined && fields.length > 1 ? undefined : fields.at((number ?? 1) - 1);
  if (field) return field;
  const list = fields
    .slice(0, 50)
    .map(({ name, outside }, index) => `\n  ${index + 1}: ${name}, ${outside.length} points`);
  const count = fields.length === 1 ? "one field" : `${fields.length} fields`;
  throw new InputError(`${file}: it holds ${count}. Choose with --field N:${list.join("")}`);
}

function fieldIn(file: string, contents: FieldContents, options: FieldOptions): Field {
  const { isGeographic, outside, holes } = chosenField(file, contents, options.field);
  checkCount(file, outside.length + holes.flat().length);
  const projection = projectionFor(file, isGeographic, outside[0], options.origin);
  const toPlane = (point: SourcePoint): PlanePoint =>
    isGeographic ? projection.toPlane(positionOf(file, point)) : { x: point.east, y: point.north };
  const ringOf = (source: SourcePoint[]): Polygon => {
    const all = source.map((point) => ({ ...toPlane(point), place: point.place }));
    const ring = all.filter((point, index) => distance(point, all[(index + 1) % all.length]) >= SAME_POINT_M);
    if (ring.length < 3)
      throw new InputError(`${file}, ${source[0].place}: a boundary needs three different points. Add points.`);
    const stray = ring.find((point) => distance(point, ring[0]) > MAX_REACH_M);
    if (stray)
      throw new InputError(
        `${file}, ${stray.place}: over ${MAX_REACH_M / 1000} km from the boundary's first point. Look for a stray point.`,
      );
    const crossing = crossingIn(ring);
    if (!crossing) return counterClockwise(ring);
    const mended = source.some(({ timeS, quality }) => (timeS ?? quality) !== undefined) && withoutLoops(ring);
    if (mended) return mended;
    const [one, other] = crossing.edges.map((index) => ring[index].place);
    throw new InputError(
      `${file}: the boundary crosses itself at ${placeIn({ isGeographic, projection }, crossing)}, on the edges from ${one} and from ${other}. Move or delete those points.`,
    );
  };
  const region = without([ringOf(outside)], holes.filter((hole) => hole.length > 0).map(ringOf));
  if (areaOf(region) <= 0) throw new InputError(`${file}: the boundary has no area, or its holes cover it all.`);
  const lines = contents.lines
    .filter(({ points }) => points.length >= 2)
    .map(({ name, points, warnings }) => ({ name, points: points.map(toPlane), warnings }));
  const hasOrigin = options.origin !== undefined;
  return { name: file, region, lines, isGeographic, hasOrigin, projection, warnings: contents.warnings ?? [] };
}

/** From a field's file or folder; or from a table or a receiver's log, whose points go round the field. */
export function readField(file: string, options: FieldOptions = {}): Field {
  const contents = contentsOf(file);
  if (contents) return fieldIn(file, contents, options);
  const line = readLine(file, { columns: options.columns });
  return fieldIn(file, { fields: [asField(line)], lines: [], warnings: line.warnings }, options);
}

/** A field from rings of points in metres or degrees: the boundary, and then any holes. The `name` is for messages. */
export function fieldFrom(
  rings: readonly (readonly RoutePoint[])[],
  options: Pick<FieldOptions, "origin"> & { name?: string } = {},
): Field {
  const { name = "the field" } = options;
  const [outside, ...holes] = (rings.length > 0 ? rings : [[]]).map((ring) => lineFrom(name, ring));
  return fieldIn(
    name,
    { fields: [{ ...asField(outside), holes: holes.map(({ points }) => points) }], lines: [] },
    options,
  );
}
