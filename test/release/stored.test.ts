import { mkdirSync, readFileSync } from "node:fs";
import { crc32 } from "node:zlib";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { Header, ImageState } from "../../assembly/boundary/image.js";
import { Control, Outcome, Request, Result } from "../../assembly/boundary/maneuver.js";
import { instantiate } from "../../host/base/wasm/module.js";
import { moduleCrc } from "../../host/ecu/boards/build.js";
import { Ecu } from "../../host/ecu/ecu.js";
import { seal } from "../../host/ecu/image/pack.js";
import { readRecording, stepsOf } from "../../host/ecu/recording/file.js";
import { Log } from "../../host/ecu/recording/log.js";
import { FixState, prepare, readRoute, readScene, readVehicle, Rig, runBench } from "../../host/index.js";
import { asStored } from "../../scripts/release/plan.js";
import { scratch, steerline } from "../support/files.js";
import { RELEASES } from "../support/releases.js";

/** From a point to a line through points. */
function distanceTo(line, [x, y]) {
  const gaps = line.slice(1).map((to, i) => {
    const [dx, dy, px, py] = [to.x - line[i].x, to.y - line[i].y, x - line[i].x, y - line[i].y];
    const u = Math.min(Math.max((px * dx + py * dy) / (dx * dx + dy * dy) || 0, 0), 1);
    return Math.hypot(px - u * dx, py - u * dy);
  });
  return Math.min(...gaps);
}

function settingsIn(image) {
  const at = image.readInt32LE(Header.SettingsAt);
  return image.subarray(at, at + 4 * image.readInt32LE(Header.SettingCount));
}

function stateOf(image) {
  const rig = new Rig(image);
  for (let tick = 0; tick < 10; tick++) rig.tick();
  return rig.ecu.instance.calls.imageState();
}

