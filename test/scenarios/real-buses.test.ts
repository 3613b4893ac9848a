// Drives with the makers' own DBC files, and has cantools read every command back.
import { describe, expect, it } from "vitest";
import { packageFile } from "../../host/base/package-files.js";
import { stepsOf } from "../../host/ecu/recording/file.js";
import { placeMessages } from "../../host/formats/bus/placement.js";
import { readScene } from "../../host/formats/scene/read.js";
import { readVehicle } from "../../host/formats/vehicle/read.js";
import { prepare } from "../../host/planning/path/prepare.js";
import { driveWith, preparedLap, routeOf } from "../support/bench.js";
import { execute, LAP, scratch, steerline } from "../support/files.js";
import { describeWith, PYTHON, shared } from "../support/needs.js";
import { rewired } from "../support/wired.js";

const JUDGE = packageFile("test", "boards", "python", "judge_commands.py");
const [DEG, TURN] = [Math.PI / 180, 2 * Math.PI];
/** Commands go on every tick, so that some fall on ECU_TRACKING's. */
const real = (name) => () =>
  rewired(
    name,
    {},
    { file: shared("dbc", `${name}.dbc`), command: { ...readVehicle(name).actuator.command, period_ms: 10 } },
  );
const reported = (name) => () => readVehicle(shared("reports", name));

/** The supervisor's command at every tenth tick, from ECU_TRACKING, which no actuator's codec has a hand in. */
function meantBy({ log, world }) {
  const meant = new Map();
  for (const [tick, { sent }] of [...stepsOf("", { steps: log.steps.bytes() })].entries()) {
    for (const frame of sent)
      if (world.placement.usualIdOf(frame) === 0x202) meant.set(tick, frame.data.readInt16LE(6) / 1e4);
  }
  return meant;
}

describeWith(["shared", "python"], "cantools", () => {
  // With each: road-wheel radians per unit, the signal's step, and how many of the file's messages are in use.
  it.each([
    ["odrive", real("odrive"), TURN / 48, 1e-6, 6],
    ["cia402", () => readVehicle("cia402"), TURN / 160, 1 / 4096, 3],
    ["raptor", real("raptor"), DEG / 16.2, 0.1, 5],
    ["rivian", real("rivian"), DEG / 15.2, 0.1, 6],
    ["float_constant", reported("float-constant.yaml"), DEG / 15, 0.1, 2],
    ["plain_cia402", reported("cia402.yaml"), DEG / 15, 0.01, 2],
  ])("reads from each %s command what the ECU meant", async (kind, read, radPerUnit, step, used) => {
    const vehicle = read();
    const { drive, summary } = await driveWith(preparedLap(vehicle), ["driver-override@32"]);
    const log = scratch("can.log", drive.log.can.bytes());
    const { code, stdout, stderr } = await execute(PYTHON, [JUDGE, kind, vehicle.actuator.file, log]);
    expect([code, stderr]).toEqual([0, ""]);
    const { names, commands } = JSON.parse(stdout);
    expect(names).toHaveLength(used);

    const meant = meantBy(drive);
    const [engagedS, releasedS] = summary.events.slice(1).map(({ timeS }) => timeS);
    const steering = commands.filter(([, isOn]) => isOn);
    const errors = steering
      .filter(([tick]) => meant.has(tick))
      .map(([tick, , angle]) => angle * radPerUnit - meant.get(tick));
    expect(steering[0][0] / 100 - engagedS).toBeGreaterThanOrEqual(0);
    expect(steering[0][0] / 100 - engagedS).toBeLessThan(0.05);
    expect(Math.abs(steering.at(-1)[0] / 100 - releasedS)).toBeLessThan(0.025);
    expect(errors.length).toBeGreaterThan(200);
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan((step * radPerUnit) / 2 + 5.1e-5);
    expect(Math.max(...steering.map(([, , angle]) => Math.abs(angle * radPerUnit)))).toBeGreaterThan(0.03);
    expect(summary.crossTrackM.max).toBeLessThan(0.15);
  });
});

describeWith(["shared"], "real buses", () => {
  it("have no clash with the example files", () => {
    for (const name of ["odrive", "raptor", "rivian"]) expect(placeMessages(real(name)()).warnings).toEqual([]);
  });

  it("have their clashes named, and the ECU keeps off them", async () => {
    const vehicle = rewired("rivian", { bus: undefined }, { file: shared("dbc", "rivian.dbc") });
    const prepared = preparedLap(vehicle);
    const { drive, summary } = await driveWith(prepared, [], { distanceM: 40 });
    expect(prepared.warnings.map((warning) => /0x\w+ is \w+/.exec(warning)[0])).toEqual([
      "0x120 is ACM_lkaHbaCmd",
      "0x130 is RCM_IMU_LatAccYaw",
      "0x140 is RCM_IMU_LongAcc",
      "0x204 is RCM_ALR_Status",
    ]);
    expect(summary.outcome).toBe("finished");
    expect(drive.log.can.bytes().toString()).not.toMatch(/ (120|204)#/);
  });

  it.each([["pack"], ["drive", "--distance", 30]])("are warned of by %s", async (...command) => {
    const vehicle = shared("reports", "cia402.yaml");
    expect(
      await steerline(...command, LAP, "--closed", "--vehicle", vehicle, "--out", scratch(command[0])),
    ).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/ECU_POSE's identifier 0x201 is RPDO1.*bus.messages.ECU_POSE/),
    });
  });
});

describe("parking with no DRIVER_REQUEST", () => {
  const bay = readScene(packageFile("examples", "scenes", "bay-parking.json"));
  const aisle = routeOf(
    [
      [0, 0],
      [30, 0],
    ],
    3,
  );
  const onPin = { engage_switch: "pin", bus: { messages: { DRIVER_REQUEST: "off" } } };
  const open = { name: "open", obstacles: [], goal: { x: 24, y: -4, heading: 0, steerRad: 0 } };

  it.each([
    ["the vehicle's own button and gear", () => readVehicle("rivian")],
    ["a pin, and the tractor's own direction", () => rewired("tractor", onPin)],
  ])("works with %s", async (_, read) => {
    for (const seed of [1, 2, 3]) {
      const { summary, drive } = await driveWith(prepare({ ...aisle, scene: open }, read()), [], { seed });
      expect([summary.outcome, drive.samples.some(({ speedMps }) => speedMps < -0.2)]).toEqual(["finished", true]);
      expect(summary.parking.errorM).toBeLessThan(0.1);
    }
  });

  it("is refused with a pin and no gear, before the vehicle moves", async () => {
    const { summary, drive } = await driveWith(prepare({ ...aisle, scene: bay }, rewired("car", onPin)), []);
    expect([summary.outcome, summary.message]).toEqual(["refused", expect.stringMatching(/gear.*bus.gear/)]);
    expect(drive.samples.some(({ leg }) => leg > 0)).toBe(false);
  });
});
