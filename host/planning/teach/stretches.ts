// Cuts a recording where no vehicle could have driven on forwards, and joins the pieces that belong together.
import { distance, placed, type Pose } from "../../base/geometry/plane.js";
import { stationsOf } from "../../formats/route/route.js";
import { curvatureBetween, type Doubt, type Fix, type Limits, type Spot } from "./fixes.js";

type Run = Spot[];

/** In tolerances: the chord that a heading is taken over, and the noise that a step may have. */
const BASE = 8;
const NOISE = 1.5;
/** A step is a gap when it is this many times the usual one nearby. */
const GAP_STEPS = 2.5;
const NEARBY = 10;
const ACCEL_MPS2 = 4;
/** A run may be joined to one of the next few. */
const LOOKED_AHEAD = 6;
/** Fewer spots, or fewer turning radii, are no stretch. */
const LEAST_SPOTS = 8;
const LEAST_LENGTH = 2;

const lengthOf = (run: Run): number => stationsOf(run).at(-1) ?? 0;
const lastOf = <T>(items: readonly T[]): T => items[items.length - 1];

/** The median step between the fixes around one, whatever their quality. */
function usualStepM(fixes: readonly Fix[], index: number): number {
  const near = fixes.slice(Math.max(index - NEARBY, 0), index + NEARBY + 1);
  const steps = near.slice(1).map((fix, i) => distance(near[i], fix));
  return steps.sort((a, b) => a - b)[steps.length >> 1];
}

/** Whether a step between neighbouring fixes is one of a vehicle that gathers speed or brakes, with none missing. */
function isInStride(fixes: readonly Fix[], from: Fix, to: Fix): boolean {
  const [before, after] = [fixes[Math.max(from.index - 1, 0)], fixes[Math.min(to.index + 1, fixes.length - 1)]];
  if (to.index !== from.index + 1 || before.doubt || after.doubt) return false;
  const [stepM, beforeM, afterM] = [distance(from, to), distance(before, from), distance(to, after)];
  const [seconds, secondsBefore] = [
    (to.timeS ?? NaN) - (from.timeS ?? NaN),
    (from.timeS ?? NaN) - (before.timeS ?? NaN),
  ];
  if (!(seconds > 0)) return stepM < beforeM + afterM && stepM < GAP_STEPS * (Math.min(beforeM, afterM) + 1);
  return seconds < 1.5 * secondsBefore && stepM < Math.min(beforeM, afterM) + ACCEL_MPS2 * seconds ** 2;
}

export function isGap(fixes: readonly Fix[], from: Fix, to: Fix, leastM: number): boolean {
  const stepM = distance(from, to);
  return stepM > leastM && stepM > GAP_STEPS * usualStepM(fixes, from.index) && !isInStride(fixes, from, to);
}

export class Stretcher {
  constructor(
    private readonly fixes: readonly Fix[],
    private readonly limits: Limits,
  ) {}

  /** The spots that were driven through forwards, a stretch at a time. The fixes of the others are doubted. */
  stretchesOf(spots: readonly Spot[]): Run[] {
    const runs = this.withoutReversing(this.cut(spots));
    const stretches: Run[] = [];
    for (let index = 0; index < runs.length; index++) {
      const last = stretches.at(-1);
      const next = last
        ? runs
            .slice(index, index + LOOKED_AHEAD)
            .findIndex((run, skipped) => this.join(last, run, runs.slice(index, index + skipped)))
        : -1;
      if (next < 0) stretches.push(runs[index]);
      index += Math.max(next, 0);
    }
    const kept = stretches.filter(
      (run, index) => !this.isExcursion(stretches[index - 1], run, stretches[index + 1]) || doubt(run, "a jump"),
    );
    return kept.map((run) => this.trimmed(run)).filter((run) => this.isEnough(run) || doubt(run, "too few good fixes"));
  }

  /** A false RTK fix seldom lasts, so an island among poor fixes has to be larger. */
  private isEnough(run: Run): boolean {
    const beside = [this.fixes[run[0].fixes[0].index - 1], this.fixes[lastOf(lastOf(run).fixes).index + 1]] as (
      Fix | undefined
    )[];
    const least = beside.some((fix) => fix?.doubt === "poor fixes") ? 2 * LEAST_SPOTS : LEAST_SPOTS;
    return run.length >= least && lengthOf(run) * this.limits.maxCurvature >= LEAST_LENGTH;
  }

  /** The pose at one end of a run, facing out of it, and the chord that it is taken from. Nothing if the run is too short. */
  private endOf(run: Run, end: "first" | "last"): (Pose & { baseM: number; fix: Fix }) | undefined {
    const at = (steps: number): Spot => run[end === "first" ? steps : run.length - 1 - steps];
    for (let steps = 1; steps < run.length; steps++) {
      const [tip, back] = [at(0), at(steps)];
      const baseM = distance(tip, back);
      if (baseM >= BASE * this.limits.toleranceM)
        return { x: tip.x, y: tip.y, heading: Math.atan2(tip.y - back.y, tip.x - back.x), baseM, fix: tip.fixes[0] };
    }
    return undefined;
  }

