// Sensors report rectangles, so other shapes are covered with some.
import { lerp, maxOf, minOf } from "../numbers.js";
import { placed, type PlanePoint, type Pose } from "./plane.js";
import { edgesOf, type Polygon, twiceAreaOf } from "./polygon.js";

export interface Box extends Pose {
  lengthM: number;
  widthM: number;
}

/** What OBSTACLE_SHAPE can say. */
const MAX_LENGTH_M = 25;
const MAX_WIDTH_M = 12.5;
/** A box is halved while its spare area, spread round its rim, is thicker than this. */
const SPARE_M = 0.12;
const TRIED_EDGES = 32;

/** Counter-clockwise from the front left. */
export function cornersOf(box: Box): Polygon {
  const corner = (ahead: number, left: number): PlanePoint =>
    placed(box, { x: (ahead * box.lengthM) / 2, y: (left * box.widthM) / 2 });
  return [corner(1, 1), corner(-1, 1), corner(-1, -1), corner(1, -1)];
}

function boxAlong(polygon: Polygon, heading: number): Box {
  const own = polygon.map((corner) => placed({ x: 0, y: 0, heading: -heading }, corner));
  const [[back, front], [right, left]] = (["x", "y"] as const).map((axis) => [
    minOf(own, (corner) => corner[axis]),
    maxOf(own, (corner) => corner[axis]),
  ]);
  const middle = placed({ x: 0, y: 0, heading }, { x: (back + front) / 2, y: (right + left) / 2 });
  const [lengthM, widthM] = [front - back, left - right];
  return lengthM >= widthM
    ? { ...middle, heading, lengthM, widthM }
    : { ...middle, heading: heading + Math.PI / 2, lengthM: widthM, widthM: lengthM };
}

function tightestBox(polygon: Polygon): Box {
  const stride = Math.ceil(polygon.length / TRIED_EDGES);
  const size = ({ lengthM, widthM }: Box): number => (lengthM + SPARE_M) * (widthM + SPARE_M);
  return edgesOf(polygon)
    .filter((_, index) => index % stride === 0)
    .map(([a, b]) => boxAlong(polygon, Math.atan2(b.y - a.y, b.x - a.x)))
    .reduce((best, box) => (size(box) < size(best) ? box : best));
}

/** The part of a polygon ahead of a box's middle (side 1) or behind it, by Sutherland and Hodgman's clipping. */
function halfOf(polygon: Polygon, box: Box, side: number): Polygon {
  const depth = ({ x, y }: PlanePoint): number =>
    side * ((x - box.x) * Math.cos(box.heading) + (y - box.y) * Math.sin(box.heading));
  return edgesOf(polygon).flatMap(([a, b]) => {
    const share = depth(a) / (depth(a) - depth(b));
    const crossing = depth(a) > 0 !== depth(b) > 0 ? [{ x: lerp(a.x, b.x, share), y: lerp(a.y, b.y, share) }] : [];
    return [...(depth(a) > 0 ? [a] : []), ...crossing];
  });
}

/** Boxes that cover a polygon closely. Parts for which `isWanted` fails are left out. */
export function boxesOver(polygon: Polygon, isWanted: (box: Box) => boolean = () => true): Box[] {
  const box = tightestBox(polygon);
  const { lengthM, widthM } = box;
  if (!isWanted(box)) return [];
  const isClose = lengthM * widthM - Math.abs(twiceAreaOf(polygon)) / 2 <= 2 * SPARE_M * (lengthM + widthM);
  if (isClose && lengthM <= MAX_LENGTH_M && widthM <= MAX_WIDTH_M) return [box];
  return [1, -1]
    .map((side) => halfOf(polygon, box, side))
    .filter((half) => Math.abs(twiceAreaOf(half)) > 1e-9)
    .flatMap((half) => boxesOver(half, isWanted));
}
