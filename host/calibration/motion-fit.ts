// Fits the steering sensor, the tyres, the antenna and the latency to where the vehicle went.
import { RAD_PER_DEG, rms, wrapAngle } from "../base/numbers.js";
import type { Vehicle } from "../formats/vehicle/schema.js";
import type { FirstGuess } from "./first-guess.js";
import { decide, type Fit, joined, type Model, mostProbable, type Unknown } from "./least-squares.js";
import type { DriveLog } from "./logs.js";
import { align, type MotionValues, RunModel } from "./motion.js";
import { type MovingFix, windowsOf } from "./runs.js";

export type MotionName = keyof MotionValues | "headingZeroRad";
type Values = Record<MotionName, number>;

/** A fix beside the model: how far to its left, and the model's turn rate for the antenna's track. */
export interface Compared extends MovingFix {
  offsetM: number;
  modelTurnRadps: number;
}

export interface MotionFit extends Fit<MotionName> {
  /** The share of the drive that fitted so much worse than the rest that it was left out. */
  leftOut: number;
  compare(values: Values): Compared[];
}

/** A radian of heading counts as this many metres of position, for about equal noise. */
const HEADING_WEIGHT_M = 3;
const HEADING_GAP_S = 1.3;
/** A window is left out if it fits this many times worse than the median one, and worse than this. */
const OUTLIER = 4;
const OUTLIER_M = 0.05;
const BEND_RADPS = 0.04;

export function fileValues({ steering = {}, receiver, ...vehicle }: Vehicle): Values {
  return {
    zeroRad: (steering.sensor_zero_deg ?? 0) * RAD_PER_DEG,
    scale: steering.sensor_scale ?? 1,
    curvePerRad: steering.sensor_curve_per_rad ?? 0,
    playRad: (steering.play_deg ?? 0) * RAD_PER_DEG,
    antennaXM: receiver.antenna_x_m,
    understeer: vehicle.front_slip_rad_per_mps2 - vehicle.rear_slip_rad_per_mps2,
    rearSlip: vehicle.rear_slip_rad_per_mps2,
    cubePerRad2: 0,
    earlyS: 0,
    pushEast: 0,
    pushNorth: 0,
    leanM: 0,
    headingZeroRad: 0,
  };
}

/** Where two antennas point, roughly, against the way that the vehicle moves. */
function roughHeadingZero({ headings }: DriveLog, { runs }: FirstGuess): number {
  const apart = runs
    .flat()
    .map(({ timeS, courseRad }) => headings.at(timeS, HEADING_GAP_S) - courseRad)
    .filter(Number.isFinite);
  return Math.atan2(
    apart.reduce((sum, rad) => sum + Math.sin(rad), 0),
    apart.reduce((sum, rad) => sum + Math.cos(rad), 0),
  );
}

/** The speed in the faster bends over that in the slower. */
function speedRatioInBends({ runs }: FirstGuess): number {
  const speeds = runs.flat().flatMap(({ speedMps, turnRadps }) => (Math.abs(turnRadps) > BEND_RADPS ? speedMps : []));
  speeds.sort((a, b) => a - b);
  return speeds[Math.floor(0.9 * speeds.length)] / speeds[Math.floor(0.1 * speeds.length)];
}

function unknownsOf(log: DriveLog, vehicle: Vehicle, guess: FirstGuess): Record<MotionName, Unknown> {
  const old = fileValues(vehicle);
  const { line } = guess;
  const scale = Math.abs(line?.scale ?? old.scale);
  const lengthM = vehicle.wheelbase_m;
  const hasRoll = Boolean(vehicle.receiver.antenna_z_m) && log.rolls.values.length > 0;
  const unknowns: Record<MotionName, Omit<Unknown, "old">> = {
    zeroRad: { prior: 0.1, centre: line?.zeroRad, useful: 0.004 * scale, floor: 0.0003 },
    scale: { prior: 0.25 * scale, centre: line?.scale, useful: 0.02 * scale, floor: 0.004 * scale },
    curvePerRad: { prior: 0.3, useful: 0.06, floor: 0.015 },
    playRad: { prior: 0.02, useful: 0.003, floor: 0.0005 },
    antennaXM: { prior: 0.3 * lengthM, useful: 0.06 * lengthM, floor: 0.006 * lengthM },
    understeer: { prior: 0.006, useful: 0.0015, floor: 0.0001 },
    rearSlip: { prior: 0.008, useful: 0.0025, floor: 0.0005, least: 0.0005 },
    earlyS: { prior: 0.08, useful: log.hasArrivalTimes ? 0.025 : undefined, floor: 0.007 },
    cubePerRad2: { prior: 0.1 },
    pushEast: { prior: 0.5 },
    pushNorth: { prior: 0.5 },
    // Unless bends are driven both slowly and fast, lean passes for an antenna that is further ahead and a receiver that is later.
    leanM: { prior: hasRoll ? 1e-4 : 0.008, crudeness: speedRatioInBends(guess) < 2 ? 4 : 1 },
    headingZeroRad: { prior: 0.1, centre: roughHeadingZero(log, guess), useful: 0.004, floor: 0.0005 },
  };
  return Object.fromEntries(
    Object.entries(unknowns).map(([name, unknown]) => [name, { ...unknown, old: old[name as MotionName] }]),
  ) as Record<MotionName, Unknown>;
}

