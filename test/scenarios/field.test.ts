import { describe, expect, it } from "vitest";
import { Reason, RollState } from "../../assembly/boundary/status.js";
import { readConditions } from "../../host/bench/conditions-file.js";
import { readVehicle } from "../../host/formats/vehicle/read.js";
import { readRecording, teach } from "../../host/planning/teach/teach.js";
import {
  bends,
  driveCase,
  FIELD_CASES,
  fieldTractor,
  passes,
  pathFor,
  PLAIN_CASES,
  WORN_TRACTOR,
} from "../../scripts/bench/field-cases.js";
import { driveWith, releaseOf } from "../support/bench.js";
import { scratch } from "../support/files.js";

const DEG = Math.PI / 180;
const onePass = (vehicle) => pathFor(vehicle, [[100, 0]]);
const meanOf = (samples, of) => samples.reduce((sum, sample) => sum + of(sample), 0) / samples.length;

describe("on real ground and with worn steering", () => {
  // A single drive's error is mostly the receiver's wander, so the limits are for the mean of two.
  it.each(FIELD_CASES)("$name: within $limitCm cm, with no release", async (field) => {
    const results = [await driveCase(field, 101), await driveCase(field, 102)];
    expect(results.map(({ failure }) => failure)).toEqual([undefined, undefined]);
    expect(meanOf(results, ({ errorCm }) => errorCm)).toBeLessThan(field.limitCm);
    if (field === WORN_TRACTOR || PLAIN_CASES.includes(field))
      expect(meanOf(results, ({ outside }) => outside)).toBeLessThan(0.1);
  });

  // What the first release's wheels did on a straight, with these seeds.
  it.each([
    ["tractor", fieldTractor(), 200, 0.64],
    ["car", readVehicle(), 600, 0.68],
  ])(
    "the %s's wheel is at most 1.3 times as busy on a flat straight",
    async (name, vehicle, lengthM, releasedDegps) => {
      const field = { name, prepared: () => pathFor(vehicle, [[lengthM, 0]]), conditions: {} };
      const results = [await driveCase(field, 1), await driveCase(field, 2)];
      expect(meanOf(results, ({ activityDegps }) => activityDegps)).toBeLessThan(1.3 * releasedDegps);
    },
  );

  it.each([
    [15, 120, { deadBandRad: 0.4 * DEG, playRad: 0.2 * DEG }],
    [20, 200, { playRad: 0.5 * DEG }],
  ])("lost motion does not make a car weave ever wider at %i m/s", async (speedMps, radiusM, conditions) => {
    const prepared = () => pathFor({ ...readVehicle(), top_speed_mps: speedMps }, bends(speedMps, radiusM));
    const { errorCm, failure } = await driveCase({ prepared, conditions }, 101);
    expect([errorCm < 12, failure]).toEqual([true, undefined]);
  });

  it("follows a path that was made for a faster actuator, more slowly", async () => {
    const prepared = pathFor({ ...fieldTractor(), steer_rate_radps: 0.25 }, passes(20, 8));
    const { summary } = await driveWith(prepared, []);
    expect(prepared.warnings).toEqual([expect.stringContaining("advised to slow down")]);
    expect([summary.outcome, summary.crossTrackM.max < 0.08]).toEqual(["finished", true]);
    expect(() => pathFor({ ...fieldTractor(), steer_rate_radps: 0.15 }, passes(20, 8))).toThrow(/changes faster/);
  });

  it("takes a tractor's own speed while there are no fixes", async () => {
    const { drive } = await driveWith(onePass(readVehicle("tractor")), ["gps-loss@10"]);
    expect([drive.ending, drive.world.body.speedMps]).toEqual(["released", 0]);
    expect(Math.abs(drive.log.reports.Speed)).toBeLessThan(0.3);
  });

  it("learns the steering's faults, and says so", async () => {
    const conditions = { steeringZeroRad: 2 * DEG, steeringScale: 1.1, playRad: DEG };
    const { estimate } = (await driveWith(pathFor(fieldTractor(), passes(40, 8)), [], conditions)).drive.samples.at(
      -100,
    );
    expect(estimate.zeroRad / DEG).toBeCloseTo(2, 0);
    expect(Math.abs(estimate.gain - 1 / 1.1)).toBeLessThan(0.04);
    expect(Math.abs(estimate.playRad / DEG - 1)).toBeLessThan(0.4);
  });

  it("slows down where worn steering needs more angle than the supervisor allows", async () => {
    const tractor = { ...fieldTractor(3), top_speed_mps: 4 };
    const { summary } = await driveWith(pathFor(tractor, passes(40, 8)), [], readConditions("field"));
    expect(summary.outcome).toBe("finished");
    expect(summary.crossTrackM.max).toBeLessThan(0.45);
  });
});

