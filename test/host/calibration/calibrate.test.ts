import { describe, expect, it } from "vitest";
import { calibrateLog } from "../../../host/calibration/calibrate.js";
import { logOfSteps } from "../../../host/calibration/logs.js";
import { readVehicle } from "../../../host/formats/vehicle/read.js";
import {
  calibrateCase,
  calibrationStints,
  judgeRandomFile,
  recordDrive,
  trackWith,
  valueOf,
  WRONG_TRACTOR,
} from "../../../scripts/bench/calibration-cases.js";
import { fieldTractor } from "../../../scripts/bench/field-cases.js";
import { GENESIS, readGenesis, yawRateErrorDegps } from "../../../scripts/bench/genesis.js";
import { describeWith } from "../../support/needs.js";

const DEG = Math.PI / 180;
const car = readVehicle();
const keysThatAre = ({ findings }, wanted) =>
  findings.filter(({ verdict }) => verdict === wanted).map(({ key }) => key);

/** From a drive by hand of a vehicle that is as its file says, but for the changes and the conditions. */
async function byHand(file, changes, conditions = {}, stints = calibrationStints(file)) {
  const wrong = { file, truth: { ...file, ...changes }, conditions: { mismatch: 0, ...conditions } };
  return logOfSteps((await recordDrive(wrong, stints, 301, true)).steps, file);
}

describe("calibrating", () => {
  it("finds what is wrong with a tractor, which then tracks within 3 cm", async () => {
    const { vehicle } = await calibrateCase(WRONG_TRACTOR, 301);
    const expected = [
      ["steering.sensor_zero_deg", 3, 0.15],
      ["steering.sensor_scale", 1.15, 0.04],
      // Half the track over the wheelbase, by Ackermann's geometry.
      ["steering.sensor_curve_per_rad", 0.84 / 2.6, 0.06],
      ["steering.play_deg", 0.6, 0.3],
      ["receiver.antenna_x_m", -0.1, 0.2],
      ["actuator.dead_time_s", 1.8 * 0.08, 0.04],
      ["steer_rate_radps", 0.45 / 1.8, 0.02],
    ];
    for (const [key, value, within] of expected)
      expect(Math.abs(valueOf(vehicle, key) - value), key).toBeLessThan(within);
    const { errorCm, failure } = await trackWith(vehicle, WRONG_TRACTOR, 302);
    expect([errorCm < 3, failure]).toEqual([true, undefined]);
  });

  it("is honest about random vehicles, and makes none worse", async () => {
    const results = [await judgeRandomFile(304), await judgeRandomFile(305), await judgeRandomFile(306)];
    const estimates = results.flatMap((result) => result.estimates);
    expect(estimates.length).toBeGreaterThan(20);
    expect(estimates.filter(({ isWithin }) => isWithin).length / estimates.length).toBeGreaterThan(0.85);
    for (const { beforeCm, afterCm, failure } of results)
      expect([afterCm < beforeCm + 0.3, failure]).toEqual([true, undefined]);
  });

  it("leaves a right file as it is", async () => {
    const calibration = calibrateLog(await byHand(car, {}), car);
    expect(keysThatAre(calibration, "changed")).toEqual([]);
    expect(keysThatAre(calibration, "confirmed")).toContain("steering.sensor_scale");
  });

  it("finds a sensor that is wired backwards", async () => {
    const { vehicle } = calibrateLog(await byHand(car, { steering: { sensor_scale: -1.1, sensor_zero_deg: -4 } }), car);
    expect(vehicle.steering.sensor_scale).toBeCloseTo(-1.1, 1);
    expect(vehicle.steering.sensor_zero_deg).toBeCloseTo(-4, 0);
  });

  it("finds the zeros of heading and roll on a slope", async () => {
    const file = fieldTractor(3);
    const conditions = { slopeRad: 4 * DEG, sentences: ["GGA", "RMC", "HDT"] };
    const receiver = { ...file.receiver, heading_offset_deg: 3, roll_zero_deg: -2 };
    const found = calibrateLog(await byHand(file, { receiver }, conditions), file).vehicle.receiver;
    expect(found.heading_offset_deg).toBeCloseTo(3, 0);
    expect(found.roll_zero_deg).toBeCloseTo(-2, 0);
  });
});

describe("a drive that shows little", () => {
  const steering = { sensor_zero_deg: 2, sensor_scale: 1.2 };

  it("gives only the zero if it is straight, and says what else to drive", async () => {
    const calibration = calibrateLog(await byHand(car, { steering }, {}, [[400, 0]]), car);
    expect(keysThatAre(calibration, "changed")).toEqual(["steering.sensor_zero_deg"]);
    expect(calibration.vehicle.steering.sensor_zero_deg).toBeCloseTo(2, 0);
    expect(calibration.findings.find(({ key }) => key === "steering.sensor_scale").advice).toMatch(/circle/);
  });

  it("gives nothing if it stands", async () => {
    const calibration = calibrateLog(await byHand(car, { steering }, { mostSpeedMps: 0 }), car);
    expect(keysThatAre(calibration, "not shown")).toHaveLength(calibration.findings.length);
    expect(calibration.vehicle).toEqual(car);
  });

  it("gives nothing if its fixes are poor, and says so", async () => {
    const calibration = calibrateLog(await byHand(car, { steering }, { fixQuality: 5, positionNoiseM: 0.3 }), car);
    expect(calibration.vehicle).toEqual(car);
    expect(calibration.warnings).toEqual([expect.stringContaining("100% of the fixes were not RTK fixed")]);
  });
});

describeWith(["shared"], "calibrating a real car", () => {
  it("on one drive predicts the other's yaw rate better", () => {
    const { vehicle } = calibrateLog(readGenesis("proving-ground").log, GENESIS);
    expect(yawRateErrorDegps(vehicle, "field-station")).toBeLessThan(0.7 * yawRateErrorDegps(GENESIS, "field-station"));
  });
});
