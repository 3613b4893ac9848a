import { describe, expect, it } from "vitest";
import { ManeuverPhase } from "../../assembly/boundary/maneuver.js";
import { Gear, Reason, State } from "../../assembly/boundary/status.js";
import { packageFile } from "../../host/base/package-files.js";
import { Drive } from "../../host/bench/drive.js";
import { driveInLockStep } from "../../host/bench/lock-step.js";
import { DEFAULT_CONDITIONS } from "../../host/bench/world/conditions.js";
import { statusLine } from "../../host/commands/monitor.js";
import { Ecu } from "../../host/ecu/ecu.js";
import { encodeMessage } from "../../host/formats/can/protocol.js";
import { readScene } from "../../host/formats/scene/read.js";
import { readVehicle } from "../../host/formats/vehicle/read.js";
import { prepare } from "../../host/planning/path/prepare.js";
import { driveWith, routeOf } from "../support/bench.js";
import { checkCanLog } from "../support/can-checker.js";
import { roomAmongPolygons } from "../support/judge.js";

const DEG = Math.PI / 180;
const AISLE = [
  [0, 0],
  [30, 0],
];
const example = (name) => readScene(packageFile("examples", "scenes", `${name}.json`));
const inScene = (scene, vehicle = readVehicle("car")) => prepare({ ...routeOf(AISLE, 3), scene }, vehicle);
const openGround = (x, y, heading) => ({ name: "open", obstacles: [], goal: { x, y, heading, steerRad: 0 } });
const square = (x, y, side) => [0, 1, 3, 2].map((i) => ({ x: x + side * (i & 1), y: y + side * (i >> 1) }));
const reasonsOf = ({ log }) =>
  log.changes.filter(({ state }) => state === State.Standby).map(({ reason }) => Reason[reason]);

/** Parks in the bay, and lets `meddle` at the world before every tick of the manoeuvre. */
async function meddled(meddle) {
  const { route, vehicle, path, image } = inScene(example("bay-parking"));
  const drive = new Drive({ route, vehicle, plan: path, conditions: DEFAULT_CONDITIONS });
  const frames = drive.world.canFrames.bind(drive.world);
  drive.world.canFrames = () =>
    drive.spansBeforeGoal === undefined ? frames() : (meddle(drive.world, frames) ?? frames());
  await driveInLockStep(drive, new Ecu(image));
  return drive;
}

const SEEDS = process.env.STEERLINE_CAMPAIGN ? 100 : 20;

