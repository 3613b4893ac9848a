import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { rms } from "../../host/base/numbers.js";
import { runBench } from "../../host/bench/run.js";
import { decodeMessage } from "../../host/formats/can/protocol.js";
import { readField } from "../../host/formats/field/read.js";
import { readRoute, routeFrom } from "../../host/formats/route/read.js";
import { readVehicle } from "../../host/formats/vehicle/read.js";
import { prepare } from "../../host/planning/path/prepare.js";
import { posesOutside } from "../../scripts/bench/cover-judge.js";
import { metres } from "../support/fields.js";
import { readJson, readRows, scratch, steerline } from "../support/files.js";
import { describeWith, shared } from "../support/needs.js";
import { frameOf } from "../support/rig.js";

const rover = readVehicle("rover");
const stripes = (count, lengthM, apartM) =>
  Array.from({ length: 2 * count }, (_, index) => [((index + 1) & 2) * (lengthM / 2), (index >> 1) * apartM]);
const legsOf = (points, options = {}, vehicle = rover) =>
  prepare(routeFrom(metres(points), options), vehicle, { follow: "legs" });

describe("--follow legs", () => {
  it("holds rows that are nearer than the turning circle, and turns within the lane", () => {
    const { path, blockage } = legsOf(stripes(4, 20, 0.5), { laneWidth: 3 });
    const inRows = path.filter(({ x }) => x > 3 && x < 17);
    expect(blockage).toBeUndefined();
    expect(Math.max(...inRows.map(({ y }) => Math.abs(y - Math.round(2 * y) / 2)))).toBeLessThan(0.002);
    expect(inRows.length * 0.25).toBeGreaterThan(4 * 13.9);
    const lane = [
      [-1.5, -1.5],
      [21.5, -1.5],
      [21.5, 3],
      [-1.5, 3],
    ].map(([x, y]) => ({ x, y }));
    expect(posesOutside([lane], rover, path)).toBe(0);
  });

  it("rounds a plain corner, and keeps a leg's speed", () => {
    const points = [
      { x_m: 0, y_m: 0 },
      { x_m: 20, y_m: 0, speed_mps: 0.5 },
      { x_m: 20, y_m: 20 },
    ];
    const { path } = prepare(routeFrom(points), rover, { follow: "legs" });
    expect(
      path.filter(({ x, y }) => x < 18 || y > 2).every(({ x, y }) => Math.min(Math.abs(y), Math.abs(x - 20)) < 0.001),
    ).toBe(true);
    expect(
      path.filter(({ x, y }) => x < 17 || y > 3).every(({ y, speedLimit }) => speedLimit === (y > 3 ? 0.5 : 2)),
    ).toBe(true);
  });

  it("follows a curve that is drawn with many points, and a lap", () => {
    const bend = Array.from({ length: 61 }, (_, step) => [
      10 + 5 * Math.sin((step * Math.PI) / 60),
      5 - 5 * Math.cos((step * Math.PI) / 60),
    ]);
    const { path } = legsOf([[0, 0], ...bend, [0, 10]]);
    expect(Math.max(...path.map(({ x, y }) => Math.abs(Math.hypot(Math.max(x - 10, 0), y - 5) - 5)))).toBeLessThan(
      0.03,
    );
    const lap = legsOf(
      [
        [0, 0],
        [20, 0],
        [20, 10],
        [0, 10],
      ],
      { closed: true },
    );
    expect(lap.blockage).toBeUndefined();
    // Each corner of 1.2 to 1.5 m saves (2 - pi / 2) of its radius.
    expect(lap.path.at(-1).s).toSatisfy((lengthM) => lengthM > 57.4 && lengthM < 58);
  });

  it("names a turn that the lane has no room for", () =>
    expect(() => legsOf(stripes(2, 20, 0.3), { laneWidth: 0.9 })).toThrow(/no room .* to turn at x = 20.0, y = 0.0/));
});

describeWith(["shared"], "a mower's stripes", () => {
  it("are kept within 3 cm", async () => {
    const prepared = prepare(readRoute(shared("reports", "stripes-1m.waypoints")), rover, { follow: "legs" });
    const { summary, drive } = await runBench(prepared);
    const errorsOf = (poses) => poses.filter(({ x }) => x > 3 && x < 27).map(({ y }) => Math.abs(y - Math.round(y)));
    expect(summary.outcome).toBe("finished");
    expect(Math.max(...errorsOf(prepared.path))).toBeLessThan(0.002);
    expect(rms(errorsOf(drive.samples))).toBeLessThan(0.03);
  });
});

describe("cover, and then drive", () => {
  it("keeps the body in the field, and says where the implement is down", async () => {
    const [field, csv, out] = [
      scratch("plot.csv", "lat,lon\n48,11\n48,11.0008\n48.00027,11.0007\n48.00027,11\n"),
      scratch("path.csv"),
      scratch("out"),
    ];
    const covered = await steerline(
      "cover",
      field,
      "--width",
      6,
      "--vehicle",
      "tractor",
      "--headlands",
      1,
      "--out",
      csv,
      "--json",
    );
    expect(JSON.parse(covered.stdout)).toMatchObject({
      outcome: "planned",
      headlands: 1,
      changesOfDirection: expect.toSatisfy((count) => count > 0),
    });
    expect(await steerline("drive", csv, "--vehicle", "tractor", "--out", out)).toMatchObject({ code: 0, stderr: "" });
    const [rows, trace] = [readRows(csv), readRows(`${out}/trace.csv`)];
    const poses = trace.map(({ x_m: x, y_m: y, heading_rad: heading }) => ({ x, y, heading }));
    expect(posesOutside(readField(field).region, readVehicle("tractor"), poses)).toBe(0);
    expect(readJson(`${out}/summary.json`).crossTrackM.max).toBeLessThan(0.15);

    const lines = [...readFileSync(`${out}/can.log`, "utf8").matchAll(/\(([\d.]+)\) \w+ (20[08]#\w+)/g)];
    const reports = lines
      .filter(([, , frame]) => frame.startsWith("208"))
      .map(([, time, frame]) => ({ timeS: +time - +lines[0][1], ...decodeMessage(frameOf(frame)).signals }));
    // It goes down on engaging, and up on letting go at the end.
    const atWork = reports.slice(0, reports.findLastIndex(({ Working }) => Working === 1) + 1);
    const said = atWork.filter((report, index) => index > 0 && report.Working !== atWork[index - 1].Working).slice(1);
    const wanted = rows.filter((row, index) => index > 0 && row.working !== rows[index - 1].working);
    expect(said.map(({ Working }) => Working)).toEqual(wanted.map(({ working }) => working));
    said.forEach(({ timeS }, index) => {
      const { x_m, y_m } = trace.find(({ t_s }) => t_s >= timeS);
      expect(Math.hypot(x_m - wanted[index].x_m, y_m - wanted[index].y_m)).toBeLessThan(0.6);
    });
  });

  it("exits with 1 for a field that is too small, and with 2 for one that crosses itself", async () => {
    const cover = (name, rows) =>
      steerline("cover", scratch(name, `x,y\n${rows}`), "--width", 3, "--out", scratch("none.csv"));
    expect(await cover("small.csv", "0,0\n9,0\n9,6\n0,6\n")).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/too small to turn in/),
    });
    expect(await cover("tie.csv", "0,0\n90,0\n0,60\n90,60\n")).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/crosses itself at x = 45.0, y = 30.0/),
    });
  });
});
