// Drives on ground and steering that are not ideal, each with the error that it must stay within.
import { maxOf, RAD_PER_DEG, rms } from "../../host/base/numbers.js";
import { assess } from "../../host/bench/assess.js";
import { conditionsFrom, type ConditionsInput, readConditions } from "../../host/bench/conditions-file.js";
import { Drive, type DriveSetup } from "../../host/bench/drive.js";
import { driveInLockStep } from "../../host/bench/lock-step.js";
import { type Conditions, DEFAULT_CONDITIONS } from "../../host/bench/world/conditions.js";
import { Ecu } from "../../host/ecu/ecu.js";
import { readVehicle } from "../../host/formats/vehicle/read.js";
import type { Vehicle } from "../../host/formats/vehicle/schema.js";
import { prepare, type Prepared } from "../../host/planning/path/prepare.js";
import { routeAlong, type Stint, truthOf } from "./made-drive.js";

export interface FieldCase {
  name: string;
  prepared: () => Prepared;
  conditions: Partial<Conditions>;
  limitCm: number;
  /** If the limit is on the worst error in these seconds, and not on the RMS of the whole drive. */
  worstDuring?: [fromS: number, untilS: number];
}

export interface FieldResult {
  errorCm: number;
  /** Why it did not finish engaged, if it did not. */
  failure?: string;
  /** The RMS rate of the road wheels. */
  activityDegps: number;
  /** The share of the time for which the truth lay outside the reported two sigma. */
  outside: number;
}

/** The stints as a path to be followed as it is. */
export function pathFor(vehicle: Vehicle, stints: readonly Stint[]): Prepared {
  const truth = truthOf(stints);
  const rows = truth.filter((_, index) => index % 10 === 0);
  return prepare({ ...routeAlong(truth, 1, 12), rows }, vehicle, { follow: "path" });
}

/** Three passes joined by U-turns, one each way. */
export function passes(lengthM: number, radiusM: number): Stint[] {
  const turn = (side: number): Stint[] => [
    [radiusM / 2, side / radiusM],
    [(Math.PI - 0.5) * radiusM, side / radiusM],
    [radiusM / 2, 0],
    [lengthM, 0],
  ];
  return [[lengthM, 0], ...turn(1), ...turn(-1)];
}

/** A minute and a half of straights, bends and S-bends. */
export function bends(speedMps: number, radiusM: number): Stint[] {
  const seconds = [14, 3, 6, 3, 5, 3, 4, 5, 5, 6, 6, 3, 8, 3, 6, 3, 8];
  const shares = [0, 1, 1, 0, 0, -0.6, -0.6, 0.8, 0.8, -1, -1, 0, 0, 0.4, 0.4, 0, 0];
  return seconds.map((time, index) => [time * speedMps, shares[index] / radiusM]);
}

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

/** The tractor preset with the default protocol, at 2.5 m/s. */
export function fieldTractor(heightM?: number): Vehicle {
  const { actuator, receiver, ...body } = readVehicle("tractor");
  const { dead_time_s, lag_s, override_torque_nm } = actuator;
  return {
    ...body,
    top_speed_mps: 2.5,
    receiver: { ...receiver, antenna_z_m: heightM },
    actuator: { dead_time_s, lag_s, override_torque_nm },
  };
}

const tractor = once(() => pathFor(fieldTractor(), passes(80, 8)));
const withRoll = once(() => pathFor(fieldTractor(3), passes(80, 8)));
const creeping = once(() =>
  pathFor(fieldTractor(), [
    [15, 0],
    [4, 0.125],
    [6, 0.125],
    [4, 0],
    [8, 0],
  ]),
);
const rover = once(() => pathFor(readVehicle("rover"), passes(40, 3)));
const car = once(() => pathFor({ ...readVehicle(), top_speed_mps: 8 }, bends(8, 35)));
const fastCar = once(() => pathFor({ ...readVehicle(), top_speed_mps: 20 }, bends(20, 200)));

function row(name: string, prepared: () => Prepared, limitCm: number, given: ConditionsInput | string = {}): FieldCase {
  const conditions = typeof given === "string" ? readConditions(given) : conditionsFrom(given);
  return { name, prepared, limitCm, conditions: { antennaHeightM: 3, ...conditions } };
}