describe("parking on the bench", () => {
  it.each(["parallel-parking", "bay-parking"])(
    "%s ends within 5 cm and 1.5° for 95% of the seeds, touching nothing",
    async (name) => {
      const prepared = inScene(example(name));
      const { goal, obstacles } = prepared.route.scene;
      let [good, worstM, worstDeg, leastRoomM] = [0, 0, 0, Infinity];
      for (let seed = 1; seed <= SEEDS; seed++) {
        const { drive, summary } = await driveWith(prepared, [], { seed });
        const { x, y, heading } = drive.samples.at(-1);
        const [errorM, errorDeg] = [Math.hypot(x - goal.x, y - goal.y), Math.abs(heading - goal.heading) / DEG];
        expect([seed, summary.outcome]).toEqual([seed, "finished"]);
        if (errorM <= 0.05 && errorDeg <= 1.5) good++;
        [worstM, worstDeg] = [Math.max(worstM, errorM), Math.max(worstDeg, errorDeg)];
        leastRoomM = Math.min(
          leastRoomM,
          roomAmongPolygons(
            obstacles,
            drive.samples.filter(({ leg }, i) => leg > 0 && i % 10 === 0),
          ),
        );
      }
      console.log(
        `${name}: ${good} of ${SEEDS}; worst ${(100 * worstM).toFixed(1)} cm, ${worstDeg.toFixed(1)}°; ${(100 * leastRoomM).toFixed(0)} cm of room`,
      );
      expect(good).toBeGreaterThanOrEqual(0.95 * SEEDS);
      expect(leastRoomM).toBeGreaterThan(0.05);
    },
  );

  it.each(["car", "shuttle", "tractor", "utility", "rover"])(
    "turns the %s on a headland, within the limits",
    async (name) => {
      const vehicle = readVehicle(name);
      const { drive, summary } = await driveWith(
        inScene(openGround(29, vehicle.min_radius_m / 2, Math.PI), vehicle),
        [],
      );
      expect(summary).toMatchObject({ outcome: "finished", parking: { phase: "arrived" } });
      expect(summary.parking.errorM).toBeLessThan(0.08);
      expect(drive.samples.some(({ speedMps }) => speedMps < -0.2)).toBe(true);
      expect(checkCanLog(drive.log.can.bytes().toString(), vehicle).breaches).toEqual([]);
    },
  );

  it.each([
    [70, 4],
    [-10, -4],
  ])("follows a single sweep to %d, %d", async (x, y) => {
    const { summary } = await driveWith(inScene(openGround(x, y, 0)), []);
    expect(summary.parking).toMatchObject({ phase: "arrived", legs: 1, errorM: expect.closeTo(0, 1) });
  });

  it("leaves out the obstacles that are far away, and refuses when too many are near", async () => {
    const crowded = (x) => ({
      ...openGround(20, 0, 0),
      obstacles: Array.from({ length: 40 }, (_, i) => square(x + i / 2, 9, 0.3)),
    });
    expect((await driveWith(inScene(crowded(200)), [])).summary.outcome).toBe("finished");
    expect((await driveWith(inScene(crowded(20)), [])).summary).toMatchObject({
      outcome: "refused",
      parking: { outcome: "too many edges" },
    });
  });

  it("does not engage on a goal that it has refused", async () => {
    const { summary, drive } = await driveWith(inScene({ ...openGround(20, 8, 0), obstacles: [square(21, 8, 1)] }), []);
    expect(summary).toMatchObject({ outcome: "refused", parking: { outcome: "goal blocked" } });
    expect(drive.world.ecu.Blocker).toBe(Reason.GoalRefused);
    expect(statusLine(drive.world.ecu)).toContain("manoeuvre refused (goal blocked)");
  });

  it("reports a collision on the route, which only a driver who does not look has", async () => {
    const boxed = inScene({ name: "box", obstacles: [square(15, 0, 1)] });
    expect((await driveWith(boxed, [], { motorist: "inattentive" })).summary.outcome).toBe("collided");
    expect((await driveWith(boxed, [])).summary.obstacles.minRoomM).toBeGreaterThan(0.15);
  });

  it.each([
    ["gps-loss", "NoFix"],
    ["gps-jump", "PositionJump"],
    ["can-loss", "FeedbackLost"],
    ["driver-override", "DriverOverride"],
  ])("stops for %s, touching nothing", async (fault, reason) => {
    const { drive, summary } = await driveWith(inScene(example("parallel-parking")), [`${fault}@25`]);
    const reaction = drive.log.changes.find(({ timeS }) => timeS >= 25);
    expect([summary.outcome, Reason[reaction.reason]]).toEqual(["released", reason]);
  });
});

describe("braking to a stop at a route's end", () => {
  it.each([19, 72])("is not taken for rolling back (seed %i)", async (seed) => {
    expect(reasonsOf((await driveWith(inScene(undefined), [], { seed })).drive)).toEqual(["RouteEnd"]);
  });
});

