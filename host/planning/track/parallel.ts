// The parallels of a guidance line.
import { distance, type PlanePoint } from "../../base/geometry/plane.js";
import { distanceTo, type Segment } from "../../base/geometry/polygon.js";
import { simplifiedLine } from "../../base/geometry/region.js";
import { lerp, minOf, wrapAngle } from "../../base/numbers.js";
import { controlSpacingM, ease, type Eased } from "./ease.js";
import type { Limits } from "./limits.js";
import { beside, endOf, extended, partOf, rowAt, rowBeside, straight, type Track } from "./track.js";

/** A line that is nearer its chord than this is straight. */
const STRAIGHT_M = 0.01;
const SIMPLIFIED_M = 0.005;
/** The points of a parallel are at most this share of the control points' spacing apart. */
const STEP_SHARE = 0.25;
/** How much longer or shorter than a track its parallel may be, anywhere, for the one to be made from the other. */
const MAX_STRETCH = 2;

/** A part of a curve begins and ends where it is this gentle, and at one of so many places. */
const GENTLE_CURVATURE = 0.01;
const TRIED_STARTS = 500;

/** A guidance line as a track. If it is straight, that has two knots. */
export function guidanceTrack(line: readonly PlanePoint[], limits: Limits, spacingM = controlSpacingM(limits)): Eased {
  const chord: Segment = [line[0], line[line.length - 1]];
  const isStraight = line.every((point) => distanceTo(chord, point) < STRAIGHT_M);
  return isStraight ? { track: straight(...chord), faults: [] } : ease(line, { spacingM }, limits);
}

/** Whether a vehicle can follow the exact parallel of a track. */
export function hasParallel(track: Track, leftM: number, { radiusM, sharpness }: Limits): boolean {
  return track.every((row, index) => {
    const last = track[Math.max(index - 1, 0)];
    const stretch = 1 - leftM * row.curvature;
    return (
      stretch > 1 / MAX_STRETCH &&
      stretch < MAX_STRETCH &&
      Math.abs(row.curvature) * radiusM <= stretch &&
      Math.abs(row.curvature - last.curvature) <= sharpness * stretch ** 3 * (row.s - last.s) + 1e-12
    );
  });
}

/** Makes a curve's parallels at any distance. Inside a bend, the loop that one would make is cut off and the corner eased. */
export class Parallels {
  readonly track: Track;
  private readonly edges: Segment[];

  /** The curve runs straight on for `beyondM` past each end. */
  constructor(
    curve: Track,
    private readonly spacingM: number,
    beyondM: number,
  ) {
    this.track = extended(curve, beyondM);
    const line = simplifiedLine(this.track, SIMPLIFIED_M);
    this.edges = line.slice(1).map((to, index) => [line[index], to]);
  }

  distanceM(point: PlanePoint): number {
    return minOf(this.edges, (edge) => distanceTo(edge, point));
  }

  /** Whether the parallel has both its ends, and neither is cut off with a loop. */
  keepsEnds(leftM: number): boolean {
    const ends = [this.track[0], endOf(this.track)].map((row) => rowBeside(row, leftM));
    return ends.every((end) => this.distanceM(end) >= Math.abs(leftM) - 2 * SIMPLIFIED_M);
  }

  /** Undefined where there is none, as inside a hairpin. */
  at(leftM: number, limits: Limits): Eased | undefined {
    const points: PlanePoint[] = [];
    const withinM = Math.abs(leftM) - 2 * SIMPLIFIED_M;
    let [nearest, isWhole] = [this.edges[0], true];
    this.track.slice(1).forEach((to, index) => {
      const from = this.track[index];
      const stretch = Math.max(1 - leftM * from.curvature, 1 - leftM * to.curvature);
      const steps = Math.ceil(((to.s - from.s) * stretch) / (STEP_SHARE * this.spacingM));
      for (let step = 0; step < steps; step++) {
        const point = rowBeside(step === 0 ? from : rowAt([from, to], lerp(from.s, to.s, step / steps)), leftM);
        const isNearer = (edge: Segment): boolean => distanceTo(edge, point) < withinM;
        const nearer = isNearer(nearest) ? nearest : this.edges.find(isNearer);
        if (nearer) [nearest, isWhole] = [nearer, false];
        else points.push(point);
      }
    });
    if (isWhole && hasParallel(this.track, leftM, limits)) return { track: beside(this.track, leftM), faults: [] };
    const run = longestRun(points, limits.radiusM + this.spacingM);
    return run.length < 2 ? undefined : ease(run, { spacingM: this.spacingM }, limits);
  }
}

/** Where a curve comes back near itself, its parallel falls into pieces. */
function longestRun(points: readonly PlanePoint[], gapM: number): PlanePoint[] {
  const starts = [...points.keys()].filter((index) => index === 0 || distance(points[index - 1], points[index]) > gapM);
  return starts
    .map((start, index) => points.slice(start, starts[index + 1]))
    .reduce((longest, run) => (run.length > longest.length ? run : longest), []);
}

/** The longest part of a curve whose headings lie within an angle. */
export function steadyPart(curve: Track, withinRad: number): Track {
  let turnRad = 0;
  const turns = curve.map(
    ({ heading }, index) => (turnRad += wrapAngle(heading - curve[Math.max(index - 1, 0)].heading)),
  );
  const starts = [...curve.keys()].filter(
    (index) => index === 0 || Math.abs(curve[index].curvature) < GENTLE_CURVATURE,
  );
  let [fromM, toM] = [0, 0];
  for (const start of starts.filter((_, index) => index % Math.ceil(starts.length / TRIED_STARTS) === 0)) {
    let [low, high] = [turns[start], turns[start]];
    for (let end = start; end < curve.length; end++) {
      [low, high] = [Math.min(low, turns[end]), Math.max(high, turns[end])];
      if (high - low > withinRad) break;
      const isStraight = end === curve.length - 1 || Math.abs(curve[end].curvature) < GENTLE_CURVATURE;
      if (isStraight && curve[end].s - curve[start].s > toM - fromM) [fromM, toM] = [curve[start].s, curve[end].s];
    }
  }
  return partOf(curve, fromM, toM);
}
