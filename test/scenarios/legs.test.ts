import { describe, expect, it } from "vitest";
import { Gear, Reason } from "../../assembly/boundary/status.js";
import { Drive } from "../../host/bench/drive.js";
import { driveInLockStep } from "../../host/bench/lock-step.js";
import { DEFAULT_CONDITIONS } from "../../host/bench/world/conditions.js";
import { Ecu } from "../../host/ecu/ecu.js";
import { decodeMessage } from "../../host/formats/can/protocol.js";
import { readRoute, routeFrom } from "../../host/formats/route/read.js";
import { readVehicle } from "../../host/formats/vehicle/read.js";
import { prepare } from "../../host/planning/path/prepare.js";
import { driveWith, releaseOf, routeOf } from "../support/bench.js";
import { checkCanLog } from "../support/can-checker.js";
import { readRows, scratch, steerline } from "../support/files.js";
import { driveFrom } from "../support/route-drive.js";

const [car, rover] = [readVehicle(), readVehicle("rover")];
const runsOf = (values) => values.filter((value, index) => value !== values[index - 1]);
const directionsOf = ({ samples }) => runsOf(samples.map(({ speedMps }) => Math.sign(speedMps)).filter(Boolean));
const pointsOf = (rows) => rows.map(([x_m, y_m, direction, speed_mps]) => ({ x_m, y_m, direction, speed_mps }));

