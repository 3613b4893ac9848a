// The demo, a tick at a time and with no browser. What the page would be told is held against the simulator's truth.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { describe, expect, it, onTestFinished } from "vitest";
import { Reason } from "../../../assembly/boundary/status.js";
import { packageFile } from "../../../host/base/package-files.js";
import { conditionsPresets } from "../../../host/bench/conditions-file.js";
import { FAULT_KINDS } from "../../../host/bench/world/faults.js";
import { History } from "../../../host/console/history.js";
import { Telemetry } from "../../../host/console/live/telemetry.js";
import { Session } from "../../../host/console/session.js";
import { Demo } from "../../../host/console/sources/demo.js";
import { Vehicles } from "../../../host/console/work/vehicles.js";
import { unpack } from "../../../host/ecu/image/unpack.js";
import { explainReason } from "../../../host/formats/can/reasons.js";
import { readRoute, routeFrom } from "../../../host/formats/route/read.js";
import { readScene } from "../../../host/formats/scene/read.js";
import { readVehicle } from "../../../host/formats/vehicle/read.js";
import { prepare } from "../../../host/planning/path/prepare.js";
import { RING_ROAD } from "../../support/console.js";
import { scratch, steerline } from "../../support/files.js";

const example = (name) => packageFile("examples", name);
const ring = prepare(readRoute(RING_ROAD, { closed: true }), readVehicle());
const eastward = (lengthM, options = {}) =>
  routeFrom(
    [
      { x_m: 0, y_m: 0 },
      { x_m: lengthM, y_m: 0 },
    ],
    options,
  );
const apartM = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

