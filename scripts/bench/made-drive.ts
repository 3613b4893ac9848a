// Drives whose true path is known. Their curvature changes along cosines, so no chain of clothoids fits one exactly.
import { Projection } from "../../host/base/geometry/projection.js";
import { Random } from "../../host/bench/world/random.js";
import type { PathRow } from "../../host/formats/path/row.js";
import type { Route } from "../../host/formats/route/route.js";
import type { Recording } from "../../host/planning/teach/teach.js";

/** Over this length, the curvature eases from what it was to this. */
export type Stint = [lengthM: number, curvature: number];

export const TRUTH_STEP_M = 0.02;

export function truthOf(stints: readonly Stint[]): PathRow[] {
  const rows: PathRow[] = [{ s: 0, x: 0, y: 0, heading: 0, curvature: 0, direction: 1 }];
  for (const [lengthM, to] of stints) {
    const [from, steps] = [rows[rows.length - 1].curvature, Math.round(lengthM / TRUTH_STEP_M)];
    for (let step = 1; step <= steps; step++) {
      const last = rows[rows.length - 1];
      const curvature = from + ((to - from) * (1 - Math.cos((Math.PI * step) / steps))) / 2;
      const heading = last.heading + (TRUTH_STEP_M * (last.curvature + curvature)) / 2;
      const course = (heading + last.heading) / 2;
      const [x, y] = [last.x + TRUTH_STEP_M * Math.cos(course), last.y + TRUTH_STEP_M * Math.sin(course)];
      rows.push({ s: last.s + TRUTH_STEP_M, x, y, heading, curvature, direction: 1 });
    }
  }
  return rows;
}

/** Straights, bends, S-bends and loops, for a vehicle of this turning radius. */
export function randomStints(seed: number, lengthM: number, radiusM: number): Stint[] {
  const random = new Random(seed);
  const stints: Stint[] = [[2 * radiusM, 0]];
  for (let doneM = 0; doneM < lengthM; doneM += stints[stints.length - 1][0] + stints[stints.length - 2][0]) {
    const curvature = random.uniform() < 0.35 ? 0 : (random.sign() * 0.8 * random.uniform() ** 2) / radiusM;
    stints.push([radiusM * (2 + 3 * random.uniform()), curvature], [radiusM * 8 * random.uniform() ** 2, curvature]);
  }
  return stints;
}

/** A fix every `stepM`, ten times a second, with white noise on each axis. */
export function recordingOf(truth: readonly PathRow[], stepM: number, noiseM: number, seed: number): Recording {
  const random = new Random(seed, 1);
  const fixes = thinned(truth, stepM).map(({ x, y }, index) => ({
    x: x + random.normal(noiseM),
    y: y + random.normal(noiseM),
    index,
    place: `fix ${index}`,
    timeS: index / 10,
  }));
  return { route: routeAlong(truth, stepM, 0), fixes };
}

export function routeAlong(truth: readonly PathRow[], stepM: number, widthM: number): Route {
  const points = thinned(truth, stepM).map(({ x, y }) => ({ x, y, leftM: widthM / 2, rightM: widthM / 2 }));
  return {
    name: "made up",
    points,
    isClosed: false,
    isGeographic: false,
    projection: new Projection({ latDeg: 48, lonDeg: 11 }, points[0]),
  };
}

function thinned(truth: readonly PathRow[], stepM: number): PathRow[] {
  return truth.filter((_, index) => index % Math.round(stepM / TRUTH_STEP_M) === 0);
}