describe.each(RELEASES)("what release $name stored", ({ name, plan, results, input, image, unzipped }) => {
  const [first] = Object.keys(plan.images);
  const routeOf = ({ route, scene, closed, laneWidth }) => ({
    ...readRoute(input(route), { closed, laneWidth, origin: plan.origin }),
    scene: scene && readScene(input(scene)),
  });
  const read = (reader, file) => asStored(reader(input(file)), input());

  it.each(plan.vehicles)("the vehicle %s reads as it did, defaults included", (file) => {
    expect(read(readVehicle, file)).toMatchObject(results.vehicles[file]);
  });

  it.each(plan.scenes)("the scene %s reads as it did", (file) => {
    expect(read(readScene, file)).toMatchObject(results.scenes[file]);
  });

  it("a vehicle object with only that release's keys packs as its file does", () => {
    const { vehicle } = plan.images[first];
    const packed = (given) => Buffer.from(prepare(routeOf(plan.images[first]), given).image);
    expect(packed(results.vehicles[vehicle]).equals(packed(readVehicle(input(vehicle))))).toBe(true);
  });

  it.each(plan.suites)("every scenario of %s still passes", async (file) => {
    const { scenarios } = parse(readFileSync(input(file), "utf8"));
    const { code, stdout, stderr } = await steerline("suite", input(file), "--out", scratch(`${name}-suite`));
    expect(stdout, stderr).toContain(`${scenarios.length} passed, 0 failed`);
    expect(code).toBe(0);
  });

  // The simulated vehicle comes from the files, and the ECU knows only the stored image. So an antenna, a speed, an
  // actuator, a lane, an obstacle or a taught segment that it passed over shows in the drive.
  it.each(Object.keys(plan.images))("the %s image drives that release's path, at its speed", async (kind) => {
    const [given, then] = [plan.images[kind], results.images[kind]];
    const today = prepare(routeOf(given), readVehicle(input(given.vehicle)), { follow: given.follow });
    const { summary, path, drive } = await runBench({ ...today, image: image(kind) });
    expect(summary.outcome, summary.message).toBe("finished");
    expect(summary.crossTrackM.max).toBeLessThan(0.15);
    expect(summary.parking?.phase).toBe(today.route.scene?.goal && "arrived");
    expect(Math.max(...then.path.map((point) => distanceTo(path, point)))).toBeLessThan(0.1);
    expect(Math.max(...drive.samples.map(({ speedMps }) => speedMps)) / then.topSpeedMps).toBeCloseTo(1, 1);
  });

  it("every setting of an image is read: it is refused if any one is spoilt", () => {
    const states = Array.from({ length: settingsIn(image(first)).length / 4 }, (_, index) => {
      const spoilt = image(first);
      settingsIn(spoilt).writeFloatLE(NaN, 4 * index);
      return stateOf(seal(spoilt));
    });
    expect(stateOf(image(first))).toBe(ImageState.Good);
    expect(states).toEqual(states.map(() => ImageState.BadSetting));
  });

  it.each([0, 0xff])(
    "the bare manoeuvre planner takes that release's settings, with bytes of %i after them",
    (rest) => {
      const { calls, mailbox } = instantiate("ecu");
      mailbox.fill(rest).fill(0, 0, 4 * Request.Settings);
      mailbox.writeFloatLE(20, 4 * Request.GoalX);
      mailbox.writeFloatLE(4, 4 * Request.GoalY);
      mailbox.writeFloatLE(0.15, 4 * Request.MaxCurvature);
      mailbox.set(settingsIn(image(first)), 4 * Request.Settings);
      expect(calls.maneuverStart()).toBe(1);
      let outcome = Outcome.Working;
      while (outcome === Outcome.Working) outcome = calls.maneuverPlan();
      expect(outcome).toBe(Outcome.Planned);
      calls.maneuverAt(mailbox.readFloatLE(4 * Result.DurationS));
      expect(mailbox.readFloatLE(4 * Control.X)).toBeCloseTo(20, 2);
      expect(mailbox.readFloatLE(4 * Control.Y)).toBeCloseTo(4, 2);
    },
  );

  describe("its recording", () => {
    const folder = `${name}-recording`;
    mkdirSync(scratch(folder));
    const file = scratch(`${folder}/recording.bin`, unzipped("recording.bin"));

    it("is read to the last step, and the firmware follows the drive in it", () => {
      const recording = readRecording(file);
      const steps = [...stepsOf(file, recording)];
      const sent = steps.flatMap((step) => step.sent);
      const { distanceM, ...counts } = results.recording;
      expect(image(first).equals(recording.image)).toBe(true);
      expect({
        ticks: steps.length,
        framesSent: sent.length,
        framesOnBus: sent.length + steps.flatMap(({ frames }) => frames).length,
        nmeaCrc: crc32(Buffer.concat(steps.map(({ gnss }) => gnss))),
      }).toEqual(counts);

      const [ecu, log] = [new Ecu(recording.image), new Log(0, false)];
      for (const step of steps) log.add(step.timeUs / 1e6, { ...step, ...ecu.step(step) });
      expect(log.reports).toMatchObject({ FixState: FixState.Used, HasPath: 1, NmeaMalformed: 0, CanBadFrames: 0 });
      expect(Math.abs(log.reports.Station - distanceM)).toBeLessThan(1);
      expect(Math.abs(log.reports.CrossTrack)).toBeLessThan(0.1);
    });

    it("replays, and where frames differ it is said to be of another firmware", async () => {
      const isOfAnother = readRecording(file).moduleCrc !== moduleCrc();
      const { code, stdout, stderr } = await steerline("replay", scratch(folder), "--json");
      const { identical, ticks } = JSON.parse(stdout);
      expect([code, ticks === results.recording.ticks]).toEqual(identical ? [0, true] : [1, false]);
      expect(identical || (isOfAnother && stderr.includes("made by another version of the firmware"))).toBe(true);

      // Without the receiver's bytes, they differ in any case.
      scratch(`${folder}/gps.nmea`, "\r\n");
      const deaf = await steerline("replay", scratch(folder));
      expect(deaf).toMatchObject({ code: 1, stderr: expect.stringMatching(/frame \d+ differs/) });
      expect(deaf.stderr.includes("made by another version of the firmware")).toBe(isOfAnother);
    });
  });
});
