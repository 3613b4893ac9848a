// A route that changes direction is a sequence of legs, which meet at cusps.
import type { LanePoint, Route } from "./route.js";

/** Where the direction changes: the index of each leg's first item, after the first leg. */
export function cuspsOf(line: readonly { direction?: number }[], end = line.length - 1): number[] {
  const cusps: number[] = [];
  for (let index = 1; index < end; index++)
    if ((line[index].direction ?? 1) !== (line[index - 1].direction ?? 1)) cusps.push(index);
  return cusps;
}

/** The runs of one direction in a path's rows or segments. */
export function byDirection<T extends { direction: number }>(items: readonly T[]): T[][] {
  const starts = [0, ...cuspsOf(items, items.length)];
  return starts.map((start, index) => items.slice(start, starts[index + 1]));
}

export function reverses({ points }: { points: readonly LanePoint[] }): boolean {
  return points.some((point) => point.direction === -1);
}

/** Each leg as a route of its own. A cusp is the last point of one, and the first of the next. */
export function legsOf(route: Route): Route[] {
  const starts = [0, ...cuspsOf(route.points)];
  if (starts.length === 1) return [route];
  const taught = route.taught && byDirection(route.taught);
  return starts.map((start, index) => ({
    ...route,
    points: route.points.slice(start, (starts.at(index + 1) ?? Infinity) + 1),
    rows: undefined,
    taught: taught?.[index],
  }));
}