  /** Whether a spot lies where the vehicle can get to from one end of a run. */
  private reaches(run: Run, end: "first" | "last", spot: Spot): boolean {
    const from = this.endOf(run, end);
    if (!from) return true;
    const { x: aheadM, y: leftM } = placed(
      { x: 0, y: 0, heading: -from.heading },
      { x: spot.x - from.x, y: spot.y - from.y },
    );
    const [a, b] = end === "first" ? [lastOf(spot.fixes), from.fix] : [from.fix, spot.fixes[0]];
    const stepM = distance(from, spot);
    const swerveM = (curvatureBetween(a, b, this.limits) * stepM * (stepM + from.baseM)) / 2;
    return aheadM > -this.limits.toleranceM / 2 && Math.abs(leftM) <= NOISE * this.limits.toleranceM + swerveM;
  }

  private isTooFar(from: Spot, to: Spot): boolean {
    return isGap(this.fixes, lastOf(from.fixes), to.fixes[0], this.limits.maxGapM);
  }

  /** Also at every gap, so that both sides of one have to agree. */
  private cut(spots: readonly Spot[]): Run[] {
    const runs: Run[] = [];
    for (const spot of spots) {
      const run = runs.at(-1);
      const goesOn =
        run &&
        !isGap(this.fixes, lastOf(lastOf(run).fixes), spot.fixes[0], BASE * this.limits.toleranceM) &&
        this.reaches(run, "last", spot);
      if (goesOn) run.push(spot);
      else runs.push([spot]);
    }
    return runs;
  }

  /** Runs that double back on each other alternate in direction. The way that most of them went is taken as forwards. */
  private withoutReversing(runs: readonly Run[]): Run[] {
    const groups: { run: Run; way: number }[][] = [];
    for (const run of runs) {
      const before = groups.at(-1)?.at(-1);
      const [end, start] = [before && this.endOf(before.run, "last"), this.endOf(run, "first")];
      const isCusp =
        end && start && distance(end, start) < end.baseM + start.baseM && Math.cos(end.heading - start.heading) > 0.5;
      if (before && isCusp) lastOf(groups).push({ run, way: -before.way });
      else groups.push([{ run, way: 1 }]);
    }
    return groups.flatMap((group) => {
      const forwards = group.reduce((sum, { run, way }) => sum + way * lengthOf(run), 0);
      return group.filter(({ run, way }) => way * forwards >= 0 || doubt(run, "reversing")).map(({ run }) => run);
    });
  }

  /** Adds a run to a stretch if it carries on from there. Ground that it covers again after reversing is dropped. */
  private join(stretch: Run, run: Run, skipped: readonly Run[]): boolean {
    const end = this.endOf(stretch, "last");
    if (!end || skipped.flat().length > Math.min(stretch.length, run.length)) return false;
    const ahead = run.findIndex(
      ({ x, y }) => (x - end.x) * Math.cos(end.heading) + (y - end.y) * Math.sin(end.heading) > 0,
    );
    const rest = run.slice(ahead);
    const hasReversed = this.fixes.slice(end.fix.index, run[0].fixes[0].index).some((fix) => fix.doubt === "reversing");
    if (ahead < 0 || (ahead > 0 && !hasReversed && distance(end, run[0]) > end.baseM) || !this.endOf(rest, "first"))
      return false;
    if (
      this.isTooFar(lastOf(stretch), rest[0]) ||
      !this.reaches(stretch, "last", rest[0]) ||
      !this.reaches(rest, "first", lastOf(stretch))
    )
      return false;
    doubt(skipped.flat(), "outliers");
    doubt(run.slice(0, ahead), "reversing");
    for (const spot of rest) stretch.push(spot);
    return true;
  }

  /** Whether the fixes leapt to a run and back, which is a false fix. */
  private isExcursion(before: Run | undefined, run: Run, after: Run | undefined): boolean {
    const isLeap = (from: Run, to: Run): boolean =>
      to[0].fixes[0].index - lastOf(lastOf(from).fixes).index <= 3 && !this.reaches(from, "last", to[0]);
    return (
      !!before &&
      !!after &&
      run.length < Math.min(before.length, after.length) &&
      isLeap(before, run) &&
      isLeap(run, after)
    );
  }

  /** Nothing checks the fixes before a run has a heading, so a first one that stands apart is dropped. */
  private trimmed(run: Run): Run {
    return run.length > 2 && !this.reaches(run.slice(1), "first", run[0]) && !doubt([run[0]], "outliers")
      ? run.slice(1)
      : run;
  }
}

/** Returns false, for a filter to drop them by. */
function doubt(spots: readonly Spot[], why: Doubt): false {
  for (const spot of spots) for (const fix of spot.fixes) fix.doubt = why;
  return false;
}
