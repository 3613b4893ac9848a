import { Image } from "../../assembly/boundary/image.js";
import { InputError } from "../errors.js";
import { readText } from "../files/input.js";
import { parseJson } from "../files/structured.js";
import { readCsvLine } from "./csv.js";
import { geoJsonLines } from "./geojson.js";
import type { SourceLine, SourcePoint } from "./line.js";
import { Projection, type Position } from "./projection.js";
import { distance, lengthOf, withLaneWidth, type LanePoint, type Route } from "./route.js";
import { xmlLines } from "./xml.js";

export const DEFAULT_LANE_WIDTH_M = 3.5;
/** An edge is stored as 16 bits of millimetres. */
export const MAX_SIDE_M = 65;
/** Nearer the poles, the ECU's anchors lose their accuracy. */
const MAX_LATITUDE_DEG = 85;
const SAME_POINT_M = 0.01;
const MIN_LENGTH_M = 1;
/** Where a route given in metres is put, so that the bench's receiver has something to report. */
export const MADE_UP_PLACE: Position = { latDeg: 48, lonDeg: 11 };

export interface ReadOptions {
  closed?: boolean;
  /** Overrides any widths in the file. */
  laneWidth?: number;
  /** Which of several lines to take, from 1. */
  line?: number;
  /** The names of a table's columns, in order and comma-separated. */
  columns?: string;
  /** Where the point (0, 0) of a route in metres is. */
  origin?: Position;
}

function linesIn(file: string, options: ReadOptions): SourceLine[] {
  const text = readText(file);
  if (text.includes("\0"))
    throw new InputError(`${file}: not a text file. Routes are read from CSV, GPX, GeoJSON and KML.`);
  if (/^\s*</.test(text)) return xmlLines(file, text);
  if (/^\s*[{[]/.test(text)) return geoJsonLines(file, parseJson(file, text));
  return readCsvLine(file, text, options.columns);
}

function chooseLine(file: string, found: readonly SourceLine[], choice: number | undefined): SourceLine {
  const lines = found.filter((line) => line.points.length >= 2);
  if (lines.length === 0) {
    throw new InputError(
      `${file}: there is no line in it. A route is two or more points, in CSV, GPX, GeoJSON or KML.`,
    );
  }
  const line = choice === undefined && lines.length > 1 ? undefined : lines.at((choice ?? 1) - 1);
  if (line) return line;
  const list = lines
    .slice(0, 20)
    .map(({ name, points }, index) => `\n  ${index + 1}: ${name}, ${points.length} points`);
  const count = lines.length === 1 ? "one line" : `${lines.length} lines`;
  throw new InputError(`${file}: it holds ${count}. Choose with --line N:${list.join("")}`);
}

function positionOf(file: string, { east, north, place }: SourcePoint): Position {
  if (Math.abs(north) <= MAX_LATITUDE_DEG && Math.abs(east) <= 180) return { latDeg: north, lonDeg: east };
  throw new InputError(
    `${file}, ${place}: latitude ${north}, longitude ${east} is out of range (±${MAX_LATITUDE_DEG}°, ±180°). Are they swapped, or not in degrees?`,
  );
}

function projectionFor(
  file: string,
  isGeographic: boolean,
  first: SourcePoint,
  origin: Position | undefined,
): Projection {
  if (!origin)
    return isGeographic
      ? new Projection(positionOf(file, first))
      : new Projection(MADE_UP_PLACE, { x: first.east, y: first.north });
  if (isGeographic) throw new InputError(`${file}: it has latitudes and longitudes of its own. Leave out --origin.`);
  if (Math.hypot(first.east, first.north) * 1000 > Image.MaxLengthMm.valueOf()) {
    throw new InputError(
      `${file}, ${first.place}: too far from --origin. Convert grid coordinates such as UTM to latitude and longitude.`,
    );
  }
  return new Projection(origin);
}

function sideOf(file: string, sideM: number | undefined, place: string): number {
  if (sideM === undefined) return DEFAULT_LANE_WIDTH_M / 2;
  if (sideM >= 0 && sideM <= MAX_SIDE_M) return sideM;
  throw new InputError(
    `${file}, ${place}: ${sideM} m to the lane's edge is not from 0 to ${MAX_SIDE_M}. Mend it, or use --lane-width.`,
  );
}

function withoutRepeats(points: readonly LanePoint[], isClosed: boolean): LanePoint[] {
  const kept = [points[0]];
  for (const point of points) {
    if (distance(kept[kept.length - 1], point) >= SAME_POINT_M) kept.push(point);
  }
  while (isClosed && kept.length > 1 && distance(kept[0], kept[kept.length - 1]) < SAME_POINT_M) kept.pop();
  return kept;
}

function checkSize(route: Route): void {
  const lengthM = lengthOf(route);
  if (route.isClosed && route.points.length < 3) {
    throw new InputError(`${route.name}: a lap needs three different points. Add points, or leave out --closed.`);
  }
  if (lengthM < MIN_LENGTH_M) {
    throw new InputError(
      `${route.name}: the line is only ${lengthM.toFixed(2)} m long. If these are degrees, call the columns lat and lon.`,
    );
  }
  if (!(lengthM * 1000 <= Image.MaxLengthMm)) {
    throw new InputError(
      `${route.name}: the line is ${(lengthM / 1000).toPrecision(4)} km long; the limit is ${Image.MaxLengthMm / 1e6} km. Look for a stray point, or split it.`,
    );
  }
}

/** Reads a route from CSV, GPX, GeoJSON or KML, told apart by their content. */
export function readRoute(file: string, options: ReadOptions = {}): Route {
  const { isGeographic, points: source } = chooseLine(file, linesIn(file, options), options.line);
  const projection = projectionFor(file, isGeographic, source[0], options.origin);
  const usesWidths = options.laneWidth === undefined;
  const points = source.map((point) => ({
    ...(isGeographic ? projection.toPlane(positionOf(file, point)) : { x: point.east, y: point.north }),
    leftM: sideOf(file, usesWidths ? point.leftM : undefined, point.place),
    rightM: sideOf(file, usesWidths ? point.rightM : undefined, point.place),
  }));
  const isClosed = options.closed ?? false;
  const route = { name: file, points: withoutRepeats(points, isClosed), isClosed, isGeographic, projection };
  checkSize(route);
  return options.laneWidth === undefined ? route : withLaneWidth(route, options.laneWidth);
}