const crabbing = { ground: { slope_deg: 10 }, body: { front_stiffness: 0.5, rear_stiffness: 0.5 } };

export const PLAIN_CASES = [
  row("Tractor, no effects", tractor, 2.2),
  row("Rover, no effects", rover, 2.2),
  row("Car, no effects", car, 2.2),
  row("Car at 20 m/s, no effects", fastCar, 2.2),
];

export const WORN_TRACTOR = row("With roll: the worn tractor", withRoll, 5, "field");

export const FIELD_CASES: FieldCase[] = [
  ...PLAIN_CASES,
  row("Rough ground, 1°", tractor, 7, "rough"),
  {
    ...row("One rut, 3° for 1 s (worst)", tractor, 5, { ground: { ruts: [{ at_s: 22, duration_s: 1, roll_deg: 3 }] } }),
    worstDuring: [22, 30],
  },
  row("Crabbing on 10°", tractor, 5, { ...crabbing, receiver: { removes_tilt: true } }),
  row("The same with two antennas", tractor, 5, {
    ...crabbing,
    receiver: { removes_tilt: true, sentences: ["GGA", "RMC", "GST", "HDT"] },
  }),
  row("Tractor, 1° of play", tractor, 3.5, { steering: { play_deg: 1 } }),
  row("Car, 0.5° of play", car, 3.5, { steering: { play_deg: 0.5 } }),
  row("Dead band of 2°, no torque signal", tractor, 5, { steering: { dead_band_deg: 2, has_torque: false } }),
  row("Actuator twice as slow", tractor, 4, { steering: { delay_factor: 2, rate_factor: 0.5 } }),
  row("Car, sensor 2° off", car, 2.5, { steering: { zero_deg: 2 } }),
  row("Car at 20 m/s, sensor 1° off", fastCar, 4, { steering: { zero_deg: 1 } }),
  row("Velocity smoothed over 0.3 s", tractor, 3, { receiver: { velocity_lag_s: 0.3 } }),
  row("0.25 m/s, GGA alone", creeping, 2.5, { body: { most_speed_mps: 0.25 }, receiver: { sentences: ["GGA"] } }),
  row("Car: camber, wind, lean and wear", car, 4.5, "road"),
  row("With roll: 10° side slope", withRoll, 4, { ground: { slope_deg: 10 } }),
  row("With roll: rough ground, 2°", withRoll, 6, { ground: { rough_roll_deg: 2 } }),
  WORN_TRACTOR,
];

/** Every moment for which the ECU steers is counted, from engaging on. */
export async function driveCase(
  field: FieldCase,
  seed: number,
  ecu?: Ecu,
  setup?: Partial<DriveSetup>,
): Promise<FieldResult> {
  const prepared = field.prepared();
  const conditions = { ...DEFAULT_CONDITIONS, ...field.conditions, seed };
  const drive = new Drive({ ...prepared, plan: prepared.path, conditions, ...setup });
  await driveInLockStep(drive, ecu ?? new Ecu(prepared.image));
  const { tracking, summary } = assess(drive, "node", {});
  const { samples } = drive;
  const [fromS, untilS] = field.worstDuring ?? [0, Infinity];
  const counted = [...samples.keys()].filter(
    (i) => samples[i].isEngaged && samples[i].timeS > fromS && samples[i].timeS < untilS,
  );
  const errorsM = counted.map((i) => tracking[i].offsetM);
  const rates = counted.map(
    (i) => (samples[i].steerRad - samples[i - 1].steerRad) / (samples[i].timeS - samples[i - 1].timeS),
  );
  const missed = counted.filter(
    (i) => Math.abs(tracking[i].offsetM - samples[i].estimate.crossTrackM) > samples[i].estimate.errorM,
  );
  return {
    errorCm: 100 * (field.worstDuring ? maxOf(errorsM, Math.abs) : rms(errorsM)),
    failure:
      summary.outcome === "finished"
        ? undefined
        : `${summary.events.find(({ state }) => state === "handover")?.reason ?? ""} ${summary.message}`.trim(),
    activityDegps: rms(rates) / RAD_PER_DEG,
    outside: missed.length / counted.length,
  };
}
