import { existsSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { packageFile } from "../../../host/base/package-files.js";
import { readScene } from "../../../host/formats/scene/read.js";
import { LAP, readRows, scratch, steerline } from "../../support/files.js";

const PAPER = ["--from", "0,0,0,0", "--to", "10,10,0,30", "--wheelbase", 2];
const BAY = packageFile("examples", "scenes", "bay-parking.json");
let runs = 0;

async function maneuver(...args) {
  const out = scratch(`${++runs}.csv`);
  const result = await steerline("maneuver", "--out", out, "--json", ...args);
  return {
    ...result,
    out,
    rows: existsSync(out) ? readRows(out) : undefined,
    summary: result.stdout && JSON.parse(result.stdout),
  };
}

describe("steerline maneuver", () => {
  it("writes a path whose columns agree with each other, far from the origin and through cusps", async () => {
    const { code, rows, summary } = await maneuver("--from", "-500000,4000000,30,10", "--to", "-500001,4000003,200,-5");
    expect([code, summary.directionChanges > 0]).toEqual([0, true]);
    expect(rows[0]).toMatchObject({ s_m: 0, x_m: -500000, y_m: 4000000, curvature_per_m: expect.closeTo(0.0653, 4) });
    expect(rows.at(-1)).toMatchObject({
      x_m: expect.closeTo(-500001, 2),
      y_m: expect.closeTo(4000003, 2),
      curvature_per_m: expect.closeTo(-0.0324, 4),
    });
    rows.slice(1).forEach((b, i) => {
      const a = rows[i];
      const ds = (b.s_m - a.s_m) * b.direction;
      const turn = Math.asin(Math.sin(b.heading_rad - a.heading_rad));
      expect(a.direction === b.direction ? Math.abs(ds) <= 0.25 && ds !== 0 : ds === 0).toBe(true);
      expect(
        Math.hypot(
          b.x_m - a.x_m - ds * Math.cos(a.heading_rad + turn / 2),
          b.y_m - a.y_m - ds * Math.sin(a.heading_rad + turn / 2),
        ),
      ).toBeLessThan(5e-4);
      expect(Math.abs(turn - (ds * (a.curvature_per_m + b.curvature_per_m)) / 2)).toBeLessThan(6e-4);
      expect(Math.abs(b.curvature_per_m)).toBeLessThanOrEqual(1 / 5.5);
    });
  });

  it("gives the corrected figures for the paper's example, and its controls for either drive", async () => {
    const run = async (drive) => {
      const controls = scratch(`${drive}.csv`);
      const { summary } = await maneuver(
        ...PAPER,
        "--max-steer",
        45,
        "--method",
        "polynomial",
        "--duration",
        100,
        "--drive",
        drive,
        "--controls",
        controls,
      );
      expect(summary).toMatchObject({ maxSteerDeg: 43.16, lengthM: expect.closeTo(15.1804, 3) });
      return readRows(controls).at(-1);
    };
    expect(await run("rear")).toMatchObject({ t_s: 100, wheel_speed_radps: expect.closeTo(0.4, 4) });
    expect((await run("front")).wheel_speed_radps).toBeCloseTo(0.4 / Math.cos(Math.PI / 6), 4);
  });

  it("says where the goal went", async () => {
    const { summary } = await maneuver(...PAPER, "--max-steer", 45, "--method", "flatness", "--stretch", 1.1);
    expect(summary.message).toContain("to 31.384, 31.384");
  });

  it("keeps clear of a scene", async () => {
    const { summary } = await maneuver("--from", "30,0,0,0", "--to", "25,-6.8,90,0", "--scene", BAY);
    expect(summary.minClearanceM).toBeGreaterThanOrEqual(0.15);
  });

  it.each([
    [/needs 65.7°, which is over the steering limit of 45.0°/, [...PAPER, "--max-steer", 45, "--method", "flatness"]],
    [/30.0° is over the steering limit of 26.1°/, PAPER],
    [/steering rate limit/, [...PAPER, "--max-steer", 45, "--method", "polynomial", "--duration", 2]],
    [/At the goal, the body touches/, ["--from", "30,0,0,0", "--to", "22.4,-6.8,90,0", "--scene", BAY]],
  ])("exits 1 and writes only the report: %s", async (message, args) => {
    const report = scratch(`refused-${runs}.html`);
    expect(await maneuver(...args, "--report", report)).toMatchObject({
      code: 1,
      rows: undefined,
      stderr: expect.stringMatching(message),
    });
    expect(existsSync(report)).toBe(true);
  });

  it.each([
    [/four numbers/, ["--from", "0,0,0", "--to", "1,1,0,0"]],
    [/four numbers/, ["--from", "0,0,0,0", "--to", "1,nan,0,0"]],
    [/under 90/, ["--from", "0,0,0,90", "--to", "1,1,0,0"]],
    [/need --method/, [...PAPER, "--stretch", 1.1]],
  ])("exits 2: %s", async (message, args) => {
    expect(await maneuver(...args)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  });

  it("writes a path that is a route, even if it reverses", async () => {
    const planOf = async (to, ...options) =>
      steerline(
        "plan",
        (await maneuver("--from", "0,0,0,0", "--to", to)).out,
        ...options,
        "--out",
        scratch("again.csv"),
      );
    expect((await planOf("40,10,20,0", "--lane-width", 6)).code).toBe(0);
    expect((await planOf("0,3,180,0")).code).toBe(0);
    const rows = readRows(scratch("again.csv"));
    expect(new Set(rows.map(({ direction }) => direction))).toEqual(new Set([1, -1]));
    expect(rows.at(-1)).toMatchObject({ x_m: expect.closeTo(0, 1), y_m: expect.closeTo(3, 1) });
  });
});

describe("a scene file", () => {
  const read = (scene) => readScene(scratch("scene.json", JSON.stringify(scene)));

  it("gives rectangles and polygons as counter-clockwise corners", () => {
    const obstacles = [
      { x_m: 1, y_m: 2, length_m: 4, width_m: 2, heading_deg: 90 },
      {
        polygon: [
          [0, 0],
          [0, 1],
          [1, 0],
        ],
      },
    ];
    const corners = read({ road: { length_m: 100, width_m: 10.5 }, obstacles }).obstacles.map((o) =>
      o.map(({ x, y }) => `${Math.round(x) + 0} ${Math.round(y) + 0}`).join(),
    );
    expect(corners).toEqual(["0 4,0 0,2 0,2 4", "1 0,0 1,0 0"]);
  });

  it.each([
    [{ obstacles: [{ x_m: 1, y_m: 2, length_m: 4 }] }, "obstacles.0.width_m: is missing"],
    [{ obstacles: [{ polygon: [[0, 0]] }] }, "obstacles.0.polygon: needs at least three corners"],
    [{ obstacles: [{ x_m: 1, y_m: 2, length_m: 4, width: 2 }] }, 'unknown key "obstacles.0.width"'],
    [{ version: 2 }, "only version 1"],
  ])("names what is wrong with %j", (scene, message) => expect(() => read(scene)).toThrow(message));

  it("cannot have a goal after a lap", async () => {
    const result = await steerline("drive", LAP, "--closed", "--scene", BAY, "--out", scratch("lap"));
    expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining("leave out --closed") });
  });
});
