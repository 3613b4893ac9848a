import { existsSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { packageFile } from "../../../host/base/package-files.js";
import { sceneFrom } from "../../../host/formats/scene/read.js";
import { readVehicle } from "../../../host/formats/vehicle/read.js";
import { planArcs } from "../../../host/planning/path/arcs.js";
import { routeOf } from "../../support/bench.js";
import { shapeOf, sweepTouches, windingOf } from "../../support/exhaustive.js";
import { readRows, scratch, steerline } from "../../support/files.js";

const car = readVehicle();
const wall = (x0, y0, x1, y1) => ({ x_m: (x0 + x1) / 2, y_m: (y0 + y1) / 2, length_m: x1 - x0, width_m: y1 - y0 });
const post = (x_m, y_m, radius_m) => ({ x_m, y_m, radius_m });
const plan = (spine, obstacles, options?) =>
  planArcs({ ...routeOf(spine), scene: sceneFrom({ obstacles }) }, car, options);

/** Plans, and checks what holds for every path. */
function arcs(spine, obstacles, options = {}) {
  const result = plan(spine, obstacles, options);
  const { rows, failure, marginM } = result;
  const points = spine.map(([x, y]) => ({ x, y }));
  const [shapes, [before, end]] = [obstacles.map(shapeOf), points.slice(-2)];
  expect(failure).toBeUndefined();
  expect(sweepTouches(shapes, rows, (options.ease ? 0.7 : 1) * marginM - 0.01)).toBe(false);
  expect(shapes.filter((shape) => windingOf([...rows, ...points.toReversed()], shape) !== 0)).toEqual([]);
  expect(Math.hypot(rows.at(-1).x - end.x, rows.at(-1).y - end.y)).toBeLessThan(1e-3);
  expect(Math.cos(rows.at(-1).heading - Math.atan2(end.y - before.y, end.x - before.x))).toBeCloseTo(1, 8);
  expect(
    Math.max(...rows.slice(1).map((row, i) => Math.hypot(row.x - rows[i].x, row.y - rows[i].y))),
  ).toBeLessThanOrEqual(0.25);
  return result;
}

const CORNER = [
  [0, 0],
  [30, 0],
  [30, 30],
];
const CASES = {
  "a junction of two 4.4 m lanes": [
    CORNER,
    [wall(-9, 2.2, 27.8, 40), wall(32.2, -9, 40, 40), wall(-9, -9, 32.2, -2.2)],
  ],
  "a U-turn whose legs are closer than the turning circle": [
    [
      [0, 0],
      [30, 0],
      [30, 8],
      [0, 8],
    ],
    [wall(-9, 3.5, 22, 4.5), wall(-9, -6, 40, -4.5), wall(-9, 12.5, 40, 14), wall(35, -6, 40, 14)],
  ],
  "a parking entry": [
    [
      [0, 0],
      [25, 0],
      [25, -7.5],
    ],
    [wall(15, -11.5, 23.3, -6.3), wall(27.1, -11.5, 35, -6.3), wall(-5, 2, 40, 3), wall(15, -12, 35, -11.7)],
  ],
  "a cluttered yard": [
    [
      [0, 0],
      [20, 0],
      [28, 14],
      [45, 14],
      [45, -4],
      [62, -10],
    ],
    [
      post(17.5, 2.6, 1),
      post(23, -1.5, 1.2),
      post(29.5, 11.2, 1),
      wall(33, 15.6, 42, 18),
      post(42, 11, 1),
      wall(47.5, 0, 50, 16),
      post(47, -2.4, 0.6),
      post(43, -7, 1.5),
    ],
  ],
};

describe("Fraichard's cases", () => {
  it.each(Object.keys(CASES))("%s is lines and arcs of the least radius", (name) => {
    const { segments } = arcs(...CASES[name]);
    for (const { curvature, endCurvature } of segments) {
      expect([0, 5.5]).toContain(curvature && Number((1 / Math.abs(curvature)).toFixed(5)));
      expect(endCurvature).toBe(curvature);
    }
  });

  it.each(Object.keys(CASES).filter((_, index) => index !== 0))("%s can be eased", (name) => {
    const { rows } = arcs(...CASES[name], { ease: true });
    const rates = rows.slice(1).map((row, i) => Math.abs(row.curvature - rows[i].curvature) / (row.s - rows[i].s));
    expect(Math.max(...rates)).toBeLessThan(0.79 / (2.7 * Math.sqrt(3 * 5.5)));
  });
});

describe("arcs", () => {
  it("touch both legs where nothing is in the way", () => {
    const { segments } = arcs(CORNER, []);
    expect(segments.map(({ lengthM }) => lengthM)).toEqual(
      [24.5, 2.75 * Math.PI, 24.5].map((value) => expect.closeTo(value, 5)),
    );
  });

  it("merge two close turns into one arc", () => {
    const { segments } = arcs(
      [
        [0, 0],
        [30, 0],
        [30, 11],
        [0, 11],
      ],
      [],
      { ease: true },
    );
    expect(segments.filter(({ kind, curvature }) => kind === "arc" && curvature > 0)).toHaveLength(1);
  });

  it("go round the far side of a post inside the corner, as the spine does", () => {
    expect(arcs(CORNER, [post(28.9, 1.1, 0.05)]).rows.find(({ y }) => y > 1.1).x).toBeGreaterThan(29.9);
  });

  it("are exact about a circular kerb, to a millimetre", () => {
    // The expected arc is about (24.5, 5.5). The axle's inner end runs 4.6 m from there, and the outer front corner 7.343 m.
    const isUnmoved = (obstacle) => plan(CORNER, [obstacle]).segments.length === 3;
    const at = (radius, degrees) => [
      24.5 + radius * Math.cos((degrees * Math.PI) / 180),
      5.5 + radius * Math.sin((degrees * Math.PI) / 180),
    ];
    const outer = (radius) => ({ polygon: [[...at(radius, -50), 40], at(radius, -10), at(radius + 1, -30)] });
    expect([4.299, 4.301].map((radius) => isUnmoved(post(24.5, 5.5, radius)))).toEqual([true, false]);
    expect([7.644, 7.642].map((radius) => isUnmoved(outer(radius)))).toEqual([true, false]);
  });

  it("name the turn and the obstacle when there is no way", () => {
    const spine = [
      [0, 40],
      [0, 0],
      [30, 0],
      [30, 30],
    ];
    const { failure } = plan(spine, [
      post(-20, 0, 1),
      wall(12, 1.5, 28.5, 40),
      wall(31.5, -9, 40, 40),
      wall(12, -9, 31.5, -1.5),
    ]);
    expect(failure).toMatchObject({ turn: 2, x: 30, y: 0 });
    expect([2, 3]).toContain(failure.obstacle);
  });

  it("draw the admissible centres, which are a small patch at a tight junction", () => {
    const { centres } = plan(CORNER, [wall(-9, 3, 27, 40), wall(33, -9, 40, 40), wall(-9, -9, 33, -3)], {
      drawsCentres: true,
    });
    expect(centres.length).toBeGreaterThan(50);
    expect(Math.max(...centres.map(({ x, y }) => Math.hypot(x - 24.5, y - 5.5)))).toBeLessThan(3);
  });

  it("take their radius from --speed, and write nothing when they fail", async () => {
    const [route, scene] = ["routes/junction.csv", "scenes/junction.json"].map((name) => packageFile("examples", name));
    const run = (out, ...more) => steerline("plan", route, "--method", "arcs", "--out", scratch(out), ...more);
    await run("fast.csv", "--speed", 6);
    expect(Math.max(...readRows(scratch("fast.csv")).map((row) => row.curvature_per_m))).toBeCloseTo(3 / 36, 6);
    expect(await run("none.csv", "--speed", 8, "--scene", scene)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/turn 1 of 1.*obstacle 1/),
    });
    expect(existsSync(scratch("none.csv"))).toBe(false);
  });
});