function toLinesM(lines, [x, y]) {
  const toSegment = ([ax, ay], [bx, by]) => {
    const share = Math.min(
      Math.max(((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / apartM([ax, ay], [bx, by]) ** 2 || 0, 0),
      1,
    );
    return apartM([x, y], [ax + share * (bx - ax), ay + share * (by - ay)]);
  };
  return Math.min(...lines.flatMap((line) => line.slice(1).map((end, index) => toSegment(line[index], end))));
}

function open(prepared = ring, vehicle = "car", conditions = undefined) {
  const demo = new Demo(prepared, conditions, false);
  const told = { site: undefined, live: undefined, path: undefined, work: undefined };
  const options = { vehicles: new Vehicles(vehicle, (same) => same), defaults: {}, out: scratch("recordings") };
  const session = new Session(demo, options, (name, message) => (told[name] = message));
  onTestFinished(async () => void (await session.close()));
  /** Returns what the page was told meanwhile. */
  const run = (seconds, isDone = (live) => !live) => {
    const lives = new Set();
    for (let tick = 0; tick < 100 * seconds && !(lives.size > 0 && isDone(told.live)); tick++) {
      const before = told.live;
      demo.tick();
      if (told.live !== before) lives.add(told.live);
    }
    return [...lives];
  };
  const until = (state, seconds = 20) => expect(run(seconds, (live) => live.state === state).at(-1).state).toBe(state);
  const engage = async () => {
    await session.act({ type: "switch", isOn: false });
    run(0.3);
    until("ready", 40);
    await session.act({ type: "switch", isOn: true });
    until("engaged", 1);
  };
  const plan = async (file, planOptions) => {
    await session.drafts.dropped.add(file.split("/").at(-1), false, 0, Readable.from([readFileSync(file)]));
    await session.act({ type: "plan", options: planOptions });
    return told.work.draft;
  };
  const words = () => told.live.advice.map(({ heading, what, cure }) => `${heading}: ${what} ${cure}`).join("\n");
  return { demo, session, told, run, until, engage, plan, words, act: (action) => session.act(action) };
}

describe("what the page is told", () => {
  it("has the vehicle where it truly is, on the ECU's path, and the track where it went", async () => {
    const { told, run, engage } = open();
    await engage();
    const lives = run(60);
    expect(lives.length).toBe(1200);
    expect(Math.max(...lives.map(({ pose, truth }) => apartM(pose, truth.pose)))).toBeLessThan(0.25);
    expect(toLinesM(told.path, told.live.truth.pose)).toBeLessThan(0.1);
    const history = new History();
    for (const live of lives) history.add(live);
    expect(history.past.track.length).toBeLessThan(400);
    expect(Math.max(...lives.map(({ truth }) => toLinesM(history.runs(["ecu"]), truth.pose)))).toBeLessThan(0.2);
  });

  it("has it there on a map whose north is not the Earth's, far along a route", async () => {
    const origin = { latDeg: 65, lonDeg: 20 };
    const far = routeFrom(
      [
        { x_m: 90000, y_m: 0 },
        { x_m: 93000, y_m: 500 },
      ],
      { origin },
    );
    const { run, engage } = open(prepare(far, readVehicle()));
    await engage();
    expect(Math.max(...run(200).map(({ pose, truth }) => apartM(pose, truth.pose)))).toBeLessThan(0.25);
  });

  it("has the path under a vehicle that was steering before the console came", async () => {
    const demo = new Demo(ring, undefined, false);
    const told = { live: undefined, path: [] };
    const telemetry = new Telemetry(ring.vehicle, (name, message) => (told[name] = message));
    let ticks = 0;
    const onTick = (tick) =>
      ++ticks >= 1500 && telemetry.tick({ ...tick, begins: ticks === 1500 ? "joined" : undefined });
    demo.start({ onImage: (image) => telemetry.useImage(image), onTick, onPause() {} });
    while (ticks < 4000) {
      demo.tick();
      if (ticks === 700) demo.act({ type: "switch", isOn: true });
      if (ticks >= 1600 && ticks % 50 === 0)
        expect(toLinesM(told.path, told.live.truth.pose), `tick ${ticks}`).toBeLessThan(0.1);
    }
    expect(told.live.state).toBe("engaged");
  });

  it("has a scene's traffic where it is, from the sensor's frames", async () => {
    const route = { ...readRoute(example("routes/avenue.csv")), scene: readScene(example("scenes/traffic.json")) };
    const { told, run, engage } = open(prepare(route, readVehicle()));
    await engage();
    run(5);
    const middleOf = (corners) => [0, 1].map((axis) => (corners[0][axis] + corners[2][axis]) / 2);
    const [parked, moving] = told.live.obstacles.map(middleOf).sort((a, b) => a[0] - b[0]);
    expect(told.site.map.obstacles.map(middleOf)).toEqual([[60, expect.closeTo(0.5)]]);
    expect(apartM(parked, [60, 0.5])).toBeLessThan(0.6);
    expect(apartM(moving, [100 + 3 * told.live.timeS, -0.5])).toBeLessThan(1.5);
  });

  it("keeps a minute of samples and half an hour of track, however long it runs", () => {
    const history = new History();
    for (let timeS = 0; timeS <= 7200; timeS += 0.25)
      history.add({
        timeS,
        state: "engaged",
        hasHeading: true,
        wheelsRad: 0,
        pose: [30 * Math.sin(timeS / 10), -30 * Math.cos(timeS / 10), timeS / 10],
      });
    expect(history.past.samples).toHaveLength(241);
    expect(history.past.track[0][2]).toBeCloseTo(5400, -1);
  });

  it("has words for every reason, and for one that is not known", () => {
    for (const reason of [...Object.values(Reason).filter(Number.isInteger), 200])
      expect(explainReason(reason)).toEqual({
        what: expect.stringMatching(/^[A-Z].*\.$/),
        cure: expect.stringMatching(/^[A-Z].*\.$/),
      });
  });

  it("is no route, from an image that is damaged or cut short", () => {
    const damaged = Buffer.from(ring.image);
    damaged[200] ^= 1;
    for (const image of [damaged, ring.image.subarray(0, 400), Buffer.of()]) expect(unpack(image)).toBeUndefined();
    expect(unpack(readFileSync(packageFile("test/fixtures/format-1.img"))).points.length).toBeGreaterThan(1);
  });
});

describe("the demo", () => {
  const CAUSES = {
    "gps-loss": /No position comes from the receiver/,
    "gps-garbage": /No position comes from the receiver/,
    "gps-jump": /The position jumped/,
    "gps-float": /not good enough. Wait for RTK fixed/,
    "sensor-loss": /obstacle sensor is silent/,
    "can-loss": /actuator is not heard/,
    "can-corrupt": /frames arrive damaged/,
    "bus-off": /has left the bus. Check the CAN wiring/,
    "request-loss": /switch is not heard/,
    "actuator-stuck": /did not follow/,
    "actuator-fault": /reports a fault/,
    "driver-override": /has taken the wheel/,
    "late-tick": /did not get its turn/,
  };

  it.each(Object.entries(CAUSES))(
    "says why %s ended steering, and engages again only when asked",
    async (kind, cause) => {
      const { told, run, until, engage, words, act } = open();
      await engage();
      run(20);
      await act({ type: "fault", kind, isOn: true });
      until("standby");
      run(0.5);
      expect(words().split("\n")[0]).toMatch(new RegExp(`^(Last release|Released).*${cause.source}`));
      await act({ type: "fault", kind, isOn: false });
      expect(run(15).map(({ state }) => state)).not.toContain("engaged");
      expect(told.work.demo.faults.map((fault) => fault.kind)).toEqual(Object.keys(FAULT_KINDS));
      await engage();
    },
  );

  it("goes round an obstacle, steered or by hand, and stops behind one that fills the lane", async () => {
    const roomM = (lives) =>
      Math.min(...lives.map(({ truth: { pose } }) => (Math.abs(pose[0] - 60) < 4 ? Math.abs(pose[1]) : Infinity)));
    for (const isEngaged of [true, false]) {
      const { told, run, engage, act } = open(prepare(eastward(300, { laneWidth: 10 }), readVehicle()));
      await act({ type: "obstacle", at: [60, 0] });
      if (isEngaged) await engage();
      const lives = run(70, ({ truth }) => truth.pose[0] > 70);
      expect(told.live.truth.pose[0]).toBeGreaterThan(70);
      expect(roomM(lives.filter(({ truth }) => truth.pose[0] < 61.5 && truth.pose[0] > 57))).toBeGreaterThan(
        0.9 + 0.81,
      );
    }
    const { told, run, engage, act, words } = open(prepare(eastward(300), readVehicle()));
    await act({ type: "obstacle", at: [60, 0] });
    await engage();
    run(25);
    expect([told.live.state, told.live.truth.pose[0] < 55, words()]).toEqual([
      "engaged",
      true,
      expect.stringMatching(/no way past/),
    ]);
    await act({ type: "obstacle", at: [60.5, 0] });
    expect(run(10).at(-1).truth.pose[0]).toBeGreaterThan(70);
  });

  it.each(conditionsPresets())("engages and steers a lap's first bends in the conditions %s", async (name) => {
    const { run, engage, act } = open();
    await act({ type: "conditions", name });
    await engage();
    expect(new Set(run(40).map(({ state }) => state))).toEqual(new Set(["engaged"]));
  });

  it("parks at a scene's goal, with its driver switching on again for the manoeuvre", async () => {
    const scene = readScene(example("scenes/bay-parking.json"));
    const { told, run, engage, words } = open(
      prepare({ ...readRoute(example("routes/aisle.csv")), scene }, readVehicle()),
    );
    await engage();
    run(120, () => /at its goal/.test(words()));
    const { x, y } = readRoute(example("routes/aisle.csv")).points[0];
    expect(apartM(told.live.truth.pose, [scene.goal.x - x, scene.goal.y - y])).toBeLessThan(0.15);
    expect(apartM(told.live.pose, told.live.truth.pose)).toBeLessThan(0.1);
  });

  it("keeps to the speed that is chosen, and starts over at the route's end", async () => {
    const { told, run, engage, act } = open(prepare(eastward(80), readVehicle()));
    await act({ type: "speed", speedMps: 3 });
    await engage();
    expect(run(10).at(-1).speedMps).toBeCloseTo(3, 0);
    run(40, ({ truth }) => truth.pose[0] < 1);
    expect(told.live.truth.pose[0]).toBeLessThan(1);
  });

  it("drives pass after pass, with its driver turning and switching at the headlands", async () => {
    const { run, engage } = open(prepare(eastward(60), readVehicle("tractor"), { passes: 6 }), "tractor");
    await engage();
    const steered = run(120).filter(({ state, pass }) => state === "engaged" && pass);
    expect([...new Set(steered.map(({ pass }) => pass.number))].slice(0, 3)).toEqual([0, 1, 2]);
  });
});

describe("work from the page", () => {
  it("makes the very image that pack makes, and that cover and pack make", async () => {
    const { session, plan, act } = open(ring, "tractor");
    const [track, field] = [example("routes/farm-track.gpx"), example("fields/pond-field.geojson")];
    const expectImage = async (...args) => {
      await steerline("pack", ...args, "--vehicle", "tractor", "--out", scratch("route.img"));
      await session.drafts.send(async ({ image }) =>
        expect(readFileSync(scratch("route.img")).equals(image)).toBe(true),
      );
    };
    expect(await plan(track, { laneWidth: 6 })).toMatchObject({
      outcome: "planned",
      warnings: [expect.stringMatching(/changes the vehicle/)],
    });
    await expectImage(track, "--lane-width", 6);
    expect(await plan(field, {})).toMatchObject({
      outcome: "refused",
      options: { use: "cover" },
      verdict: expect.stringMatching(/width/),
    });
    await act({ type: "plan", options: { width: 12 } });
    await steerline("cover", field, "--width", 12, "--vehicle", "tractor", "--out", scratch("field.csv"));
    await expectImage(scratch("field.csv"));
  });

  it("refuses a route in the command's words, and uploads nothing then or while it steers", async () => {
    const { run, engage, plan, act } = open();
    const corner = scratch("corner.csv", "x_m,y_m\n0,0\n15,0\n15,15\n");
    const { stderr } = await steerline("pack", corner, "--out", scratch("corner.img"));
    expect(await plan(corner, {})).toMatchObject({
      outcome: "refused",
      verdict: stderr.trim().replace(corner, "corner.csv"),
    });
    run(1);
    await expect(act({ type: "upload" })).rejects.toThrow(/no planned route/);
    await act({ type: "plan", options: { laneWidth: 8 } });
    await engage();
    await expect(act({ type: "upload" })).rejects.toThrow(/ECU is steering/);
    await expect(act({ type: "record", isOn: true })).rejects.toThrow(/ECU is steering/);
  });

  it("marks a line by driving, and nudges to the driver's side whichever way a pass runs", async () => {
    const north = routeFrom([
      { lat_deg: 52, lon_deg: 5 },
      { lat_deg: 52.002, lon_deg: 5 },
    ]);
    const { told, run, until, engage, act } = open(prepare(north, readVehicle("tractor")), "tractor");
    until("ready");
    await expect(act({ type: "nudge", leftM: 0.1 })).rejects.toThrow(/Only parallel passes/);
    await act({ type: "mark", end: "a" });
    const a = told.live.truth.pose;
    await expect(act({ type: "mark", end: "b" })).rejects.toThrow(/too near A/);
    run(50);
    await act({ type: "mark", end: "b" });
    expect(apartM(told.work.marks.a, a)).toBeLessThan(0.15);
    expect(apartM(told.work.marks.b, told.live.truth.pose)).toBeLessThan(0.15);
    await act({ type: "line", width: 10 });
    run(0.1);
    await act({ type: "upload" });
    expect(told.site.passes.widthM).toBe(10);

    await engage();
    for (const leftM of [0.2, 0.1]) await act({ type: "nudge", leftM });
    // The line runs north, so its left is west.
    expect(run(30, ({ truth }) => truth.pose[1] > 55).at(-1).truth.pose[0]).toBeCloseTo(-0.3, 0.8);
    run(60, ({ state, pass }) => state === "engaged" && pass?.isAgainst);
    await act({ type: "nudge", leftM: 0.5 });
    expect(run(40, ({ truth }) => truth.pose[1] < 15).at(-1).truth.pose[0]).toBeCloseTo(-10.3 + 0.5, 0.8);

    await act({ type: "switch", isOn: false });
    run(0.5);
    await act({ type: "record", isOn: true });
    expect(run(4).at(-1).pass.nudgeM).toBeCloseTo(-0.2, 3);
    await act({ type: "record", isOn: false });
    expect((await steerline("replay", told.work.recorded.folder)).code).toBe(0);
  });

  it("will not mark by a float fix", async () => {
    const { run, until, act } = open();
    until("ready");
    await act({ type: "fault", kind: "gps-float", isOn: true });
    run(1);
    await expect(act({ type: "mark", end: "a" })).rejects.toThrow(/too poor/);
  });

  it("calibrates from a recording as the command does", async () => {
    const worn = scratch("worn.yaml", "steering:\n  zero_deg: 1.5\n");
    const { session, told, run, engage, act } = open(ring, "car", worn);
    run(0.2);
    await act({ type: "record", isOn: true });
    await engage();
    run(70);
    await act({ type: "record", isOn: false });
    await act({ type: "calibrate" });
    const { recorded, calibrated, vehicles } = told.work;
    expect(Number(calibrated.rows.find(([key]) => key === "steering.sensor_zero_deg")[2])).toBeCloseTo(1.5, 0.5);
    expect(session.recordings.calibration.vehicle.text).toMatch(/^# .*sensor_zero_deg: 1\.\d/s);
    expect(vehicles).toContain("calibrated");
    await steerline(
      "calibrate",
      recorded.folder,
      "--vehicle",
      "car",
      "--out",
      join(recorded.folder, "by-command.yaml"),
    );
    const [own, commands] = ["calibrated.yaml", "by-command.yaml"].map((name) =>
      readFileSync(join(recorded.folder, name), "utf8"),
    );
    expect(own).toBe(commands);
  });
});
