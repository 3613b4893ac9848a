// The bench's effects, against what physics says of them.
import { describe, expect, it } from "vitest";
import { rms } from "../../../host/base/numbers.js";
import { conditionsFrom, conditionsPresets, readConditions } from "../../../host/bench/conditions-file.js";
import { Body } from "../../../host/bench/world/body.js";
import { DEFAULT_CONDITIONS } from "../../../host/bench/world/conditions.js";
import { Ground } from "../../../host/bench/world/ground.js";
import { Rack } from "../../../host/bench/world/rack.js";
import { Suspension } from "../../../host/bench/world/suspension.js";
import { readVehicle } from "../../../host/formats/vehicle/read.js";
import { LAP, readJson, scratch, steerline } from "../../support/files.js";

const DEG = Math.PI / 180;
const car = readVehicle();
const given = (data) => ({ ...DEFAULT_CONDITIONS, delayFactor: 1, ...conditionsFrom(data) });

function settledRack(steering, ...demandsDeg) {
  const rack = new Rack(car, 0, given({ steering }), Infinity);
  demandsDeg.forEach((deg, index) => {
    rack.take({ kind: "angle", angleRad: deg * DEG }, 3 * index);
    for (let step = 0; step < 300; step++) rack.step(3 * index + step / 100, 0.01, undefined);
  });
  return rack;
}

describe("the bench", () => {
  it("crabs down a side slope by the tyres' compliance times gravity's part across it", () => {
    const body = new Body({ ...car, front_slip_rad_per_mps2: 0.007 }, { x: 0, y: 0, heading: 0 }, 1, 1);
    const ground = new Ground(given({ ground: { slope_deg: 5 } }), 1);
    ground.step(0, 0, body);
    [body.speedMps, body.pushMps2] = [2, ground.pushMps2];
    for (let step = 0; step < 2000; step++) body.step(0, 0, 0.005);
    expect(ground.tilt.rollRad).toBeCloseTo(5 * DEG, 6);
    expect(body.y / body.x).toBeCloseTo(-0.007 * 9.81 * Math.sin(5 * DEG), 3);
  });

  it("has rough ground of the RMS that was asked for", () => {
    const ground = new Ground(given({ ground: { rough_roll_deg: 2 } }), 1);
    const rolls = Array.from({ length: 20000 }, () => {
      ground.step(0, 0.1, { speedMps: 1, heading: 0 });
      return ground.tilt.rollRad / DEG;
    });
    expect(rms(rolls)).toBeCloseTo(2, 1);
  });

  it("rolls the body at its natural frequency", () => {
    const suspension = new Suspension(given({ body: { roll_hz: 1.7 } }), { rollRad: 0, pitchRad: 0 });
    const rolls = Array.from({ length: 1000 }, () => {
      suspension.step({ rollRad: 1, pitchRad: 0 }, 0, 0.001);
      return suspension.rollRad;
    });
    // With a damping ratio of 0.3, a step overshoots by 37% after half a damped period.
    expect(Math.max(...rolls)).toBeCloseTo(1.372, 2);
    expect(rolls.indexOf(Math.max(...rolls)) / 1000).toBeCloseTo(0.5 / 1.7 / Math.sqrt(0.91), 2);
  });

  it("leaves the wheels half the play behind the sensor, on either side", () => {
    expect(settledRack({ play_deg: 1 }, 5).angleRad / DEG).toBeCloseTo(4.5, 2);
    expect(settledRack({ play_deg: 1 }, 5, 4.2).angleRad / DEG).toBeCloseTo(4.5, 2);
    expect(settledRack({ play_deg: 1 }, 5, 2).angleRad / DEG).toBeCloseTo(2.5, 2);
  });

  it("stops a valve its dead band short", () => {
    expect(settledRack({ dead_band_deg: 2 }, 1.9).angleRad).toBe(0);
    expect(settledRack({ dead_band_deg: 2 }, -5).angleRad / DEG).toBeCloseTo(-3, 2);
  });

  it("points a kingpin's wheel square to the line from the turn's centre", () => {
    const radiusM = car.wheelbase_m / Math.tan(settledRack({ kingpin: "left" }, 20).angleRad);
    expect(Math.atan(car.wheelbase_m / (radiusM - 0.35 * car.width_m)) / DEG).toBeCloseTo(20, 2);
  });
});

describe("a conditions file", () => {
  it.each(conditionsPresets())("%s is read", (name) => expect(Object.keys(readConditions(name))).not.toEqual([]));

  it("reaches drive and suite", async () => {
    const file = scratch("slope.yaml", "ground: {camber_percent: 10}\nreceiver: {antenna_height_m: 1.5}\n");
    await steerline("drive", LAP, "--closed", "--distance", 60, "--conditions", file, "--out", scratch("drive"));
    expect(readJson(scratch("drive/summary.json")).crossTrackM.rms).toBeCloseTo(0.15, 1);
    const scenario = {
      name: "a",
      route: LAP,
      distance_m: 60,
      conditions: "slope.yaml",
      expect: { rms_cross_track_m: 0.1 },
    };
    const suite = scratch("suite.json", JSON.stringify({ scenarios: [scenario] }));
    expect((await steerline("suite", suite, "--out", scratch("suite"))).stdout).toMatch(/^FAIL/);
  });

  it.each([
    ["nowhere", /neither a file nor a preset/],
    [scratch("typo.yaml", "ground: {slope: 5}\n"), /unknown key "ground.slope"/],
    [scratch("fast.yaml", "receiver: {rate_hz: 50}\n"), /receiver.rate_hz: must be a number from 1 to 20/],
  ])("that is wrong is named: %#", async (file, message) => {
    const { code, stderr } = await steerline("drive", LAP, "--conditions", file, "--out", scratch("none"));
    expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
  });
});
