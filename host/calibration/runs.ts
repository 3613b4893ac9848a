// Cuts a log into the runs that can be learnt from: forwards, with good fixes and a steering angle throughout.
import { wrapAngle } from "../base/numbers.js";
import type { DriveLog, LoggedFix } from "./logs.js";

export interface MovingFix extends LoggedFix {
  /** Of the antenna, from the fixes around it. The course is not wrapped. */
  speedMps: number;
  courseRad: number;
  turnRadps: number;
}

export type Run = MovingFix[];

const LEAST_SPEED_MPS = 0.4;
const LONGEST_GAP_S = 1.3;
/** A sensor that reports less often than this has fallen silent. */
export const READING_GAP_S = 0.35;
const SMOOTHING_S = 0.45;
/** The model is compared with the fixes over windows of this length, or of so many fixes if that is longer. */
const WINDOW_S = 5;
const WINDOW_FIXES = 10;

function piecesOf<T extends LoggedFix>(fixes: readonly T[], isWanted: (fix: T) => boolean): T[][] {
  const pieces: T[][] = [];
  fixes.forEach((fix, index) => {
    if (!isWanted(fix)) return;
    const last = pieces.at(-1)?.at(-1);
    if (last && last === fixes[index - 1] && fix.timeS - last.timeS < LONGEST_GAP_S)
      pieces[pieces.length - 1].push(fix);
    else pieces.push([fix]);
  });
  return pieces.filter((piece) => piece.length >= WINDOW_FIXES);
}

/** The slope of a straight line through the values around an index, and the mean square of their distances in time from it. */
function slopeAt<T extends LoggedFix>(
  fixes: readonly T[],
  index: number,
  reach: number,
  of: (fix: T) => number,
): [slope: number, spreadS2: number] {
  const near = fixes.slice(Math.max(index - reach, 0), index + reach + 1);
  const meanS = near.reduce((sum, { timeS }) => sum + timeS, 0) / near.length;
  const moment = (weight: (seconds: number, fix: T) => number): number =>
    near.reduce((sum, fix) => sum + weight(fix.timeS - meanS, fix), 0);
  const squares = moment((seconds) => seconds ** 2);
  return [moment((seconds, fix) => seconds * of(fix)) / squares, moment((seconds) => seconds ** 4) / squares];
}

function withMotion(piece: readonly LoggedFix[]): Run {
  const reach = Math.max(
    Math.round((SMOOTHING_S * (piece.length - 1)) / (piece[piece.length - 1].timeS - piece[0].timeS)),
    1,
  );
  let courseRad = 0;
  const moving = piece.map((fix, index) => {
    const [[east], [north]] = [slopeAt(piece, index, reach, ({ x }) => x), slopeAt(piece, index, reach, ({ y }) => y)];
    courseRad += wrapAngle(Math.atan2(north, east) - courseRad);
    return { ...fix, speedMps: Math.hypot(east, north), courseRad, turnRadps: 0 };
  });
  moving.forEach((fix, index) => {
    const [turnRadps, spreadS2] = slopeAt(moving, index, reach, (near) => near.courseRad);
    fix.turnRadps = turnRadps;
    // In a bend, a chord is shorter than its arc.
    fix.speedMps *= 1 + Math.min((turnRadps ** 2 * spreadS2) / 6, 0.05);
  });
  return moving.slice(reach, -reach);
}

/** `shiftS` is how much later the steering's clock is than the fixes'. */
export function runsIn({ fixes, readings }: DriveLog, shiftS = 0): Run[] {
  const hasSteering = ({ timeS }: LoggedFix): boolean => !Number.isNaN(readings.at(timeS + shiftS, READING_GAP_S));
  return piecesOf(fixes, ({ isGood }) => isGood).flatMap((piece) =>
    piecesOf(withMotion(piece), (fix) => fix.speedMps > LEAST_SPEED_MPS && hasSteering(fix)),
  );
}

/** Each window's first index and the one after its last. A run too short for one has none. */
export function windowsOf(run: Run): [first: number, end: number][] {
  const count = Math.floor(Math.min((run[run.length - 1].timeS - run[0].timeS) / WINDOW_S, run.length / WINDOW_FIXES));
  return Array.from({ length: count }, (_, i) => [
    Math.round((i * run.length) / count),
    Math.round(((i + 1) * run.length) / count),
  ]);
}
