import { distance } from "../../base/geometry/plane.js";
import { rounded } from "../../base/numbers.js";
import { type ReadOptions, readPoints } from "../../formats/route/read.js";
import type { Route } from "../../formats/route/route.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";
import { fitStretch, type Fitted, type Measured } from "./fit.js";
import { type Doubt, type Fix, judgeQuality, judgeSpikes, type Limits, spotsOf, STANDSTILL_FIXES } from "./fixes.js";
import { level } from "./level.js";
import { isGap, Stretcher } from "./stretches.js";

export interface Recording {
  /** As a route with no lane, for its name and its map. */
  route: Route;
  fixes: Fix[];
}

/** A part of the recording that the path does not rest on. */
export interface Flaw {
  /** `bridged`: the path is a guess there. `left out`: there is none. `missed`: it is out of tolerance. */
  action: "bridged" | "left out" | "missed";
  cause: Doubt | "a gap" | "noise, or a turn that the vehicle cannot make";
  from: string;
  to: string;
  /** Between its ends, and where it begins. */
  lengthM: number;
  x: number;
  y: number;
  /** On which stretch, from 1, and how far along. */
  stretch?: number;
  stationM?: number;
}

export interface Lesson {
  stretches: Fitted[];
  flaws: Flaw[];
  standstills: number;
  /** The GGA quality that was asked of a fix, if the file says. */
  quality?: number;
  /** How many fixes had their roll taken out. */
  levelled: number;
}

export const DEFAULT_TOLERANCE_M = 0.15;
/** In turning radii: 16.5 m for the car. */
const MAX_GAP = 3;
/** Drivers use a little more lock than a vehicle's file admits to. */
const LOCK_SLACK = 1.3;
/** A shorter step is not worth calling a gap. */
const LEAST_GAP_M = 1;

export function readRecording(file: string, options: ReadOptions = {}): Recording {
  const { route, source } = readPoints(file, options);
  const fixes = route.points.map(({ x, y }, index): Fix => {
    const { place, timeS, quality, tilt } = source[index];
    return { x, y, index, place, timeS, quality, tilt };
  });
  return { route, fixes };
}

function flawOf(action: Flaw["action"], cause: Flaw["cause"], from: Fix, to: Fix): Flaw {
  return {
    action,
    cause,
    from: from.place,
    to: to.place,
    lengthM: rounded(distance(from, to), 1),
    x: rounded(from.x, 1),
    y: rounded(from.y, 1),
  };
}

/** Reversing is named whenever there was some; otherwise the commonest doubt. */
function causeBetween(fixes: readonly Fix[], first: number, last: number): Flaw["cause"] | undefined {
  const doubts = fixes.slice(first, last + 1).flatMap((fix) => fix.doubt ?? []);
  const weightOf = (doubt: Doubt): number =>
    doubt === "reversing" ? Infinity : doubts.filter((other) => other === doubt).length;
  return [...new Set(doubts)].sort((a, b) => weightOf(b) - weightOf(a)).at(0);
}

/** The first and last index of each unbroken run that passes a test. */
function runsOf(count: number, test: (index: number) => boolean): [first: number, last: number][] {
  const runs: [number, number][] = [];
  for (let index = 0; index < count; index++) {
    const run = runs.at(-1);
    if (!test(index)) continue;
    if (run?.[1] === index - 1) run[1] = index;
    else runs.push([index, index]);
  }
  return runs;
}

function flawsWithin(fixes: readonly Fix[], measured: readonly Measured[], toleranceM: number): Flaw[] {
  const causeOf = (first: number, last: number): Flaw["cause"] | undefined =>
    causeBetween(fixes, measured[first].index, measured[last].index);
  const flawAt = (
    action: Flaw["action"],
    cause: Flaw["cause"],
    first: number,
    last: number,
  ): Flaw & { stationM: number } => ({
    ...flawOf(action, cause, measured[first], measured[last]),
    stationM: rounded(measured[first].stationM, 1),
  });
  // A standstill is measured as its first fix, and left from its last.
  const followsGap = (fix: Fix): boolean => isGap(fixes, fixes[fix.index - 1], fix, LEAST_GAP_M);
  const missed = runsOf(measured.length, (index) => Math.abs(measured[index].offsetM) > toleranceM);
  const bridged = runsOf(
    measured.length - 1,
    (index) => !!causeOf(index, index + 1) || followsGap(measured[index + 1]),
  );
  return [
    ...missed.map(([first, last]) => flawAt("missed", "noise, or a turn that the vehicle cannot make", first, last)),
    ...bridged.map(([first, last]) => flawAt("bridged", causeOf(first, last + 1) ?? "a gap", first, last + 1)),
  ].sort((a, b) => a.stationM - b.stationM);
}

function flawsOf(fixes: readonly Fix[], stretches: readonly Fitted[], toleranceM: number): Flaw[] {
  const leftOut = (from: Fix, to: Fix, fallback?: Flaw["cause"]): Flaw[] => {
    const cause = causeBetween(fixes, from.index, to.index) ?? fallback;
    return cause ? [flawOf("left out", cause, from, to)] : [];
  };
  let from = fixes[0];
  const flaws = stretches.flatMap(({ measured }, index) => {
    const before = leftOut(
      from,
      measured[0],
      index === 0 ? undefined : isGap(fixes, from, measured[0], LEAST_GAP_M) ? "a gap" : "a jump",
    );
    from = measured[measured.length - 1];
    return [...before, ...flawsWithin(fixes, measured, toleranceM).map((flaw) => ({ ...flaw, stretch: index + 1 }))];
  });
  return [...flaws, ...leftOut(from, fixes[fixes.length - 1])];
}

/** Levels the fixes, marks those that it doubts, and fits a path to each stretch of the others. They are the antenna's, as the vehicle has it. */
export function teach(
  { route, fixes }: Recording,
  vehicle: Vehicle,
  options: Partial<Pick<Limits, "toleranceM" | "maxGapM">> = {},
): Lesson {
  const { toleranceM = DEFAULT_TOLERANCE_M, maxGapM = MAX_GAP * vehicle.min_radius_m } = options;
  const limits = { toleranceM, maxGapM, maxCurvature: LOCK_SLACK / vehicle.min_radius_m };
  const quality = judgeQuality(fixes);
  const levelled = level(fixes, vehicle);
  judgeSpikes(fixes, limits);
  const runs = new Stretcher(fixes, limits).stretchesOf(spotsOf(fixes, Math.max(toleranceM, 0.1)));
  const stretches = runs.map((spots) => fitStretch(route.name, spots, vehicle, toleranceM));
  const isStill = runs.flat().map((spot) => spot.fixes.length >= 2 * STANDSTILL_FIXES);
  const standstills = isStill.filter((still, index) => still && !isStill[index - 1]).length;
  return { stretches, flaws: flawsOf(fixes, stretches, toleranceM), standstills, quality, levelled };
}

export function describeFlaw({ action, cause, from, to, lengthM }: Flaw): string {
  return `${action} ${lengthM} m from ${from} to ${to}: ${cause}`;
}
