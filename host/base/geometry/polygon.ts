import { clamp, minOf } from "../numbers.js";
import type { PlanePoint } from "./plane.js";

/** Corners in order; an obstacle's run counter-clockwise. */
export type Polygon = PlanePoint[];
export type Segment = [from: PlanePoint, to: PlanePoint];

export function edgesOf(polygon: Polygon): Segment[] {
  return polygon.map((corner, index) => [corner, polygon[(index + 1) % polygon.length]]);
}

/** Positive if it runs counter-clockwise. */
export function twiceAreaOf(polygon: Polygon): number {
  return edgesOf(polygon).reduce((sum, [a, b]) => sum + (a.x - b.x) * (a.y + b.y - 2 * polygon[0].y), 0);
}

export function leftOf([a, b]: Segment, { x, y }: PlanePoint): number {
  return (b.x - a.x) * (y - a.y) - (b.y - a.y) * (x - a.x);
}

export function straddles(line: Segment, [a, b]: Segment): boolean {
  return leftOf(line, a) * leftOf(line, b) < 0;
}

export function distanceTo([a, b]: Segment, { x, y }: PlanePoint): number {
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  const share = clamp(((x - a.x) * dx + (y - a.y) * dy) / (dx * dx + dy * dy) || 0, 0, 1);
  return Math.hypot(x - a.x - share * dx, y - a.y - share * dy);
}

function contains(edges: readonly Segment[], point: PlanePoint): boolean {
  const crossed = edges.filter(([a, b]) => a.y > point.y !== b.y > point.y && leftOf([a, b], point) > 0 === b.y > a.y);
  return crossed.length % 2 === 1;
}

/** The distance between two polygons, which is 0 if they touch or overlap. */
export function gapBetween(one: Polygon, other: Polygon): number {
  const [ours, theirs] = [edgesOf(one), edgesOf(other)];
  const cross = ours.some((a) => theirs.some((b) => straddles(a, b) && straddles(b, a)));
  if (cross || contains(ours, other[0]) || contains(theirs, one[0])) return 0;
  return minOf(ours, (a) => minOf(theirs, (b) => Math.min(distanceTo(a, b[0]), distanceTo(b, a[0]))));
}
