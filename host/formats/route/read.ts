import { Image } from "../../../assembly/boundary/image.js";
import { InputError } from "../../base/errors.js";
import { distance } from "../../base/geometry/plane.js";
import { type Position, Projection } from "../../base/geometry/projection.js";
import type { PathRow } from "../path/row.js";
import { withSoundCusps } from "./legs.js";
import type { SourceLine, SourcePoint } from "./line.js";
import { NO_FIX } from "./nmea.js";
import { lineFrom, type RoutePoint } from "./objects.js";
import { type LanePoint, lengthOf, type Route, withLaneWidth } from "./route.js";
import { readLine, type SourceOptions } from "./source.js";
import { drivableSpeeds } from "./speeds.js";
import { withoutStandstills } from "./standstills.js";

export const DEFAULT_LANE_WIDTH_M = 3.5;
/** An edge is stored as 16 bits of millimetres. */
export const MAX_SIDE_M = 65;
/** Nearer the poles, the ECU's anchors lose their accuracy. */
const MAX_LATITUDE_DEG = 85;
const SAME_POINT_M = 0.01;
const MIN_LENGTH_M = 1;
const RTK_FIXED = 4;
/** Where a route given in metres is put, so that the bench's receiver has something to report. */
export const MADE_UP_PLACE: Position = { latDeg: 48, lonDeg: 11 };

export interface ReadOptions extends SourceOptions {
  closed?: boolean;
  /** Overrides any widths in the file. */
  laneWidth?: number;
  /** Where the point (0, 0) of a route in metres is. */
  origin?: Position;
}

export function positionOf(file: string, { east, north, place }: SourcePoint): Position {
  if (Math.abs(north) <= MAX_LATITUDE_DEG && Math.abs(east) <= 180) return { latDeg: north, lonDeg: east };
  throw new InputError(
    `${file}, ${place}: latitude ${north}, longitude ${east} is out of range (±${MAX_LATITUDE_DEG}°, ±180°). Are they swapped, or not in degrees?`,
  );
}

export function projectionFor(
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

/** Of points at one place, the last says how the route goes on. */
function withoutRepeats(points: readonly LanePoint[], isClosed: boolean): LanePoint[] {
  const kept = [points[0]];
  for (const point of points) {
    const last = kept[kept.length - 1];
    if (distance(last, point) >= SAME_POINT_M) kept.push(point);
    else if (
      point.speedMps !== last.speedMps ||
      point.direction !== last.direction ||
      point.isWorking !== last.isWorking
    )
      kept[kept.length - 1] = { ...point, x: last.x, y: last.y };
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

/** A geographic path CSV has metres too, from a point that need not be its first. They are kept if they fit its degrees. */
function ownProjection(file: string, source: readonly SourcePoint[]): Projection | undefined {
  const { path } = source[0];
  if (!path) return undefined;
  const first = positionOf(file, source[0]);
  let projection = new Projection(first);
  for (let round = 0; round < 5; round++) {
    const { x, y } = projection.toPlane(first);
    projection = new Projection(projection.toEarth({ x: x - path.x, y: y - path.y }));
  }
  const agrees = (point: SourcePoint): boolean =>
    !!point.path && distance(projection.toPlane(positionOf(file, point)), point.path) < SAME_POINT_M;
  return source.every(agrees) ? projection : undefined;
}

interface Points {
  route: Route;
  source: SourcePoint[];
  isPath: boolean;
}

/** Every point of a file's line, as it is. */
export function readPoints(file: string, options: ReadOptions): Points {
  return pointsOf(file, readLine(file, options), options);
}

function pointsOf(file: string, { isGeographic, points: source, warnings }: SourceLine, options: ReadOptions): Points {
  const own = isGeographic && !options.origin ? ownProjection(file, source) : undefined;
  const projection = own ?? projectionFor(file, isGeographic, source[0], options.origin);
  const usesWidths = options.laneWidth === undefined;
  const points = source.map((point) => {
    const { x, y } =
      (own && point.path) ??
      (isGeographic ? projection.toPlane(positionOf(file, point)) : { x: point.east, y: point.north });
    const [leftM, rightM] = [point.leftM, point.rightM].map((sideM) =>
      sideOf(file, usesWidths ? sideM : undefined, point.place),
    );
    const lanePoint: LanePoint = { x, y, leftM, rightM };
    if (point.speedMps !== undefined) lanePoint.speedMps = point.speedMps;
    if (point.direction === -1) lanePoint.direction = -1;
    if (point.isWorking) lanePoint.isWorking = true;
    return lanePoint;
  });
  const route = {
    name: file,
    points,
    isClosed: options.closed ?? false,
    isGeographic,
    hasOrigin: options.origin !== undefined,
    projection,
    warnings,
  };
  return {
    route,
    source,
    isPath: (!isGeographic || own !== undefined) && source.every((point) => point.path && point.leftM === undefined),
  };
}

/** Distances are those of arcs through the rows. */
function rowsOf(source: readonly SourcePoint[]): PathRow[] {
  const rows: PathRow[] = [];
  for (const row of source.flatMap(({ path, direction = 1 }) => (path ? { ...path, direction } : []))) {
    const last = rows.at(-1);
    const chordM = last ? distance(last, row) : 0;
    if (last?.direction !== row.direction || chordM >= SAME_POINT_M)
      rows.push({ ...row, s: (last?.s ?? 0) + chordM * (1 + (chordM * row.curvature) ** 2 / 24) });
  }
  return rows;
}

export function readRoute(file: string, options: ReadOptions = {}): Route {
  const line = readLine(file, options);
  const points = line.points.filter(({ quality = 1 }) => !NO_FIX.includes(quality));
  if (points.length < 2)
    throw new InputError(`${file}: there is no line in it, as its quality says that it has no fixes.`);
  return routeOf(pointsOf(file, { ...line, points }, options), options);
}

/** A route from points in metres or degrees. The `name` is for messages. */
export function routeFrom(
  points: readonly RoutePoint[],
  options: Omit<ReadOptions, keyof SourceOptions> & { name?: string } = {},
): Route {
  const { name = "the route" } = options;
  return routeOf(pointsOf(name, lineFrom(name, points), options), options);
}

function qualityWarnings(name: string, source: readonly SourcePoint[]): string[] {
  const poor = source.filter(({ quality = RTK_FIXED }) => quality !== RTK_FIXED);
  if (poor.length === 0 || poor.length === source.length) return [];
  return [
    `${name}, ${poor[0].place}: ${poor.length} of its ${source.length} fixes are not RTK fixed, and may bend the route. steerline teach leaves those out.`,
  ];
}

function routeOf({ route: given, source, isPath }: Points, options: ReadOptions): Route {
  const { name, isClosed } = given;
  const isRecorded = source.some(({ timeS, quality }) => timeS !== undefined || quality !== undefined);
  const speeds = drivableSpeeds(name, given.points, isRecorded);
  let points = withoutRepeats(speeds.points, isClosed);
  // A path, or a line with directions of its own, doubles back on purpose.
  if (!source.every(({ path }) => path) && points.every(({ direction }) => direction === undefined))
    points = withoutRepeats(withoutStandstills(points, isRecorded), isClosed);
  const route = {
    ...given,
    points: withSoundCusps({ ...given, points }),
    rows: isPath ? rowsOf(source) : undefined,
    warnings: [...(given.warnings ?? []), ...speeds.warnings, ...qualityWarnings(name, source)],
  };
  checkSize(route);
  return options.laneWidth === undefined ? route : { ...withLaneWidth(route, options.laneWidth), hasLaneWidth: true };
}