/** The runs, each with the windows over which its model is held against the fixes. */
class Comparison {
  parts: { model: RunModel; headingsRad: number[]; windows: [number, number][] }[];

  constructor(log: DriveLog, vehicle: Vehicle, { runs, shiftS }: FirstGuess) {
    this.parts = runs.map((run) => ({
      model: new RunModel(run, log, vehicle, shiftS),
      headingsRad: run.map(({ timeS }) => log.headings.at(timeS, HEADING_GAP_S)),
      windows: windowsOf(run),
    }));
  }

  get windowCount(): number {
    return this.parts.reduce((sum, { windows }) => sum + windows.length, 0);
  }

  /** For each window of each run: the offsets of its fixes, and then the weighted errors of its headings. */
  residuals(values: Values): Float64Array[][] {
    return this.parts.map(({ model, headingsRad, windows }) => {
      const track = model.track(values);
      return windows.map(([first, end]) => {
        const residuals = new Float64Array(2 * (end - first));
        const turnRad = align(model.run, track, [first, end], residuals) + values.headingZeroRad;
        let count = end - first;
        for (let i = first; i < end; i++)
          if (!Number.isNaN(headingsRad[i]))
            residuals[count++] = HEADING_WEIGHT_M * wrapAngle(headingsRad[i] - track.heading[i] - turnRad);
        return residuals.subarray(0, count);
      });
    });
  }

  /** Such as a skid, a false fix or reversing. */
  dropOutliers(values: Values): void {
    const errorsM = this.residuals(values).map((windows) => windows.map((residuals) => rms(Array.from(residuals))));
    const sorted = errorsM.flat().sort((a, b) => a - b);
    const limitM = Math.max(OUTLIER * sorted[sorted.length >> 1], OUTLIER_M);
    this.parts.forEach(
      (part, run) => (part.windows = part.windows.filter((_, index) => errorsM[run][index] <= limitM)),
    );
  }

  compare(values: Values): Compared[] {
    const residuals = this.residuals(values);
    return this.parts.flatMap(({ model, windows }, run) => {
      const { x, y } = model.track(values);
      const last = model.run.length - 1;
      const courseAt = (i: number): number =>
        Math.atan2(y[Math.min(i + 1, last)] - y[Math.max(i - 1, 0)], x[Math.min(i + 1, last)] - x[Math.max(i - 1, 0)]);
      return windows.flatMap(([first, end], index) =>
        model.run.slice(first, end).map((fix, at) => {
          const [from, to] = [Math.max(first + at - 1, 0), Math.min(first + at + 1, last)];
          const modelTurnRadps =
            wrapAngle(courseAt(to) - courseAt(from)) / (model.run[to].timeS - model.run[from].timeS);
          return { ...fix, offsetM: residuals[run][index][at], modelTurnRadps };
        }),
      );
    });
  }
}

/** Undefined if the vehicle never drove a window's length with good fixes. */
export function fitMotion(log: DriveLog, vehicle: Vehicle, guess: FirstGuess): MotionFit | undefined {
  const comparison = new Comparison(log, vehicle, guess);
  const windows = comparison.windowCount;
  if (windows === 0) return undefined;
  const [run] = guess.runs;
  const model: Model<MotionName> = {
    unknowns: unknownsOf(log, vehicle, guess),
    residuals: (values) => joined(comparison.residuals(values).flat()),
    perSecond: Math.round((run.length - 1) / (run[run.length - 1].timeS - run[0].timeS)),
    noise: 0.005,
  };
  let best = mostProbable(model);
  comparison.dropOutliers(best);
  if (comparison.windowCount < windows) best = mostProbable(model, best);
  return {
    ...decide(model, best),
    leftOut: 1 - comparison.windowCount / windows,
    compare: (values) => comparison.compare(values),
  };
}
