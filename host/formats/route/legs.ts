// A route that changes direction is a sequence of legs, which meet at cusps.
import { Packing } from "../../../assembly/boundary/image.js";
import { InputError } from "../../base/errors.js";
import { distance, type PlanePoint } from "../../base/geometry/plane.js";
import type { LanePoint, Route } from "./route.js";

/** The piece that is put on each side of a cusp, unless the legs are in line to within this. */
const STUB_M = 0.25;
const IN_LINE_RAD = 0.001;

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

/**
 * A vehicle leaves a cusp along the line that it came in on. Where a route's legs meet at an angle, both get a short
 * piece along the middle of it, which is then the heading that their paths are held to.
 */
export function withSoundCusps({ name, points, isClosed }: Route): LanePoint[] {
  const cusps = new Set(cuspsOf(points, isClosed ? points.length : undefined));
  if (cusps.size > 0 && isClosed) throw new InputError(`${name}: a lap cannot change direction. Leave out --closed.`);
  if (cusps.size >= Packing.MaxLegs.valueOf())
    throw new InputError(
      `${name}: it changes direction more often than the limit of ${Packing.MaxLegs - 1}. Split it.`,
    );
  return points.flatMap((cusp, index) => {
    if (!cusps.has(index)) return cusp;
    const [before, after] = [points[index - 1], points[index + 1]];
    const [a, b] = [before, after].map((to): PlanePoint => ({
      x: (to.x - cusp.x) / distance(cusp, to),
      y: (to.y - cusp.y) / distance(cusp, to),
    }));
    if (distance(a, b) < IN_LINE_RAD) return cusp;
    const sum = Math.hypot(a.x + b.x, a.y + b.y);
    if (sum < 0.1)
      throw new InputError(
        `${name}: at its point ${index + 1} it changes gear but goes straight on, which takes a turn on the spot. Draw the next point back the way that it came.`,
      );
    const scale = Math.min(STUB_M, distance(cusp, before) / 4, distance(cusp, after) / 4) / sum;
    const stub = { x: cusp.x + scale * (a.x + b.x), y: cusp.y + scale * (a.y + b.y) };
    return [{ ...cusp, ...stub, speedMps: before.speedMps, direction: before.direction }, cusp, { ...cusp, ...stub }];
  });
}
