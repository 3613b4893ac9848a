// A straight line through the steering sensor's readings against the curvature driven: enough to tell the sensor's sign,
// a clock that is far off, and driving backwards.
import type { Vehicle } from "../formats/vehicle/schema.js";
import type { DriveLog } from "./logs.js";
import { READING_GAP_S, type Run, runsIn } from "./runs.js";

interface Line {
  /** The reading is about `zeroRad` plus `scale` times the road-wheel angle. */
  scale: number;
  zeroRad: number;
  /** The share of the angle's variance that the line leaves. */
  unexplained: number;
}

export interface FirstGuess {
  runs: Run[];
  shiftS: number;
  /** If the drive turned enough to tell. */
  line?: Line;
}

const CONVINCING = 0.3;
const MOST_SHIFT_S = 3;
const SHIFT_STEP_S = 0.1;
/** A shift smaller than this may be the tyres' lag, and is left to the fit. */
const LEAST_SHIFT_S = 0.45;

function lineOf(runs: readonly Run[], { readings }: DriveLog, vehicle: Vehicle, shiftS: number): Line {
  const understeer = vehicle.front_slip_rad_per_mps2 - vehicle.rear_slip_rad_per_mps2;
  let [weights, sumX, sumY, sumXX, sumXY, sumYY] = [0, 0, 0, 0, 0, 0];
  for (const { timeS, speedMps, turnRadps } of runs.flat()) {
    const x = readings.at(timeS + shiftS, READING_GAP_S);
    const y = Math.atan(((vehicle.wheelbase_m + understeer * speedMps ** 2) * turnRadps) / speedMps);
    if (Number.isNaN(x)) continue;
    // The curvature's noise falls with the square of the speed.
    const weight = Math.min(speedMps, 5) ** 2;
    [weights, sumX, sumY] = [weights + weight, sumX + weight * x, sumY + weight * y];
    [sumXX, sumXY, sumYY] = [sumXX + weight * x * x, sumXY + weight * x * y, sumYY + weight * y * y];
  }
  const [xx, xy, yy] = [sumXX - sumX ** 2 / weights, sumXY - (sumX * sumY) / weights, sumYY - sumY ** 2 / weights];
  const scale = xx / xy;
  return { scale, zeroRad: (sumX - scale * sumY) / weights, unexplained: xx > 1e-9 ? 1 - xy ** 2 / (xx * yy) : 1 };
}

export function firstGuess(log: DriveLog, vehicle: Vehicle): FirstGuess {
  let runs = runsIn(log);
  let shiftS = 0;
  if (!log.hasArrivalTimes) {
    let least = Math.min(lineOf(runs, log, vehicle, 0).unexplained / 2, CONVINCING);
    for (let trialS = -MOST_SHIFT_S; trialS <= MOST_SHIFT_S; trialS += SHIFT_STEP_S) {
      const { unexplained } = lineOf(runs, log, vehicle, trialS);
      if (unexplained < least) [least, shiftS] = [unexplained, trialS];
    }
    if (Math.abs(shiftS) < LEAST_SHIFT_S) shiftS = 0;
    else runs = runsIn(log, shiftS);
  }
  // Without a gear signal, a run that turns against the rest was driven backwards.
  const signs = runs
    .map((run) => lineOf([run], log, vehicle, shiftS))
    .map(({ scale, unexplained }) => (unexplained < CONVINCING ? Math.sign(scale) : 0));
  const usual = Math.sign(runs.reduce((sum, run, index) => sum + signs[index] * run.length, 0));
  runs = runs.filter((_, index) => signs[index] * usual >= 0);
  const line = lineOf(runs, log, vehicle, shiftS);
  return { runs, shiftS, line: line.unexplained < CONVINCING ? line : undefined };
}
