// The two drives of a Hyundai Genesis in the public data, as logs to calibrate from.
import { Projection } from "../../host/base/geometry/projection.js";
import { RAD_PER_DEG, rms, wrapAngle } from "../../host/base/numbers.js";
import type { DriveLog } from "../../host/calibration/logs.js";
import { RunModel } from "../../host/calibration/motion.js";
import { fileValues } from "../../host/calibration/motion-fit.js";
import { runsIn } from "../../host/calibration/runs.js";
import { Signal } from "../../host/calibration/signal.js";
import { readVehicle } from "../../host/formats/vehicle/read.js";
import type { Vehicle } from "../../host/formats/vehicle/schema.js";
import { readRecords, shared } from "./shared.js";

export const GENESIS_DRIVES = ["proving-ground", "field-station"] as const;

const car = readVehicle();
/** The car preset with the Genesis's wheelbase, and the antenna over the rear axle. */
export const GENESIS: Vehicle = {
  ...car,
  wheelbase_m: 3.01,
  receiver: { ...car.receiver, antenna_x_m: 0, antenna_y_m: 0 },
};

const LEAST_MPS = 2;
const HALF_STEP_S = 0.1;

/** The recorded yaw is kept out of the log, to judge by. */
export function readGenesis(name: string): { log: DriveLog; yaws: Signal } {
  const rows = readRecords(shared("drives", `genesis-${name}-10hz.csv`));
  const positions = rows.map((row) => ({ latDeg: Number(row.lat_deg), lonDeg: Number(row.lon_deg) }));
  const projection = new Projection(positions[0]);
  const [readings, commands, headings, rolls, yaws] = [1, 2, 3, 4, 5].map(() => new Signal());
  const fixes = rows.map((row, index) => {
    const [timeS, lastRad] = [Number(row.t_s), yaws.values.at(-1) ?? 0];
    readings.add(timeS, Number(row.wheel_angle_rad));
    yaws.add(timeS, lastRad + wrapAngle(Number(row.yaw_rad) - lastRad));
    return { ...projection.toPlane(positions[index]), timeS, isGood: true };
  });
  return { log: { hasArrivalTimes: false, fixes, readings, commands, headings, rolls }, yaws };
}

/** The RMS error, in °/s, of the yaw rate that a vehicle file predicts from a drive's wheel angle and speed. */
export function yawRateErrorDegps(vehicle: Vehicle, name: string): number {
  const { log, yaws } = readGenesis(name);
  const errors = runsIn(log).flatMap((run) => {
    const { yawRateRadps } = new RunModel(run, log, vehicle).track(fileValues(vehicle));
    return run.flatMap(({ timeS, speedMps }, index) => {
      const turnRad = yaws.at(timeS + HALF_STEP_S, 1) - yaws.at(timeS - HALF_STEP_S, 1);
      return speedMps > LEAST_MPS ? yawRateRadps[index] - turnRad / (2 * HALF_STEP_S) : [];
    });
  });
  return rms(errors) / RAD_PER_DEG;
}
