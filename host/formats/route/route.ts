import { distance, type PlanePoint } from "../../base/geometry/plane.js";
import type { Projection } from "../../base/geometry/projection.js";
import type { PathRow, TaughtSegment } from "../path/row.js";
import type { Scene } from "../scene/read.js";

/** A point of the lane's centre line, with the distance to each edge. */
export interface LanePoint extends PlanePoint {
  leftM: number;
  rightM: number;
  /** From here to the next point: the highest speed, if the route has one; and -1 if it is driven in reverse. */
  speedMps?: number;
  direction?: number;
  /** From here to the next point: whether the implement is down. */
  isWorking?: boolean;
}

/** A line that stands for some of a route's passes, which are its exact parallels. */
export interface PassLine {
  /** Its knots. It runs straight on past both ends. */
  track: readonly PathRow[];
  /** How far it is to the left of the route, where it has not been eased. */
  leftM: number;
  firstPass: number;
  lastPass: number;
  isEased: boolean;
}

/** Pass n is n widths to the left of the route. */
export interface Passes {
  widthM: number;
  /** From right to left. */
  lines: PassLine[];
}

export interface Route {
  /** The file it came from. */
  name: string;
  /** In the file's own metres, or in metres east and north of its first point. A lap does not repeat its first point. */
  points: LanePoint[];
  isClosed: boolean;
  /** Whether the file gave latitudes and longitudes. If not, the projection places the route somewhere made up. */
  isGeographic: boolean;
  /** Whether, if not, the user has said where it is. */
  hasOrigin?: boolean;
  projection: Projection;
  /** Whether the user has given it a lane width of their own. */
  hasLaneWidth?: boolean;
  /** If the file is a path CSV; and if that path is to be followed as it is, rather than smoothed within the lane. */
  rows?: PathRow[];
  taught?: TaughtSegment[];
  /** If it stands for a family of parallel lines. */
  passes?: Passes;
  /** What reading the file left out or changed. */
  warnings?: string[];
  /** What stands around it, in the same coordinates. */
  scene?: Scene;
}

/** The centre line from end to end: a lap comes back to its first point. */
export function centreLine({ points, isClosed }: Pick<Route, "points" | "isClosed">): LanePoint[] {
  return isClosed ? [...points, points[0]] : points;
}

/** The distance along a line at each of its points. */
export function stationsOf(line: readonly PlanePoint[]): number[] {
  let total = 0;
  return line.map((point, index) => (total += index === 0 ? 0 : distance(line[index - 1], point)));
}

export function lengthOf(route: Route): number {
  return stationsOf(centreLine(route)).at(-1) ?? 0;
}

export function withLaneWidth(route: Route, widthM: number): Route {
  return { ...route, points: route.points.map((point) => ({ ...point, leftM: widthM / 2, rightM: widthM / 2 })) };
}

/** A warning for each thing that the route asks for, of those that are dropped by some use of it. */
export function droppedFrom({ name, points }: Route, dropped: { speeds?: string; working?: string }): string[] {
  const hasSpeeds = points.some(({ speedMps }) => speedMps !== undefined);
  const hasWorking = points.some(({ isWorking }) => isWorking);
  return [
    ...(dropped.speeds && hasSpeeds ? [`${name}: its speeds are left out, as ${dropped.speeds}.`] : []),
    ...(dropped.working && hasWorking ? [`${name}: its working column is left out, as ${dropped.working}.`] : []),
  ];
}
