// Vehicles that differ from their files: driving the manual's two minutes, calibrating, and tracking with what comes out.
import { RAD_PER_DEG } from "../../host/base/numbers.js";
import { conditionsFrom, type ConditionsInput } from "../../host/bench/conditions-file.js";
import { Drive, type DriveSetup } from "../../host/bench/drive.js";
import { driveInLockStep } from "../../host/bench/lock-step.js";
import type { Body } from "../../host/bench/world/body.js";
import { type Conditions, DEFAULT_CONDITIONS } from "../../host/bench/world/conditions.js";
import { Random } from "../../host/bench/world/random.js";
import { calibrateLog, type Calibration } from "../../host/calibration/calibrate.js";
import { type DriveLog, logOfSteps } from "../../host/calibration/logs.js";
import { Ecu } from "../../host/ecu/ecu.js";
import type { Step } from "../../host/ecu/link/step.js";
import type { CanFrame } from "../../host/formats/can/frame.js";
import { readVehicle } from "../../host/formats/vehicle/read.js";
import type { Vehicle } from "../../host/formats/vehicle/schema.js";
import { bends, driveCase, type FieldResult, fieldTractor, passes, pathFor } from "./field-cases.js";
import type { Stint } from "./made-drive.js";

export interface WrongFile {
  name: string;
  /** What the ECU is told; what the simulated vehicle is built from; and how it differs even from that. */
  file: Vehicle;
  truth: Vehicle;
  conditions: Partial<Conditions>;
  /** Where it is to track afterwards. */
  stints: Stint[];
  /** Makes a body in place of the bench's. */
  plant?: () => Body & { close(): void };
}

export type Logged = Step & { sent: readonly CanFrame[] };

function slalom(waves: number, halfWaveM: number, curvature: number): Stint[] {
  const halves = Array.from({ length: 2 * waves }, (_, i): Stint => [halfWaveM, i % 2 === 0 ? -curvature : curvature]);
  return [[halfWaveM / 2, curvature], ...halves, [halfWaveM / 2, 0]];
}

/** A tight circle each way, a slow slalom, and a straight and a slalom at the top speed. */
export function calibrationStints({ min_radius_m, top_speed_mps: topMps, lateral_accel_mps2 }: Vehicle): Stint[] {
  const radiusM = 1.4 * min_radius_m;
  const circle = (side: number): Stint[] => [
    [1.5 * radiusM, side / radiusM],
    [4 * radiusM, side / radiusM],
    [1.5 * radiusM, 0],
  ];
  const fastest = Math.min((0.6 * lateral_accel_mps2) / topMps ** 2, 0.4 / radiusM);
  return [
    [4 * radiusM, 0],
    ...circle(1),
    ...circle(-1),
    ...slalom(2, 2 * radiusM, 0.7 / radiusM),
    [12 * topMps, 0],
    ...slalom(4, Math.max(2.5 * topMps, radiusM), fastest),
    [6 * topMps, 0],
  ];
}

/** Another's plant cannot stop, so its drives end before the route does. */
async function onPlant<T>(
  { plant }: WrongFile,
  stints: readonly Stint[],
  drive: (setup: Partial<DriveSetup>) => Promise<T>,
): Promise<T> {
  if (!plant) return drive({});
  const body = plant();
  return drive({ body, distanceM: stints.reduce((sum, [lengthM]) => sum + lengthM, 0) - 100 }).finally(() =>
    body.close(),
  );
}

/** The steps that `monitor --record` would keep, while the ECU steers or a person does. */
export function recordDrive(
  wrong: WrongFile,
  stints: readonly Stint[],
  seed: number,
  isByHand = false,
): Promise<{ steps: Logged[]; drive: Drive }> {
  const prepared = pathFor(wrong.file, stints);
  const [ecu, steps] = [new Ecu(prepared.image), [] as Logged[]];
  const conditions: Conditions = {
    ...DEFAULT_CONDITIONS,
    ...wrong.conditions,
    seed,
    motorist: isByHand ? "attentive" : undefined,
  };
  return onPlant(wrong, stints, async (setup) => {
    const drive = new Drive({ ...prepared, vehicle: wrong.truth, plan: prepared.path, conditions, ...setup });
    await driveInLockStep(drive, {
      step: (step) => {
        const result = ecu.step(step);
        steps.push({ ...step, sent: result.sent });
        return result;
      },
    });
    return { steps, drive };
  });
}

/** One drive after another, as if the recording had gone on. */
export function joinedLog(drives: readonly Logged[][], vehicle: Vehicle): DriveLog {
  const [log, ...others] = drives.map((steps) => logOfSteps(steps, vehicle));
  for (const other of others) {
    const laterS = log.fixes[log.fixes.length - 1].timeS + 10;
    log.fixes.push(...other.fixes.map((fix) => ({ ...fix, timeS: fix.timeS + laterS })));
    for (const kind of ["readings", "commands", "headings", "rolls"] as const)
      other[kind].timesS.forEach((timeS, i) => log[kind].add(timeS + laterS, other[kind].values[i]));
  }
  return log;
}

/** The manual's drive: the figures by hand, and then the ECU steering for as long as it will with the wrong file. */
export async function calibrateCase(wrong: WrongFile, seed: number): Promise<Calibration> {
  const { top_speed_mps: topMps, min_radius_m: radiusM } = wrong.file;
  const engaged: Stint[] = [
    [8 * topMps, 0],
    ...slalom(2, Math.max(3 * topMps, 2 * radiusM), Math.min(1 / topMps ** 2, 0.3 / radiusM)),
  ];
  const drives = [
    await recordDrive(wrong, calibrationStints(wrong.file), seed, true),
    await recordDrive(wrong, engaged, seed + 1),
  ];
  return calibrateLog(
    joinedLog(
      drives.map(({ steps }) => steps),
      wrong.file,
    ),
    wrong.file,
  );
}

