import { describe, expect, it } from "vitest";
import { Avoidance } from "../../assembly/boundary/avoid.js";
import { CanId, Reason, State } from "../../assembly/boundary/status.js";
import { placed } from "../../host/base/geometry/plane.js";
import { decodeMessage } from "../../host/formats/can/protocol.js";
import { readVehicle } from "../../host/formats/vehicle/read.js";
import { prepare } from "../../host/planning/path/prepare.js";
import { driveWith, releaseOf, routeOf } from "../support/bench.js";
import { driveAmong, SETTINGS } from "../support/obstacle-drives.js";

const carAt = (x_m, y_m, more) => ({ x_m, y_m, length_m: 4.5, width_m: 1.8, from_s: 0.01, ...more });
const personAt = ({ x, y }, more) => ({ x_m: x, y_m: y, length_m: 0.6, width_m: 0.6, ...more });
const at = ({ samples }, seconds) => samples.find(({ timeS }) => timeS >= seconds);
const leastRoomM = ({ samples }) => Math.min(...samples.map(({ roomM }) => roomM));

/** The frames with an identifier in a drive's can.log, decoded, with the seconds since its first frame. */
function framesOf({ log }, wantedId) {
  const lines = [
    ...log.can
      .bytes()
      .toString()
      .matchAll(/\(([\d.]+)\) \w+ (\w+)#(\w+)/g),
  ];
  return lines
    .filter(([, , id]) => parseInt(id, 16) === wantedId)
    .map(([, time, , hex]) => ({
      timeS: time - lines[0][1],
      ...decodeMessage({ id: wantedId, data: Buffer.from(hex, "hex") }).signals,
    }));
}

const wide = SETTINGS.wide();

describe("a new obstacle", () => {
  const verges = Array.from({ length: 9 }, (_, i) => carAt(70 + 8 * i, i % 2 ? 7 : -7));

  // The car makes the ECU plan a detour from 10 s on, which with one slice to a tick takes about a second.
  it.each([1, 10].flatMap((slices) => [0, 0.1, 0.2, 0.5].map((laterS) => [laterS, slices])))(
    "lowers the advisory speed within 150 ms, %f s into a detour, with %i slices to a tick",
    async (laterS, slices) => {
      const wall = carAt(75, 0, { length_m: 1, width_m: 11, from_s: 10 + laterS });
      const obstacles = [wall, carAt(125, 0, { from_s: 10 }), ...verges];
      const { drive, reportedS } = await driveAmong(wide, obstacles, { slices, endS: 12 });
      const status = framesOf(drive, CanId.Status).filter(({ timeS }) => timeS >= reportedS[0]);
      expect(status[0].Speed).toBeGreaterThan(8);
      expect(at(drive, reportedS[0] - 0.05).advisoryMps).toBeGreaterThan(8);
      expect(status.find(({ AdvisorySpeed }) => AdvisorySpeed < 8).timeS - reportedS[0]).toBeLessThanOrEqual(0.15);
    },
  );
});

describe.each([
  ["a manoeuvre, in reverse", "bay", ({ leg, speedMps }) => leg > 0 && speedMps < -0.3],
  ["a manoeuvre, forwards", "yard", ({ leg, speedMps }) => leg > 0 && speedMps > 0.3],
  ["a taught path", "taught", ({ x }) => x > 60],
  ["a route's leg in reverse", "reversing", ({ speedMps }) => speedMps < -0.3],
])("%s", (_, setting, isWanted) => {
  it("stops for someone who steps into the swept ground, and goes on when they have gone", async () => {
    const prepared = SETTINGS[setting]();
    const clear = (await driveAmong(prepared, [])).drive;
    const stretch = clear.samples.filter(isWanted);
    const place = stretch[Math.floor(0.7 * stretch.length)];
    const until_s = place.timeS + 6;
    const { drive } = await driveAmong(prepared, [
      personAt(placed(place, { x: place.speedMps > 0 ? 3.6 : -0.9, y: 0 }), { from_s: stretch[0].timeS, until_s }),
    ]);
    // Noise in the reports lets it inch forward as it waits.
    expect(at(drive, until_s - 0.1)).toMatchObject({ speedMps: expect.closeTo(0, 1), isEngaged: true });
    expect(Math.abs(at(drive, until_s + 2).speedMps)).toBeGreaterThan(0.1);
    expect(drive.ending).toBe("finished");
    expect(leastRoomM(drive)).toBeGreaterThan(readVehicle().margin_m / 2);
  });
});

describe("a manoeuvre", async () => {
  const yard = SETTINGS.yard();
  const clear = (await driveAmong(yard, [])).drive;
  const parking = clear.samples.filter(({ leg }) => leg > 0);

  it("is planned round what already stands in its way", async () => {
    const { drive } = await driveAmong(yard, [personAt(parking[parking.length >> 1], { from_s: 0.01 })]);
    const [end, goal] = [drive.samples.at(-1), yard.route.scene.goal];
    expect(drive.ending).toBe("finished");
    expect(Math.hypot(end.x - goal.x, end.y - goal.y)).toBeLessThan(0.1);
    expect(leastRoomM(drive)).toBeGreaterThan(0.05);
  });

  it("waits short of a goal that someone stands on, and is not refused", async () => {
    const until_s = parking.at(-1).timeS + 3;
    const { drive } = await driveAmong(yard, [personAt(yard.route.scene.goal, { from_s: 0.01, until_s })]);
    expect([drive.ending, at(drive, until_s - 0.1).speedMps]).toEqual(["finished", 0]);
    expect(leastRoomM(drive)).toBeGreaterThan(0.3);
  });
});

describe("when the sensor is lost, the ECU", () => {
  const road = routeOf([0, 250].map((x) => [x, 0]));
  const plain = prepare(road, readVehicle());
  const requiring = prepare(road, { ...readVehicle(), obstacle_sensor: "required" });

  it("advises a stop within 450 ms, says why, steers until the vehicle stands, and then lets go", async () => {
    const { drive, summary } = await driveWith(plain, ["sensor-loss@12"]);
    const first = framesOf(drive, CanId.Status).find(({ timeS, AdvisorySpeed }) => timeS > 12 && AdvisorySpeed === 0);
    expect(first).toMatchObject({ State: State.Engaged, Blocker: Reason.SensorLost });
    expect(first.timeS).toBeLessThanOrEqual(12.45);
    expect(framesOf(drive, CanId.Avoidance).at(-1).Avoidance).toBe(Avoidance.Blind);
    expect([summary.outcome, releaseOf(summary).reason]).toEqual(["released", "sensor lost"]);
    expect(at(drive, releaseOf(summary).timeS - 1).speedMps).toBe(0);
  });

  it("goes on if it comes back", async () => {
    const { drive, summary } = await driveWith(plain, ["sensor-loss@12+4"]);
    expect([summary.outcome, at(drive, 16).speedMps]).toEqual(["finished", 0]);
  });

  it("rides out two missed scans", async () => {
    const { drive } = await driveWith(plain, ["sensor-loss@12+0.2"], { distanceM: 100 });
    expect(drive.samples.filter(({ timeS, advisoryMps }) => timeS > 11 && advisoryMps < 8)).toEqual([]);
  });

  it("keeps to its detour, and does not forget what it is passing", async () => {
    const faults = [{ kind: "sensor-loss", atS: 13.4 }];
    const { drive } = await driveAmong(wide, [carAt(85, 0)], { faults });
    expect([drive.ending, drive.log.reports.Obstacles]).toEqual(["released", 1]);
    expect(leastRoomM(drive)).toBeGreaterThan(0.2);
    expect(leastRoomM(drive)).toBeLessThan(1.5);
  });

  it("stops in a manoeuvre too", async () => {
    const bay = SETTINGS.bay();
    const atS = (await driveAmong(bay, [])).drive.samples.find(({ speedMps }) => speedMps < -0.5).timeS;
    const { drive } = await driveAmong(bay, [], { faults: [{ kind: "sensor-loss", atS, durationS: 3 }] });
    expect([drive.ending, at(drive, atS + 1).speedMps]).toEqual(["finished", 0]);
  });

  it("never engages if a required one was silent from the start, and does if none is required", async () => {
    const { drive, summary } = await driveWith(requiring, ["sensor-loss@0"]);
    expect([summary.outcome, drive.log.reports.Blocker]).toEqual(["never-engaged", Reason.SensorLost]);
    expect((await driveWith(requiring, [], { distanceM: 40 })).summary.outcome).toBe("finished");
    expect((await driveWith(plain, ["sensor-loss@0"], { distanceM: 40 })).summary.outcome).toBe("finished");
  });
});