describe("a manoeuvre", () => {
  it("advises no speed until the gear is the one it asked for", async () => {
    let advised = 0;
    const drive = await meddled(({ driver, ecu }) => {
      driver.shift = () => undefined;
      if (ecu.WantedGear === Gear.Reverse) advised += ecu.AdvisorySpeed;
    });
    expect([drive.ending, drive.world.ecu.WantedGear, advised]).toEqual(["stalled", Gear.Reverse, 0]);
  });

  it("lets go if the vehicle sets off the wrong way", async () => {
    const drive = await meddled(({ driver, ecu }) => {
      if (ecu.WantedGear === Gear.Reverse) Object.defineProperty(driver, "direction", { value: 1 });
    });
    expect(reasonsOf(drive)).toEqual(["RouteEnd", "WrongWay"]);
  });

  it("lets go if the vehicle goes much faster than advised", async () => {
    const drive = await meddled(({ ecu, body }) => {
      if (ecu.Phase === ManeuverPhase.Driving && ecu.State === State.Engaged) body.speedMps *= 1.03;
    });
    expect(reasonsOf(drive)).toEqual(["RouteEnd", "TooFast"]);
  });

  it("lets go if the vehicle runs past a cusp", async () => {
    const drive = await meddled(({ ecu, body }) => {
      if (ecu.Phase === ManeuverPhase.Stopping && ecu.State === State.Engaged)
        body.speedMps = ecu.WantedGear === Gear.Reverse ? -0.3 : 0.3;
    });
    expect(reasonsOf(drive)).toEqual(["RouteEnd", "OffPath"]);
  });

  it("lets go when its goal is withdrawn, and does not fall back on the route", async () => {
    const drive = await meddled(({ ecu, driver }, frames) => {
      if (ecu.Phase !== ManeuverPhase.Driving) return undefined;
      driver.parking.send = () => [];
      return [...frames(), encodeMessage("GOAL_X", 1, {}), encodeMessage("GOAL_Y", 1, { Set: 0 })];
    });
    expect(drive.world.ecu).toMatchObject({
      State: State.Standby,
      Phase: ManeuverPhase.Abandoned,
      Blocker: Reason.NoPath,
    });
  });

  it("gives way to the route again when its goal is withdrawn before it has begun", async () => {
    const drive = await meddled(({ ecu, driver }, frames) => {
      if (ecu.Phase !== ManeuverPhase.Waiting) return undefined;
      driver.parking.send = () => [];
      return [...frames(), encodeMessage("GOAL_X", 1, {}), encodeMessage("GOAL_Y", 1, { Set: 0 })];
    });
    expect(drive.world.ecu).toMatchObject({ Phase: ManeuverPhase.Idle, HasPath: 1, Station: expect.closeTo(30, 0) });
    expect(drive.log.spans.length).toBeGreaterThan(drive.spansBeforeGoal);
  });

  it.each([
    ["a bad CRC", ([x, y]) => [x, { ...y, data: Buffer.from(y.data).fill(7, 4, 5) }]],
    ["halves of two goals", ([x]) => [x, encodeMessage("GOAL_Y", 1, { Set: 1 })]],
    ["only its second half", ([, y]) => [y]],
  ])("is not begun by a goal with %s", async (_, spoil) => {
    const drive = await meddled((_world, frames) => {
      const all = frames();
      const pair = all.filter(({ id }) => id >> 1 === 0x130 >> 1);
      return pair.length > 0 ? [...all.filter((frame) => !pair.includes(frame)), ...spoil(pair)] : all;
    });
    expect(drive.world.ecu.Phase).toBe(ManeuverPhase.Idle);
  });
});

describe("engaging beside the route", () => {
  const field = (changes) =>
    prepare(
      routeOf(
        [
          [0, 0],
          [150, 0],
        ],
        6,
      ),
      { ...readVehicle("car"), ...changes },
    );

  it.each([0.8, -3])("joins it smoothly from %d m, without overshoot", async (startOffsetM) => {
    const { drive, summary } = await driveWith(field({ join_distance_m: 3 }), [], { startOffsetM });
    const engaged = drive.samples.filter(({ isEngaged }) => isEngaged);
    const aside = engaged.map(({ y }) => y * Math.sign(startOffsetM));
    expect([summary.outcome, aside[0], aside.at(-1)]).toEqual([
      "finished",
      expect.closeTo(Math.abs(startOffsetM), 1),
      expect.closeTo(0, 1),
    ]);
    expect(Math.min(...aside)).toBeGreaterThan(-0.06);
    expect(summary.maxLateralAccelMps2).toBeLessThan(0.6);
    expect(Math.max(...engaged.map(({ steerRad }) => Math.abs(steerRad)))).toBeLessThan(10 * DEG);
  });

  it("is refused beyond the vehicle's join distance", async () => {
    const { summary, drive } = await driveWith(field({ join_distance_m: 1 }), [], { startOffsetM: 2.2 });
    expect(summary.events).toEqual([]);
    expect(drive.samples.length).toBeGreaterThan(1000);
  });
});
