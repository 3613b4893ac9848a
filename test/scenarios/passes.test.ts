import { describe, expect, it } from "vitest";
import { Header, ImageState } from "../../assembly/boundary/image.js";
import { State } from "../../assembly/boundary/status.js";
import { rms } from "../../host/base/numbers.js";
import { readConditions } from "../../host/bench/conditions-file.js";
import { Drive } from "../../host/bench/drive.js";
import { driveInLockStep } from "../../host/bench/lock-step.js";
import { overPasses } from "../../host/bench/passes.js";
import { runBench } from "../../host/bench/run.js";
import { DEFAULT_CONDITIONS } from "../../host/bench/world/conditions.js";
import { seal } from "../../host/ecu/image/pack.js";
import { withTarget } from "../../host/ecu/targets/open.js";
import { encodeMessage } from "../../host/formats/can/protocol.js";
import { routeFrom } from "../../host/formats/route/read.js";
import { sceneFrom } from "../../host/formats/scene/read.js";
import { readVehicle } from "../../host/formats/vehicle/read.js";
import { prepare } from "../../host/planning/path/prepare.js";
import { fieldTractor } from "../../scripts/bench/field-cases.js";
import { metres } from "../support/fields.js";
import { Rig, straightWheels } from "../support/rig.js";

const vehicle = fieldTractor();
const EAST = routeFrom(
  metres([
    [0, 0],
    [80, 0],
  ]),
);
/** A quarter of a circle of 40 m, to the left about (0, 40). */
const ARC = routeFrom(
  metres(Array.from({ length: 127 }, (_, step) => [40 * Math.sin(step / 80), 40 - 40 * Math.cos(step / 80)])),
);
const straight = prepare(EAST, vehicle, { passes: 6 });

const along = (x, y, heading) => (t) => ({
  x: x + 2 * t * Math.cos(heading),
  y: y + 2 * t * Math.sin(heading),
  heading,
  speed: 2,
});
const rigFor = ({ vehicle, route, image }) => new Rig(vehicle, route, image);
const engaging = { controls: (t) => ({ Gear: 1, Engage: Number(t > 4) }) };

describe("the ECU, on passes", () => {
  it.each([
    ["beside the line", 10, 6.2, 0, 1, 0.2],
    ["facing the other way", 70, -11.9, Math.PI, -2, -0.1],
    ["100 passes off", 10, 600.05, 0, 100, 0.05],
    ["1.5 km past the line's end", 1580, -600, Math.PI, -100, 0],
    ["before its start, between two passes", -300, 8.5, 0, 1, 2.5],
  ])("is ready %s", (_, x, y, heading, Pass, offsetM) => {
    const reports = rigFor(straight).run(4, along(x, y, heading));
    expect(reports).toMatchObject({ State: State.Ready, HasPass: 1, Pass, IsAgainst: Number(heading > 0), Working: 0 });
    expect(Math.abs(reports.CrossTrack - offsetM)).toBeLessThan(0.01);
  });

  it("takes the nearest pass while the driver steers, and keeps its own while it does", () => {
    const narrow = prepare(EAST, vehicle, { passes: 0.5 });
    const drifting = (t) => along(0, 0, 0.02)(t);
    expect(rigFor(narrow).run(9, drifting).Pass).toBe(1);
    // The wheels follow each command, and the vehicle does not.
    const rig = rigFor(narrow);
    const feedback = (tick) => [encodeMessage("STEER_FEEDBACK", tick, { TorqueValid: 1, Angle: rig.reports.Angle })];
    const reports = rig.run(7.5, drifting, { ...engaging, feedback });
    expect(reports).toMatchObject({ State: State.Engaged, Pass: 0, Working: 1 });
    expect(reports.CrossTrack).toBeGreaterThan(0.27);
  });

  it("ignores a nudge with a wrong CRC, and holds one to half a width", () => {
    const nudged = (Nudge, flip) => {
      const frame = encodeMessage("FIELD_NUDGE", 0, { Nudge });
      frame.data[0] ^= flip;
      return rigFor(straight).run(4, along(0, 1, 0), { feedback: (tick) => [...straightWheels(tick), frame] });
    };
    expect(nudged(0.4, 0)).toMatchObject({ Nudge: 0.4, CrossTrack: expect.closeTo(0.6, 1) });
    expect(nudged(0.4, 1).Nudge).toBe(0);
    expect(nudged(20, 0).Nudge).toBe(3);
  });

  it("says nothing of fields on a plain route", () => {
    const rig = rigFor(prepare(EAST, vehicle));
    rig.run(2, along(0, 0, 0));
    expect(rig.sent.filter((frame) => frame.startsWith("208#"))).toEqual([]);
  });

  it("refuses an image whose lines point outside it", () => {
    const image = Buffer.from(straight.image);
    image.writeInt32LE(image.length, image.readInt32LE(Header.PassLinesAt));
    expect(rigFor({ ...straight, image: seal(image) }).run(1, along(0, 0, 0)).Image).toBe(ImageState.BadSetting);
  });
});