describe("roll", () => {
  const slope = { slopeRad: 5 * DEG, antennaHeightM: 3 };
  const offsetOf = ({ drive }) => meanOf(drive.samples.slice(500), ({ y }) => y);
  const mounted = (receiver) => ({ ...fieldTractor(3), receiver: { ...fieldTractor(3).receiver, ...receiver } });

  it("costs the antenna's height times the slope's sine, if it is not measured", async () => {
    expect(offsetOf(await driveWith(onePass(fieldTractor()), [], slope))).toBeCloseTo(3 * Math.sin(5 * DEG), 1);
  });

  it.each([
    ["PAOGI", { sentences: ["PAOGI"] }],
    ["PANDA", { sentences: ["PANDA"] }],
    ["PASHR at 20 Hz", { sentences: ["GGA", "RMC", "GST", "PASHR"], fixRateHz: 20 }],
    ["HPR", { sentences: ["GGA", "VTG", "HPR"] }, { heading_offset_deg: 90 }],
    ["KSXT", { sentences: ["KSXT"] }, { heading_offset_deg: -90 }],
    ["RELPOSNED", { sentences: ["RELPOSNED", "GGA", "VTG"] }, { heading_offset_deg: -90 }],
    ["SSI2 and ARI, upside down", { inertial: ["SSI2", "ARI"] }, { roll_sign: -1, yaw_sign: -1, roll_zero_deg: 4 }],
    ["SSI2 with GNS at 2 Hz", { sentences: ["GNS"], fixRateHz: 2 }],
  ])("is taken out with %s", async (_, conditions, receiver = {}) => {
    const result = await driveWith(onePass(mounted(receiver)), [], { ...slope, roughRollRad: DEG, ...conditions });
    expect(result.summary.outcome).toBe("finished");
    expect(Math.abs(offsetOf(result))).toBeLessThan(0.035);
  });

  it.each([[["PAOGI"]], [["GGA", "PASHR"]], [["KSXT"], { heading_offset_deg: -90 }]])(
    "is taken out of a drive that is taught from %s",
    async (sentences, receiver = {}) => {
      const vehicle = mounted(receiver);
      const { drive } = await driveWith(pathFor(vehicle, [[40, 0]]), [], { ...slope, sentences });
      const recording = readRecording(scratch("slope.nmea", drive.log.nmea.bytes()));
      const [{ rows }] = teach(recording, vehicle).stretches;
      const onBench = (row) => drive.setup.route.projection.toPlane(recording.route.projection.toEarth(row));
      expect(Math.abs(meanOf(rows, (row) => onBench(row).y))).toBeLessThan(0.04);
    },
  );

  it("that stops is reported, ridden through for a while, and then handed over", async () => {
    const { summary, drive } = await driveWith(onePass(fieldTractor(3)), ["roll-loss@10+2", "roll-loss@20"], slope);
    const warning = summary.events.find(({ state }) => state === "handover");
    expect(warning.reason).toBe("no roll");
    expect(warning.timeS).toBeGreaterThan(25);
    expect(releaseOf(summary).timeS).toBeGreaterThan(warning.timeS + 0.4);
    expect(drive.log.reports.RollState).toBe(RollState.Lost);
  });

  it("that never comes keeps a high antenna from engaging, but not a low one", async () => {
    const high = await driveWith(onePass(fieldTractor(3)), [], { inertial: [] });
    expect([high.summary.outcome, high.drive.log.reports.Blocker]).toEqual(["never-engaged", Reason.NoRoll]);
    expect((await driveWith(onePass(fieldTractor(0.5)), [], { inertial: [] })).summary.outcome).toBe("finished");
  });
});

describe("a sensor that disagrees", () => {
  const field = pathFor(fieldTractor(3), passes(30, 8));

  it.each([90, 180])("two antennas %i° off are dropped", async (deg) => {
    const { summary } = await driveWith(field, [], { sentences: ["GGA", "RMC", "HDT"], headingErrorRad: deg * DEG });
    expect(summary.outcome).toBe("finished");
    expect(summary.crossTrackM.rms).toBeLessThan(0.03);
  });

  it("a gyro that is upside down is never used", async () => {
    const flipped = { ...field, vehicle: { ...field.vehicle, receiver: { ...field.vehicle.receiver, yaw_sign: -1 } } };
    const { summary } = await driveWith(flipped, [], { inertial: ["SSI2", "ARI"] });
    expect(summary.outcome).toBe("finished");
    expect(summary.crossTrackM.rms).toBeLessThan(0.03);
  });

  it("but a sound gyro is, and narrows the error", async () => {
    const errorOf = async (inertial) => {
      const { drive } = await driveWith(field, [], { inertial, playRad: 2 * DEG, sentences: ["GGA"], fixRateHz: 2 });
      return meanOf(drive.samples.slice(1500, -200), ({ estimate }) => estimate.errorM);
    };
    expect(await errorOf(["SSI2", "ARI"])).toBeLessThan(await errorOf(["SSI2"]));
  });
});
