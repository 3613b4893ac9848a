import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fixed, maxOf } from "../../host/base/numbers.js";
import { calibrateLog } from "../../host/calibration/calibrate.js";
import { readDriveLog } from "../../host/calibration/logs.js";
import { CAN_FILE, NMEA_FILE } from "../../host/ecu/recording/outputs.js";
import {
  calibrateCase,
  calibrationStints,
  type Judged,
  judgeRandomFile,
  recordDrive,
  trackWith,
  WRONG_CAR,
  WRONG_TRACTOR,
  type WrongFile,
} from "./calibration-cases.js";
import type { FieldResult } from "./field-cases.js";
import { GENESIS, GENESIS_DRIVES, readGenesis, yawRateErrorDegps } from "./genesis.js";
import { BMW, MultiBody } from "./multi-body.js";
import { hasShared, PYTHON } from "./shared.js";
import { type Cell, percent, printTable, timeMs } from "./table.js";

/** The fits were tuned on seeds below 100. */
const SEEDS = [201, 211, 221];
const FIRST_RANDOM_SEED = 1001;
const RANDOM_VEHICLES = 100;

const WRONG_BMW: WrongFile = {
  ...WRONG_CAR,
  name: "The multi-body BMW at 20 m/s, from the car preset's tyres",
  file: BMW,
  truth: BMW,
  conditions: {},
  plant: () => new MultiBody(),
};

function cellOf(results: readonly FieldResult[]): string {
  return results.map(({ errorCm, failure }) => `${fixed(errorCm, 1)}${failure ? " (let go)" : ""}`).join(", ");
}

export async function benchCalibration(): Promise<void> {
  const rows: Cell[][] = [];
  if (!existsSync(PYTHON)) console.log("\nSkipping the multi-body BMW: run scripts/setup.");
  for (const wrong of [WRONG_TRACTOR, WRONG_CAR, ...(existsSync(PYTHON) ? [WRONG_BMW] : [])]) {
    const [before, after]: FieldResult[][] = [[], []];
    for (const seed of SEEDS) {
      const { vehicle } = await calibrateCase(wrong, seed);
      before.push(await trackWith(wrong.file, wrong, seed));
      after.push(await trackWith(vehicle, wrong, seed));
    }
    rows.push([wrong.name, cellOf(before), cellOf(after)]);
  }
  printTable(
    "Calibrating",
    `The manual's drive, and then another with the old file and the new. RMS error in cm, on Node, for seeds ${SEEDS.join(", ")}.`,
    ["Vehicle", "Before", "After"],
    rows,
  );
}

export async function benchRandomFiles(): Promise<void> {
  const results: Judged[] = [];
  for (let i = 0; i < RANDOM_VEHICLES; i++) results.push(await judgeRandomFile(FIRST_RANDOM_SEED + i));
  const estimates = results.flatMap(({ estimates }) => estimates);
  const shareOf = (some: typeof estimates): Cell[] => [
    some.length,
    percent(some.filter(({ isWithin }) => isWithin).length / some.length, 1),
  ];
  const keys = [...new Set(estimates.map(({ key }) => key))];
  const mean = (of: "beforeCm" | "afterCm"): string =>
    fixed(results.reduce((sum, result) => sum + result[of], 0) / results.length, 1);
  printTable(
    "Random vehicles with wrong files",
    `Seeds ${FIRST_RANDOM_SEED} on. The mean error goes from ${mean("beforeCm")} to ${mean("afterCm")} cm. The worst change is ` +
      `${fixed(10 * maxOf(results, ({ beforeCm, afterCm }) => afterCm - beforeCm), 1)} mm. ` +
      `Fits that failed, or drives that did afterwards: ${results.filter(({ failure }) => failure).length}.`,
    ["Key", "Estimates", "Within two sigma"],
    [
      ...keys.map((key) => [key, ...shareOf(estimates.filter((estimate) => estimate.key === key))]),
      ["All", ...shareOf(estimates)],
    ],
  );
}

export function benchGenesis(): void {
  if (!hasShared("calibrating the Genesis")) return;
  const rows = GENESIS_DRIVES.map((name, index) => {
    const other = GENESIS_DRIVES[1 - index];
    const { vehicle, findings, failure } = calibrateLog(readGenesis(name).log, GENESIS);
    const changes = findings.flatMap(({ key, verdict, new: value }) =>
      verdict === "changed" ? `${key} ${value}` : [],
    );
    return [
      name,
      other,
      ...[GENESIS, vehicle].map((file) => fixed(yawRateErrorDegps(file, other), 2)),
      failure ?? changes.join(", "),
    ];
  });
  printTable(
    "Calibrating a real car",
    "The RMS error in °/s of the yaw rate that the file predicts from the wheel angle and the speed, above 2 m/s. The fit sees only positions and the wheel angle.",
    ["Calibrated on", "Judged on", "Before", "After", "Changed"],
    rows,
  );
}

export async function benchCalibrationTime(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "steerline-"));
  const wrong = { ...WRONG_TRACTOR, conditions: { steeringZeroRad: 0.02, steeringScale: 1.05 } };
  const rows: Cell[][] = [];
  for (const times of [1, 5, 10]) {
    const { drive } = await recordDrive(
      wrong,
      Array.from({ length: times }, () => calibrationStints(wrong.file)).flat(),
      1,
    );
    writeFileSync(join(folder, NMEA_FILE), drive.log.nmea.bytes());
    writeFileSync(join(folder, CAN_FILE), drive.log.can.bytes());
    const ms = timeMs(() => calibrateLog(readDriveLog(folder, wrong.file), wrong.file), 1);
    rows.push([fixed(drive.world.timeS / 60, 1), fixed(ms / 1000, 1)]);
  }
  rmSync(folder, { recursive: true });
  printTable("The time to calibrate", "From a capture's two logs, engaged throughout.", ["Minutes", "Seconds"], rows);
}