describe("a drive over passes", () => {
  it.each([
    ["the flat bench", vehicle, {}, 0.025],
    ["the worn tractor with roll", fieldTractor(3), readConditions("field"), 0.05],
  ])("meets from pass to pass on %s, 100 passes from the line", async (_, own, conditions, limitM) => {
    const { summary, drive } = await runBench(
      prepare(
        routeFrom(
          metres([
            [0, 0],
            [200, 0],
          ]),
        ),
        own,
        { passes: 6 },
      ),
      { ...conditions, firstPass: 100 },
    );
    expect(summary).toMatchObject({ outcome: "finished", passes: { driven: [100, 101, 102, 103] } });
    expect(summary.passes.passToPassM.rms).toBeLessThan(limitM);
    const engaged = drive.samples.filter(({ isEngaged, x }) => isEngaged && x > 0 && x < 200);
    expect(rms(engaged.map(({ y }) => y - 6 * Math.round(y / 6)))).toBeLessThan(limitM);
    expect(new Set(engaged.map(({ y, heading }) => `${Math.round(y)} ${Math.round(Math.cos(heading))}`))).toEqual(
      new Set(["600 1", "606 -1", "612 1", "618 -1"]),
    );
  });

  it("keeps a curve's passes concentric, and eases those that are too tight", async () => {
    const prepared = prepare(ARC, vehicle, { passes: 6 });
    expect(prepared.warnings[0]).toMatch(/pass 6 is too tight for this vehicle at x = .* eased/);
    expect(prepared.route.passes.lines.at(-1).lastPass).toBeGreaterThan(100);
    for (const firstPass of [-10, 2]) {
      const { summary, drive } = await runBench(prepared, { firstPass, passCount: 2 });
      const radii = drive.samples.filter(({ x, y }) => x > 5 && y < 35).map(({ x, y }) => Math.hypot(x, y - 40));
      expect(summary.outcome).toBe("finished");
      expect(rms(radii.map((radiusM) => radiusM - 40 - 6 * Math.round((radiusM - 40) / 6)))).toBeLessThan(0.025);
    }
    const { summary, drive } = await runBench(prepared, { firstPass: 6, passCount: 2 });
    expect(summary.outcome).toBe("finished");
    expect(drive.world.ecu).toMatchObject({ Pass: 7, IsEased: 1 });
  });

  it("keeps an implement that is off to one side on the passes", async () => {
    const { drive } = await runBench(prepare(EAST, { ...vehicle, implement_y_m: -2 }, { passes: 3 }), { passCount: 2 });
    const engaged = drive.samples.filter(({ isEngaged, x }) => isEngaged && x > 0 && x < 80);
    const errors = engaged.map(({ y, heading }) => y - 2 * Math.cos(heading) - (Math.cos(heading) > 0 ? 0 : 3));
    expect(engaged.length).toBeGreaterThan(2500);
    expect(rms(errors)).toBeLessThan(0.025);
  });

  it("moves over for a nudge without letting go", async () => {
    const { route, image } = straight;
    const drive = new Drive({
      vehicle,
      conditions: DEFAULT_CONDITIONS,
      ...overPasses(route, route.passes, vehicle, { passCount: 1 }),
    });
    const frames = drive.world.canFrames.bind(drive.world);
    drive.world.canFrames = () => [
      ...frames(),
      ...(drive.world.tick === 1200 ? [encodeMessage("FIELD_NUDGE", 0, { Nudge: -0.45 })] : []),
    ];
    await withTarget("node", image, (target) => driveInLockStep(drive, target, () => {}));
    const later = drive.samples.filter(({ timeS }) => timeS > 12);
    expect(later.every(({ isEngaged, speedMps }) => isEngaged && speedMps > 2.3)).toBe(true);
    expect(rms(later.filter(({ x }) => x > 55).map(({ y }) => y + 0.45))).toBeLessThan(0.025);
    expect(drive.world.ecu).toMatchObject({ Pass: 0, Nudge: -0.45 });
  });

  it("takes a nudge early in a pass, on a board with time for many slices in a tick", async () => {
    const { route, image } = straight;
    const passes = overPasses(route, route.passes, vehicle, { passCount: 1 });
    const drive = new Drive({ vehicle, conditions: DEFAULT_CONDITIONS, ...passes, distanceM: 20 });
    const nudge = () => (drive.stationM > 12 ? [encodeMessage("FIELD_NUDGE", 0, { Nudge: 0.05 })] : []);
    await withTarget("node", image, (target) =>
      driveInLockStep(drive, {
        step: (step) => target.step({ ...step, slices: 255, frames: [...step.frames, ...nudge()] }),
      }),
    );
    expect(drive.world.ecu).toMatchObject({ Working: 1, Nudge: 0.05 });
  });

  it("stops for an obstacle on a pass that is driven against the route", async () => {
    const scene = sceneFrom({ obstacles: [{ x_m: 40, y_m: 306, length_m: 1, width_m: 1, heading_deg: 0 }] });
    const { summary, drive } = await runBench(prepare({ ...EAST, scene }, vehicle, { passes: 6 }), {
      firstPass: 50,
      passCount: 2,
    });
    expect(summary.outcome).toBe("blocked");
    expect(drive.world.body).toMatchObject({ x: expect.closeTo(48, -1), y: expect.closeTo(306, 0) });
  });

  it("is refused where there can be none", () => {
    const lap = routeFrom(
      metres([
        [0, 0],
        [50, 0],
        [50, 50],
      ]),
      { closed: true },
    );
    expect(() => prepare(lap, readVehicle(), { passes: 3 })).toThrow(/A lap has no passes/);
    expect(() => prepare(EAST, vehicle, { passes: 3, follow: "lane" })).toThrow(/Leave out --follow lane/);
  });
});
