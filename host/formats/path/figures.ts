import { maxOf, rounded } from "../../base/numbers.js";
import type { PathRow } from "./row.js";

export interface PathFigures {
  lengthM: number;
  /** The strain energy: the integral of curvature squared. */
  energyPerM: number;
  maxCurvaturePerM: number;
  maxCurvatureRatePerM2: number;
}

/** The change of curvature per metre, between a point and the one before it. */
export function curvatureRateAt(path: readonly PathRow[], index: number): number {
  const isLegStart = index === 0 || path[index].s === path[index - 1].s;
  return isLegStart ? 0 : (path[index].curvature - path[index - 1].curvature) / (path[index].s - path[index - 1].s);
}

export function figuresOf(path: readonly PathRow[]): PathFigures {
  const energy = path
    .slice(1)
    .reduce((sum, { s, curvature }, i) => sum + ((s - path[i].s) * (curvature ** 2 + path[i].curvature ** 2)) / 2, 0);
  const largest = (values: number[]): number => rounded(Math.max(maxOf(values, Math.abs), 0), 5);
  return {
    lengthM: rounded(path.at(-1)?.s ?? 0, 2),
    energyPerM: rounded(energy, 5),
    maxCurvaturePerM: largest(path.map((point) => point.curvature)),
    maxCurvatureRatePerM2: largest(path.map((_, index) => curvatureRateAt(path, index))),
  };
}