export function trackWith(file: Vehicle, wrong: WrongFile, seed: number): Promise<FieldResult> {
  const { name, truth, conditions, stints } = wrong;
  const prepared = pathFor(file, stints);
  const field = { name, prepared: () => ({ ...prepared, vehicle: truth }), conditions, limitCm: Infinity };
  return onPlant(wrong, stints, (setup) => driveCase(field, seed, undefined, setup));
}

function wrongFile(name: string, file: Vehicle, stints: Stint[], conditions: ConditionsInput): WrongFile {
  return { name, file, truth: file, stints, conditions: conditionsFrom(conditions) };
}

export const WRONG_TRACTOR = wrongFile(
  "Tractor: antenna, kingpin sensor, play and a slow valve",
  fieldTractor(),
  passes(80, 8),
  {
    receiver: { antenna_error_m: -0.7 },
    steering: { kingpin: "left", zero_deg: 3, scale: 1.15, play_deg: 0.6, delay_factor: 1.8, rate_factor: 1 / 1.8 },
  },
);

export const WRONG_CAR = wrongFile(
  "Car at 20 m/s: stiff tyres and a wrong sensor",
  { ...readVehicle(), top_speed_mps: 20 },
  bends(20, 200),
  {
    body: { front_stiffness: 1.4, rear_stiffness: 1.4 },
    steering: { zero_deg: 0.6, scale: 1.07 },
  },
);

/** A preset whose every value is as it says for a third of the seeds, and otherwise off at random. */
export function randomWrongFile(seed: number): WrongFile {
  const random = new Random(seed, 9);
  const off = (most: number): number => (random.uniform() < 1 / 3 ? 0 : most * (2 * random.uniform() - 1));
  const hasRoll = random.uniform() < 0.4;
  const car = (topMps: number): Vehicle => ({ ...readVehicle(), top_speed_mps: topMps });
  const kinds: [Vehicle, Stint[]][] = [
    [fieldTractor(hasRoll ? 3 : undefined), passes(40, 8)],
    [readVehicle("rover"), passes(20, 3)],
    [car(8), bends(8, 35)],
    [car(15), bends(15, 120)],
  ];
  const [file, stints] = kinds[seed % kinds.length];
  const { receiver, actuator } = file;
  const rear = file.rear_slip_rad_per_mps2 * (1 + off(0.4));
  const truth: Vehicle = {
    ...file,
    rear_slip_rad_per_mps2: rear,
    front_slip_rad_per_mps2: rear + (file.front_slip_rad_per_mps2 - file.rear_slip_rad_per_mps2) * (1 + off(0.6)),
    steering: {
      sensor_zero_deg: off(3),
      sensor_scale: 1 + off(0.15),
      sensor_curve_per_rad: off(0.25),
      play_deg: Math.abs(off(0.7)),
      dead_band_deg: Math.abs(off(0.5)),
    },
    actuator: {
      ...actuator,
      dead_time_s: actuator.dead_time_s * (1 + off(0.6)),
      lag_s: actuator.lag_s * (1 + off(0.6)),
    },
    receiver: {
      ...receiver,
      antenna_x_m: receiver.antenna_x_m + off(0.2 * file.wheelbase_m),
      latency_s: receiver.latency_s + off(0.04),
      heading_offset_deg: off(2),
      roll_zero_deg: receiver.antenna_z_m ? off(2) : undefined,
    },
  };
  const conditions: Partial<Conditions> = {
    mismatch: 0,
    slopeRad: receiver.antenna_z_m ? Math.abs(off(4)) * RAD_PER_DEG : 0,
    roughRollRad: receiver.antenna_z_m ? Math.abs(off(0.7)) * RAD_PER_DEG : 0,
    sentences: random.uniform() < 0.3 ? ["GGA", "RMC", "GST", "HDT"] : DEFAULT_CONDITIONS.sentences,
  };
  return { name: `seed ${seed}`, file, truth, conditions, stints };
}

/** A key of a vehicle file, with what a missing one stands for. */
export function valueOf(vehicle: Vehicle, key: string): number {
  const value = key
    .split(".")
    .reduce<unknown>((part, name) => (part as Record<string, unknown> | undefined)?.[name], vehicle);
  return (value as number | undefined) ?? Number(key === "steering.sensor_scale");
}

export interface Judged {
  estimates: { key: string; isWithin: boolean }[];
  beforeCm: number;
  afterCm: number;
  failure?: string;
}

/** Calibrates a random vehicle, holds each estimate against the truth, and tracks with both files on one seed. */
export async function judgeRandomFile(seed: number): Promise<Judged> {
  const wrong = randomWrongFile(seed);
  const { vehicle, findings, failure } = await calibrateCase(wrong, seed);
  const [before, after] = [await trackWith(wrong.file, wrong, seed + 2), await trackWith(vehicle, wrong, seed + 2)];
  const estimates = findings.flatMap(({ key, estimate, twoSigma = 0 }) =>
    estimate === undefined ? [] : { key, isWithin: Math.abs(estimate - valueOf(wrong.truth, key)) <= twoSigma },
  );
  return { estimates, beforeCm: before.errorCm, afterCm: after.errorCm, failure: failure ?? after.failure };
}
