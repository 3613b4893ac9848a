import { fixed, RAD_PER_DEG, rms } from "../../host/base/numbers.js";
import { Follower } from "../../host/formats/route/follower.js";
import { readVehicle } from "../../host/formats/vehicle/read.js";
import type { Fitted } from "../../host/planning/teach/fit.js";
import { summaryOf } from "../../host/planning/teach/summary.js";
import { readRecording, teach } from "../../host/planning/teach/teach.js";
import { randomStints, recordingOf, truthOf } from "./made-drive.js";
import { hasShared, readRecords, shared } from "./shared.js";
import { printTable, timeMs } from "./table.js";

const GENESIS_WHEELBASE_M = 3.01;
const DRIVES = ["genesis-field-station-10hz", "genesis-proving-ground-10hz", "car-park-rtk-4hz"];

/** RMS above 3 m/s, against atan(Lκ) + K v² κ. The understeer gradient K is the one figure that is fitted to the drive. */
export function steeringErrorDeg(file: string, { rows, measured }: Fitted): number {
  const [records, line] = [readRecords(file), new Follower(rows, false)];
  const samples = measured.flatMap(({ index, stationM }) => {
    const [speedMps, { curvature }] = [Number(records[index].speed_mps), rows[line.at(stationM).index]];
    const restRad = Number(records[index].wheel_angle_rad) - Math.atan(GENESIS_WHEELBASE_M * curvature);
    return speedMps > 3 ? [{ restRad, accelMps2: speedMps ** 2 * curvature }] : [];
  });
  const gradient =
    samples.reduce((sum, { restRad, accelMps2 }) => sum + restRad * accelMps2, 0) /
    samples.reduce((sum, { accelMps2 }) => sum + accelMps2 ** 2, 0);
  return rms(samples.map(({ restRad, accelMps2 }) => restRad - gradient * accelMps2)) / RAD_PER_DEG;
}

export function benchTeach(): void {
  const car = readVehicle();
  car.receiver.antenna_x_m = car.receiver.antenna_y_m = 0;
  const real = hasShared("the real drives") ? DRIVES.map((name) => shared("drives", `${name}.csv`)) : [];
  const drives = [
    ...real.map((file, index) => ({ name: DRIVES[index], file, read: () => readRecording(file) })),
    ...[2, 20].map((km) => {
      const truth = truthOf(randomStints(1, 1000 * km, car.min_radius_m));
      return { name: `made up, ${km} km`, file: undefined, read: () => recordingOf(truth, 0.5, 0.02, 1) };
    }),
  ];
  const rows = drives.map(({ name, file, read }) => {
    const [fitted] = teach(read(), car).stretches;
    const { fixes, segments, rmsErrorM, maxErrorM } = summaryOf(fitted);
    const steering = file && name.startsWith("genesis") ? fixed(steeringErrorDeg(file, fitted), 2) : "";
    return [
      name,
      fixes,
      segments,
      fixed(100 * rmsErrorM, 1),
      fixed(100 * maxErrorM, 1),
      steering,
      timeMs(() => teach(read(), car), 1),
    ];
  });
  printTable(
    "Teach",
    "The default tolerance, with the fixes taken as the rear axle's. The wheel angle's error is the RMS above 3 m/s, with an understeer gradient fitted to each drive.",
    ["Drive", "Fixes", "Segments", "RMS, cm", "Worst, cm", "Wheel angle, °", "Time, ms"],
    rows,
  );
}
