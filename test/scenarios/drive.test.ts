import { describe, expect, it } from "vitest";
import { readRoute } from "../../host/formats/route/read.js";
import { presetNames, readVehicle } from "../../host/formats/vehicle/read.js";
import { prepare } from "../../host/planning/path/prepare.js";
import { DGPS, track, windingRoad } from "../../scripts/bench/tracking.js";
import { driveWith, preparedLap, routeOf } from "../support/bench.js";
import { CAR_OUTLINE, crossTrack, leastRoom } from "../support/judge.js";
import { describeWith, shared, sharedFiles } from "../support/needs.js";

const car = readVehicle();

async function expectCleanDrive(prepared, options = {}) {
  const { drive, path, summary } = await driveWith(prepared, [], options);
  const { rms, max } = crossTrack(path, prepared.route.isClosed, drive.samples);
  expect(summary.outcome).toBe("finished");
  expect(drive.samples.filter(({ isEngaged }) => isEngaged).at(0).stationM).toBeLessThan(6);
  expect(rms).toBeLessThan(0.05);
  expect(max).toBeLessThan(0.2);
  expect(summary.crossTrackM.rms).toBeCloseTo(rms, 2);
  return { samples: drive.samples, rms, max };
}

describe("the example lap", () => {
  const lap = preparedLap();

  it.each(presetNames())("is driven by the %s", (name) => expectCleanDrive(preparedLap(name)));

  it.each([
    ["GGA alone", { sentences: ["GGA"] }],
    ["VTG in place of RMC", { sentences: ["GGA", "VTG"] }],
    ["two antennas", { sentences: ["RMC", "VTG", "GGA", "HDT"] }],
    ["half the actuator's delay", { delayFactor: 0.5 }],
    ["half as much delay again", { delayFactor: 1.5 }],
    ["a steering sensor a degree off", { steeringZeroRad: 0.0175 }],
  ])("is driven with %s", (_, conditions) => expectCleanDrive(lap, conditions));

  // With so few fixes, one drive's error is anything from 3 to 9 cm.
  it("is driven with one fix a second", async () => {
    let sum = 0;
    for (const seed of [1, 2, 3]) {
      const { drive, path, summary } = await driveWith(lap, [], { fixRateHz: 1, seed });
      expect(summary.outcome).toBe("finished");
      sum += crossTrack(path, true, drive.samples).rms;
    }
    expect(sum / 3).toBeLessThan(0.055);
  });

  it("is driven with the engage switch on the board's pin", () =>
    expectCleanDrive(preparedLap("car", { engage_switch: "pin" })));

  it.each([2 ** 31, 2 ** 32])("is driven to the same bits when the clock passes %i", async (wrapUs) => {
    const logOf = async (clockStartUs) =>
      (await driveWith(lap, [], { clockStartUs, distanceM: 200 })).drive.log.can.bytes();
    expect((await logOf(wrapUs - 15e6)).equals(await logOf(0))).toBe(true);
  });

  it("is driven lap after lap", async () => {
    expect((await driveWith(lap, [], { distanceM: 2000 })).summary).toMatchObject({
      outcome: "finished",
      crossTrackM: { max: expect.closeTo(0, 0.5) },
    });
  });

  it("is advised speeds that keep to the lateral acceleration", async () => {
    const { summary } = await driveWith(preparedLap("car", { top_speed_mps: 20 }), []);
    expect(summary.outcome).toBe("finished");
    expect(summary.maxLateralAccelMps2).toBeGreaterThan(2.7);
    expect(summary.maxLateralAccelMps2).toBeLessThan(3.3);
  });
});

describe("a winding road, with the actuator's delay misjudged", () => {
  it.each([1, 3, 8.33, 20].flatMap((speed) => [0.5, 1.5].map((factor) => [speed, factor])))(
    "is followed without weaving at %f m/s and %f times the delay",
    async (speedMps, delayFactor) => {
      const road = windingRoad(speedMps);
      const [rtk, dgps] = [await track(road, { delayFactor }), await track(road, { ...DGPS, delayFactor })];
      expect(rtk.rmsM).toBeLessThan(0.03);
      expect(dgps.rmsM).toBeLessThan(DGPS.positionNoiseM);
      // Less than a passenger notices.
      expect(Math.max(rtk.weaveMps2, dgps.weaveMps2)).toBeLessThan(0.15);
    },
  );
});

describe("an open route", () => {
  it.each([1, 2, 3, 4])("ends in a stop at its last point (seed %i)", async (seed) => {
    const { samples } = await expectCleanDrive(
      prepare(
        routeOf(
          [
            [0, 0],
            [60, 0],
            [60, 40],
          ],
          3,
        ),
        car,
      ),
      { seed },
    );
    expect(samples.at(-1).speedMps).toBe(0);
    expect(Math.hypot(samples.at(-1).x - 60, samples.at(-1).y - 40)).toBeLessThan(0.35);
  });

  it("that doubles back too sharply is driven up to there and no further", async () => {
    const route = routeOf([
      [0, 0],
      [120, 0],
      [0, 0.5],
    ]);
    const { drive, summary, path } = await driveWith(prepare(route, car), []);
    expect(summary).toMatchObject({ outcome: "blocked", blockage: { stationM: 120 } });
    expect(summary.events.at(-1).reason).toBe("road blocked");
    expect(summary.distanceM).toBeGreaterThan(50);
    expect(path[0].x).toBeCloseTo(0, 2);
    expect(leastRoom(route, drive.samples, CAR_OUTLINE)).toBeGreaterThan(0.2);
  });
});

describeWith(["shared"], "real routes", () => {
  const tracks = sharedFiles("routes/tracks", ".csv").map((name) => [
    `tracks/${name}`,
    { closed: true, laneWidth: 3.5 },
  ]);
  const roads = sharedFiles("routes/roads", "").map((name) => [`roads/${name}`, { laneWidth: 7 }]);

  it.each([...tracks, ...roads])(
    "%s is driven within 5 cm RMS and 20 cm, with the body in the lane",
    async (file, options) => {
      const route = readRoute(shared("routes", file), options);
      const { samples, rms, max } = await expectCleanDrive(prepare(route, car));
      const room = leastRoom(route, samples, CAR_OUTLINE);
      console.log(
        `${file}: ${(100 * rms).toFixed(1)} cm RMS, ${(100 * max).toFixed(1)} cm worst, ${(100 * room).toFixed(0)} cm of room`,
      );
      expect(room).toBeGreaterThan(0);
    },
  );
});
