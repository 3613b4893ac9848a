// A motor on the steering wheel counts from wherever it was switched on, and on hydraulic steering its wheel creeps.
import { describe, expect, it } from "vitest";
import { Reason, State } from "../../assembly/boundary/status.js";
import { readVehicle } from "../../host/formats/vehicle/read.js";
import { prepare } from "../../host/planning/path/prepare.js";
import { driveWith, preparedLap, routeOf } from "../support/bench.js";
import { crossTrack } from "../support/judge.js";
import { eastward, Rig } from "../support/rig.js";
import { rewired, runWith } from "../support/wired.js";

/** Of the steering wheel, at the road wheels. */
const RAD_PER_DEG = Math.PI / 180 / 16;

describe("a Keya motor", () => {
  const lap = preparedLap("utility");

  it.each([
    [90, 0],
    [360, 0],
    [-360, 0],
    [0, 1],
    [360, -1],
    [-360, 1],
  ])("that is %i° off centre, and creeps by %i° a second, stays within 10 cm", async (degrees, creep) => {
    const conditions = { steeringZeroRad: degrees * RAD_PER_DEG, steeringCreepRadps: creep * RAD_PER_DEG };
    const { drive, path, summary } = await driveWith(lap, [], { ...conditions, seed: 1000 + degrees + creep });
    const { max } = crossTrack(path, true, drive.samples);
    const { stationM } = drive.samples.find(({ isEngaged }) => isEngaged);
    console.log(`${degrees}°, ${creep}°/s: engaged at ${stationM.toFixed(1)} m, ${(100 * max).toFixed(1)} cm at worst`);
    expect(summary.outcome).toBe("finished");
    expect(max).toBeLessThan(0.1);
  });

  it.each([6, 12])("learns its zero on a circle of %i m, where there is no straight", async (radiusM) => {
    const points = Array.from({ length: 60 }, (_, i) => (i * Math.PI) / 30).map((at) => [
      radiusM * Math.sin(at),
      -radiusM * Math.cos(at),
    ]);
    const circle = prepare(routeOf(points, 2, true), lap.vehicle);
    const { drive, path, summary } = await driveWith(circle, [], {
      steeringZeroRad: -360 * RAD_PER_DEG,
      distanceM: 100,
      seed: 77,
    });
    expect(summary.outcome).toBe("finished");
    expect(drive.samples.find(({ isEngaged }) => isEngaged).stationM).toBeLessThan(22);
    expect(crossTrack(path, true, drive.samples).max).toBeLessThan(0.1);
  });

  const heartbeat = (degrees, amps = "0000") => [`07000001#${degrees}0000${amps}0000`];

  it("does not engage until the vehicle has moved, whatever else is known", () => {
    const rig = new Rig({ ...readVehicle("utility"), min_engage_speed_mps: 0 });
    const feedback = () => [{ id: 0x87000001 | 0, data: Buffer.alloc(8) }];
    expect(rig.run(20, eastward(0), { sentences: ["GGA", "RMC", "HDT"], feedback }).Blocker).toBe(
      Reason.NoSteeringZero,
    );
  });

  it("learns its zero again after it has been silent", () => {
    const rig = new Rig(readVehicle("utility"));
    runWith(rig, 6, heartbeat("0168"));
    expect(rig.reports).toMatchObject({ State: State.Ready, Command: expect.closeTo(0, 1.7) });
    runWith(rig, 1, []);
    runWith(rig, 0.5, heartbeat("0000"));
    expect(rig.reports.Blocker).toBe(Reason.NoSteeringZero);
    runWith(rig, 6, heartbeat("0000"));
    expect(rig.reports).toMatchObject({ State: State.Ready, Command: expect.closeTo(0, 1.7) });
  });

  it("is followed through the end of its 16 bits", () => {
    const rig = new Rig(readVehicle("utility"));
    runWith(rig, 40, heartbeat("0000"));
    for (const degrees of ["4000", "7FFF", "8000", "C000", "FFFF"]) runWith(rig, 0.01, heartbeat(degrees));
    runWith(rig, 0.1, heartbeat("FFFF"));
    expect(rig.reports.Command).toBeGreaterThan(0.4);
  });

  it("is not overridden by one spike of current, but by two in a row", () => {
    const rig = new Rig(readVehicle("utility"));
    const after = (seconds, amps) => (runWith(rig, seconds, heartbeat("0000", amps), true), rig.reports.State);
    runWith(rig, 6, heartbeat("0000"));
    expect([after(0.1), after(0.01, "0030"), after(0.1), after(0.02, "FFF6")]).toEqual([2, 2, 2, 0]);
    expect(rig.reports.Reason).toBe(Reason.DriverOverride);
  });
});

describe("a motor from a DBC file with learn_zero", () => {
  it("stays within 10 cm when it is 20° off at the road wheels", async () => {
    const lap = preparedLap(rewired("odrive", {}, { learn_zero: true }));
    const { drive, path, summary } = await driveWith(lap, [], { steeringZeroRad: 0.35, distanceM: 300 });
    expect([summary.outcome, crossTrack(path, true, drive.samples).max < 0.1]).toEqual(["finished", true]);
  });
});
