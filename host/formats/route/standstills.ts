// A receiver that stands still goes on giving fixes, which scribble about one place.
import { distance, type PlanePoint } from "../../base/geometry/plane.js";
import { distanceTo } from "../../base/geometry/polygon.js";
import { lerp } from "../../base/numbers.js";
import { type LanePoint, stationsOf } from "./route.js";

/** Points that follow each other at one place, and their mean. */
export interface Cluster<T> extends PlanePoint {
  fixes: T[];
}

/** A point that stands for so many, among which the line doubled back so often, within a radius. */
type Merged = LanePoint & { weight?: number; reversals?: number; radiusM?: number };

/** That of RTK fixes. It is doubled for as long as a scribble is left, up to that of a phone's if the file is a recording. */
const FIRST_RADIUS_M = 0.15;
const LAST_RADIUS_M = { drawn: 0.6, recorded: 5 };
/** Beyond the first radius, it takes this many reversals to tell a scribble from a sharp corner. */
const LEAST_REVERSALS = 3;
/** An end is straightened over up to this length, as far as its fixes stay within this share of its standstill's radius. */
const END_M = 5;
const END_NOISE = 0.4;

export function clustersOf<T extends PlanePoint>(
  points: readonly T[],
  radiusM: number,
  weightOf: (point: T) => number = () => 1,
): Cluster<T>[] {
  const clusters: Cluster<T>[] = [];
  let total = 0;
  for (const point of points) {
    const [cluster, weight] = [clusters.at(-1), weightOf(point)];
    if (!cluster || distance(cluster, point) > radiusM) {
      clusters.push({ x: point.x, y: point.y, fixes: [point] });
      total = weight;
      continue;
    }
    cluster.fixes.push(point);
    total += weight;
    cluster.x += ((point.x - cluster.x) * weight) / total;
    cluster.y += ((point.y - cluster.y) * weight) / total;
  }
  return clusters;
}

/** Whether the line turns by over 100° at a point. */
function doublesBack(line: readonly PlanePoint[], index: number): boolean {
  if (index === 0 || index === line.length - 1) return false;
  const [a, b, c] = [line[index - 1], line[index], line[index + 1]];
  return (b.x - a.x) * (c.x - b.x) + (b.y - a.y) * (c.y - b.y) < -0.17 * distance(a, b) * distance(b, c);
}

function merged(line: readonly Merged[], radiusM: number): Merged[] {
  const weightOf = ({ weight = 1 }: Merged): number => weight;
  let next = 0;
  return clustersOf(line, radiusM, weightOf).flatMap(({ x, y, fixes }) => {
    const left = fixes.filter((_, index) => doublesBack(line, next + index)).length;
    next += fixes.length;
    const reversals = fixes.reduce((sum, point) => sum + (point.reversals ?? 0), left);
    if (left === 0 || fixes.length === 1 || (radiusM > FIRST_RADIUS_M && reversals < LEAST_REVERSALS)) return fixes;
    return {
      ...fixes[fixes.length - 1],
      x,
      y,
      weight: fixes.reduce((sum, point) => sum + weightOf(point), 0),
      reversals,
      radiusM,
    };
  });
}

/** The first segment sets the path's heading, which noisy fixes close together would get wrong. So they are put in line. */
function withSteadyStart(line: Merged[]): Merged[] {
  const noiseM = END_NOISE * (line[0].radiusM ?? FIRST_RADIUS_M);
  const isStraightTo = (end: number): boolean =>
    distance(line[0], line[end]) <= END_M &&
    line.slice(1, end).every((point) => distanceTo([line[0], line[end]], point) < noiseM);
  let end = 1;
  while (end + 1 < line.length && isStraightTo(end + 1)) end++;
  if (end === 1) return line;
  const [from, to, stations] = [line[0], line[end], stationsOf(line.slice(0, end + 1))];
  return line.map((point, index) => {
    if (index === 0 || index >= end) return point;
    const share = stations[index] / stations[end];
    return { ...point, x: lerp(from.x, to.x, share), y: lerp(from.y, to.y, share) };
  });
}

/** The line with each standstill as one point, at its mean. Points that keep going one way are left as they are. */
export function withoutStandstills(points: readonly LanePoint[], isRecorded: boolean): LanePoint[] {
  let line: Merged[] = [...points];
  const lastM = LAST_RADIUS_M[isRecorded ? "recorded" : "drawn"];
  const isScribbled = (): boolean => line.some((_, index) => doublesBack(line, index));
  for (let radiusM = FIRST_RADIUS_M; radiusM <= lastM && isScribbled(); radiusM *= 2) line = merged(line, radiusM);
  if (isRecorded || line[0].weight) line = withSteadyStart(line);
  if (isRecorded || line[line.length - 1].weight) line = withSteadyStart(line.toReversed()).reverse();
  for (const point of line.filter(({ weight }) => weight)) {
    delete point.weight;
    delete point.reversals;
    delete point.radiusM;
  }
  return line;
}
