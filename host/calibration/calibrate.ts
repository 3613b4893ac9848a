import { fixed, RAD_PER_DEG, rms } from "../base/numbers.js";
import type { Vehicle } from "../formats/vehicle/schema.js";
import { fitActuator } from "./actuator-fit.js";
import { type Finding, findingsOf, type Fits } from "./findings.js";
import { firstGuess } from "./first-guess.js";
import type { DriveLog } from "./logs.js";
import { toLinkage } from "./motion.js";
import { fileValues, fitMotion, type MotionFit } from "./motion-fit.js";
import { fitRollZero } from "./roll-fit.js";

export interface Calibration {
  findings: Finding[];
  /** The vehicle with the new values. */
  vehicle: Vehicle;
  /** Why nothing can be believed, if the model does not fit the drive. */
  failure?: string;
  warnings: string[];
  /** How long it drove forwards with good fixes, and how far the fixes lie from the model of the old file and of the new. */
  usedS: number;
  errorM?: { before: number; after: number };
  fits: Fits;
}

/** Rough ground under a high antenna leaves about half of this. */
const WORST_ERROR_M = 0.12;
const MOST_LEFT_OUT = 0.3;
const WORST_FOLLOWING_RAD = 0.02;

function failureOf({ after, leftOut, estimates }: MotionFit, errorM: number): string | undefined {
  const cure =
    "Check that the two logs are of one drive and their clocks agree, that the fixes were sound, and that the tyres gripped.";
  if (!(errorM < WORST_ERROR_M))
    return `The steering does not explain the track: the best model is ${fixed(100 * errorM, 0)} cm off. ${cure}`;
  if (leftOut > MOST_LEFT_OUT) return `The steering does not explain ${fixed(100 * leftOut, 0)}% of the track. ${cure}`;
  const isAbsurd =
    Math.abs(after.scale) > 5 || Math.abs(after.scale) < 0.2 || Math.abs(estimates.curvePerRad.value) > 1;
  return isAbsurd
    ? `The steering sensor would have to read ${fixed(after.scale, 2)} times the wheels' angle. Check its unit and the steering ratio.`
    : undefined;
}

function withFindings(vehicle: Vehicle, findings: readonly Finding[]): Vehicle {
  const copy = structuredClone(vehicle) as Record<string, unknown>;
  for (const { key, new: value } of findings.filter(({ verdict }) => verdict === "changed")) {
    const [first, second] = key.split(".") as [string, string?];
    copy[first] = second === undefined ? value : { ...(copy[first] as object), [second]: value };
  }
  return copy as Vehicle;
}

function warningsOf(log: DriveLog, shiftS: number, findings: readonly Finding[]): string[] {
  const poor = log.fixes.filter(({ isGood }) => !isGood).length / log.fixes.length;
  const cut = findings.filter(
    ({ verdict, estimate = 0, twoSigma = 0, new: value }) =>
      verdict !== "not shown" && Math.abs(estimate - value) > 2 * twoSigma,
  );
  return [
    ...(poor > 0.2
      ? [`${fixed(100 * poor, 0)}% of the fixes were not RTK fixed, or were in reverse, and were left out.`]
      : []),
    ...(shiftS === 0 ? [] : [`The CAN log's clock was taken to be a further ${fixed(shiftS, 1)} s ahead.`]),
    ...cut.map(
      ({ key, estimate, new: value }) =>
        `${key} was measured as ${estimate}, but the ECU takes nothing beyond ${value}.`,
    ),
  ];
}

/** Estimates what a drive shows of a vehicle. After a `failure`, nothing is changed. */
export function calibrateLog(log: DriveLog, vehicle: Vehicle): Calibration {
  const guess = firstGuess(log, vehicle);
  const motion = fitMotion(log, vehicle, guess);
  const sensor = motion?.after ?? fileValues(vehicle);
  const actuator = fitActuator(log, vehicle, (readingRad) => toLinkage(sensor, readingRad));
  const isFollowed = actuator === undefined || actuator.errorRad < WORST_FOLLOWING_RAD;
  const errorOf = (fit: MotionFit, values: MotionFit["after"]): number =>
    rms(fit.compare(values).map(({ offsetM }) => offsetM));
  const errorM = motion && { before: errorOf(motion, motion.before), after: errorOf(motion, motion.after) };
  const failure = motion && errorM && failureOf(motion, errorM.after);
  const sources = { hasArrivalTimes: log.hasArrivalTimes, hasHeadings: log.headings.values.length > 0 };
  const fits = {
    ...sources,
    motion,
    actuator: isFollowed ? actuator : undefined,
    rollZero: fitRollZero(log, guess.runs),
  };
  const findings = findingsOf(vehicle, failure ? sources : fits);
  const warnings = warningsOf(log, guess.shiftS, findings);
  if (!isFollowed)
    warnings.push(
      `The wheels followed the commands only to ${fixed(actuator.errorRad / RAD_PER_DEG, 1)}°, so the actuator's values are left alone. Was a hand on the wheel?`,
    );
  const usedS = guess.runs.reduce((sum, run) => sum + run[run.length - 1].timeS - run[0].timeS, 0);
  return { findings, vehicle: withFindings(vehicle, findings), failure, warnings, usedS, errorM, fits };
}
