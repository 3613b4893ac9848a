// The first look at a recording: which fixes to believe, and where the vehicle stood.
import { distance, type PlanePoint } from "../../base/geometry/plane.js";
import { distanceTo } from "../../base/geometry/polygon.js";
import type { Tilt } from "../../formats/nmea/log.js";
import { NO_FIX } from "../../formats/route/nmea.js";
import { type Cluster, clustersOf } from "../../formats/route/standstills.js";

export type Doubt = "poor fixes" | "outliers" | "a jump" | "reversing" | "too few good fixes";

export interface Fix extends PlanePoint {
  index: number;
  place: string;
  timeS?: number;
  quality?: number;
  tilt?: Tilt;
  /** Why it is not used. */
  doubt?: Doubt;
}

export type Spot = Cluster<Fix>;

export interface Limits {
  toleranceM: number;
  maxCurvature: number;
  /** The longest gap that is bridged. */
  maxGapM: number;
}

/** GGA qualities from the best down. Others rank last. */
const QUALITIES = [4, 5, 2];
/** The best quality is the one to go by if this share of the fixes has it. */
const ENOUGH_SHARE = 0.1;
/** More than a tyre can give. */
const GRIP_MPS2 = 10;
export const STANDSTILL_FIXES = 8;

/** Doubts the fixes that are worse than the best kind that there is enough of, and returns that kind. */
export function judgeQuality(fixes: readonly Fix[]): number | undefined {
  const rankOf = ({ quality = 1 }: Fix): number =>
    NO_FIX.includes(quality) ? Infinity : (QUALITIES.indexOf(quality) + 4) % 4;
  const rank =
    [0, 1, 2].find((worst) => fixes.filter((fix) => rankOf(fix) <= worst).length >= ENOUGH_SHARE * fixes.length) ?? 3;
  for (const fix of fixes) if (rankOf(fix) > rank) fix.doubt = "poor fixes";
  return fixes.some(({ quality }) => quality !== undefined) ? (QUALITIES.at(rank) ?? 1) : undefined;
}

/** The most that the vehicle can have turned, per metre, between two fixes. */
export function curvatureBetween(a: Fix, b: Fix, { maxCurvature }: Limits): number {
  const seconds = (b.timeS ?? NaN) - (a.timeS ?? NaN);
  return seconds > 0 ? Math.min(maxCurvature, GRIP_MPS2 * (seconds / distance(a, b)) ** 2) : maxCurvature;
}

/** Doubts a fix that no pair of its neighbours can account for. */
export function judgeSpikes(fixes: readonly Fix[], limits: Limits): void {
  const good = fixes.filter((fix) => !fix.doubt);
  const fits = (fix: Fix, a: Fix, b: Fix): boolean =>
    distanceTo([a, b], fix) <= limits.toleranceM + (curvatureBetween(a, b, limits) * distance(a, b) ** 2) / 8;
  good.forEach((fix, index) => {
    const [before, after] = [good.slice(Math.max(index - 2, 0), index), good.slice(index + 1, index + 3)];
    if (before.length > 0 && after.length > 0 && !before.some((a) => after.some((b) => fits(fix, a, b))))
      fix.doubt = "outliers";
  });
}

export function spotsOf(fixes: readonly Fix[], radiusM: number): Spot[] {
  return clustersOf(
    fixes.filter(({ doubt }) => !doubt),
    radiusM,
  );
}