describe("a route that reverses", () => {
  const TURN = pointsOf([
    [0, 0, 1],
    [8, 0, -1],
    [2, 3, 1],
    [10, 8, 1],
  ]);

  it("is driven from a manoeuvre's path to its goal, with the gear asked for at each cusp", async () => {
    const file = scratch("turn.csv");
    await steerline("maneuver", "--from", "0,0,0,0", "--to", "0,4.5,180,0", "--max-steer", 23, "--out", file);
    const { drive, summary } = await driveWith(prepare(readRoute(file), car), []);
    const log = drive.log.can.bytes().toString();
    const asked = [...log.matchAll(/ 205#(\w+)/g)].map(
      ([, hex]) => decodeMessage({ id: 0x205, data: Buffer.from(hex, "hex") }).signals.WantedGear,
    );
    const { x, y, heading } = drive.samples.at(-1);
    expect([summary.outcome, releaseOf(summary).reason]).toEqual(["finished", "route end"]);
    expect(directionsOf(drive)).toEqual(runsOf(readRows(file).map(({ direction }) => direction)));
    expect(runsOf(asked).filter(Boolean)).toEqual([Gear.Forward, Gear.Reverse, Gear.Forward]);
    expect(Math.hypot(x, y - 4.5)).toBeLessThan(0.08);
    expect(Math.cos(heading)).toBeLessThan(-0.999);
    expect(checkCanLog(log, car).breaches).toEqual([]);
  });

  it("is planned with one heading at each cusp, where its legs meet at an angle", () => {
    const { path, blockage } = prepare(routeFrom(TURN), rover);
    const cusps = path.flatMap((to, i) => (i > 0 && to.direction !== path[i - 1].direction ? [[path[i - 1], to]] : []));
    expect([blockage, cusps.length]).toEqual([undefined, 2]);
    cusps.forEach(([from, to], index) => {
      expect(Math.hypot(from.x - TURN[index + 1].x_m, from.y - TURN[index + 1].y_m)).toBeLessThan(0.01);
      expect(Math.hypot(to.x - from.x, to.y - from.y, to.heading - from.heading, to.s - from.s)).toBeLessThan(0.01);
    });
  });

  it.each([
    [0, [1, -1, 1]],
    [0.45, [-1, 1]],
  ])("is driven from %d of the way", async (share, directions) => {
    const { drive, summary, apartM } = await driveFrom(prepare(routeFrom(TURN), rover), { share });
    expect([summary.outcome, directionsOf(drive)]).toEqual(["finished", directions]);
    expect(apartM).toBeLessThan(0.01);
    expect(summary.crossTrackM.max).toBeLessThan(0.1);
  });

  it("keeps a long nose in the lane while it trails", async () => {
    const bend = pointsOf([
      [0, 0, -1],
      [25, 0, -1],
      [45, 20, -1],
    ]);
    const { drive, summary } = await driveWith(prepare(routeFrom(bend), car), []);
    expect([summary.outcome, directionsOf(drive)]).toEqual(["finished", [-1]]);
    expect(summary.minClearanceM).toBeGreaterThan(0.2);
    expect(Math.min(...drive.samples.map(({ speedMps }) => speedMps))).toBeGreaterThan(-1.51);
  });

  /** Drives 20 m on and back again, with a driver who does something else as well on every tick. */
  async function withDriver(meddle) {
    const { route, vehicle, path, image } = prepare(
      routeFrom(
        pointsOf([
          [0, 0, 1],
          [20, 0, -1],
          [0, 0, -1],
        ]),
      ),
      car,
    );
    const drive = new Drive({ route, vehicle, plan: path, conditions: DEFAULT_CONDITIONS });
    const { driver } = drive.world;
    const act = driver.act.bind(driver);
    driver.act = (...given) => {
      act(...given);
      if (driver.phase !== "driving") meddle(driver, drive.world.body);
    };
    await driveInLockStep(drive, new Ecu(image));
    return drive;
  }

  function backUp(driver, { x, speedMps }) {
    if (x > 6 && speedMps === 0) driver.gear = Gear.Reverse;
    if (x > 6) driver.accelMps2 = driver.gear === Gear.Reverse ? 1 : -2;
  }

  it.each([
    ["does not stop at the cusp", Reason.OffPath, (driver, { x }) => x > 19 && (driver.accelMps2 = 0)],
    ["races backwards", Reason.TooFast, (driver, { speedMps }) => speedMps < -1 && (driver.accelMps2 = 1)],
    ["backs up too soon", Reason.WrongWay, backUp],
  ])("is let go of if the driver %s", async (_, reason, meddle) =>
    expect(Reason[(await withDriver(meddle)).log.release.reason]).toBe(Reason[reason]),
  );

  it("advises no speed until the gear is in", async () => {
    const { ending, samples, world } = await withDriver((driver) => (driver.gear = Gear.Forward));
    expect([ending, world.ecu.WantedGear, world.ecu.AdvisorySpeed]).toEqual(["stalled", Gear.Reverse, 0]);
    expect(samples.at(-1)).toMatchObject({ x: expect.closeTo(20, 1), isEngaged: true });
  });

  it("is not driven if nothing tells the gear", async () => {
    const { ending, world } = await withDriver((driver) => (driver.gear = Gear.Unknown));
    expect([ending, world.ecu.Blocker]).toEqual(["never-engaged", Reason.NotInForwardGear]);
  });

  it("is refused as a lap, and where it would take a turn on the spot", () => {
    expect(() => routeFrom(TURN, { closed: true })).toThrow(/lap cannot change direction/);
    expect(() =>
      routeFrom(
        pointsOf([
          [0, 0, 1],
          [8, 0, -1],
          [16, 0, -1],
        ]),
      ),
    ).toThrow(/point 2.*turn on the spot/);
  });
});

describe("a route's speeds", () => {
  it.each([false, true])("cap the vehicle's where they hold, and only there (closed: %s)", async (closed) => {
    const ring = Array.from({ length: 36 }, (_, i) => [
      40 * Math.sin((i * Math.PI) / 18),
      40 - 40 * Math.cos((i * Math.PI) / 18),
      1,
      i === 12 || i === 13 ? 2 : undefined,
    ]);
    const { drive, summary } = await driveWith(prepare(routeFrom(pointsOf(ring), { closed }), car), [], {
      distanceM: closed ? 400 : undefined,
    });
    const fastest = (fromM, toM) =>
      Math.max(
        ...drive.samples
          .filter(({ stationM }) => stationM % 251 > fromM && stationM % 251 < toM)
          .map(({ speedMps }) => speedMps),
      );
    expect(summary.outcome).toBe("finished");
    // The points are 6.97 m apart.
    expect(fastest(83.7, 97.6)).toBeLessThan(2.05);
    expect(Math.min(fastest(20, 60), fastest(130, 200))).toBeGreaterThan(7);
  });
});

describe("a join", () => {
  // The left edge comes in after 8 m, and a join from 2 m takes 15.
  const narrowing = (leftM) => {
    const route = routeOf(
      [
        [0, 0],
        [8, 0],
        [9, 0],
        [80, 0],
      ],
      4,
    );
    route.points.slice(2).forEach((point) => (point.leftM = leftM));
    return prepare(route, { ...car, join_distance_m: 3 });
  };

  it.each([
    [2, 4, true],
    [-2, 1.3, true],
    [2, 1.3, false],
  ])("from %d m, with %d m of lane to the left further on, is begun: %s", async (startOffsetM, leftM, isBegun) => {
    const { drive } = await driveWith(narrowing(leftM), [], { startOffsetM, distanceM: 30 });
    const engaged = drive.samples.filter(({ isEngaged }) => isEngaged);
    expect(engaged.length > 0).toBe(isBegun);
    expect(engaged.filter(({ clearanceM }) => clearanceM < 0)).toEqual([]);
  });
});
