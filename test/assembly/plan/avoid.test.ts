import { describe, expect, it } from "vitest";
import { packageFile } from "../../../host/base/package-files.js";
import { sceneFrom } from "../../../host/formats/scene/read.js";
import { readVehicle } from "../../../host/formats/vehicle/read.js";
import { planAvoidance, roadOf } from "../../../host/planning/methods/avoid.js";
import { shapeOf, sweepTouches } from "../../support/exhaustive.js";
import { readRows, scratch, steerline } from "../../support/files.js";
import { shapeOf as curveOf } from "../../support/judge.js";

const carAt = (x_m, y_m, more = {}) => ({ x_m, y_m, length_m: 4.5, width_m: 1.8, ...more });
const sceneOf = (obstacles, vehicle = {}, length_m = 100) => ({
  road: { length_m, width_m: 10.5 },
  vehicle: { x_m: 0, y_m: 5.25, heading_deg: 0, ...vehicle },
  obstacles,
});

/** Plans, and checks what holds for every path. */
function avoid(scene) {
  const { route, start } = roadOf(sceneFrom(scene));
  const result = planAvoidance({ route, vehicle: readVehicle(), footprint: "body", isDrawn: true }, start);
  const { path } = result;
  const verges = [-5, 15.5].map((y_m) => ({ x_m: 0, y_m, length_m: 2000, width_m: 10 }));
  expect([path[0].x, path[0].y, path[0].heading]).toEqual(
    [start.x, start.y, start.heading].map((value) => expect.closeTo(value, 3)),
  );
  expect(sweepTouches([...scene.obstacles, ...verges].map(shapeOf), path, 0.2)).toBe(false);
  expect(curveOf(path).maxCurvature).toBeLessThan(1 / 5.5);
  return { ...result, end: path.at(-1), yAt: (x) => path.find((point) => point.x >= x).y };
}

describe("Shackleton's cases", () => {
  it("one obstacle is passed on its nearer side, with room to spare", () => {
    const { end, yAt, overlay } = avoid(sceneOf([carAt(40, 4.8)]));
    expect(end.x).toBeCloseTo(100, 2);
    expect(yAt(40)).toBeGreaterThan(4.8 + 1.8 + 0.55);
    // Four corners; following it and straight on; the source, the direction, and five destinations.
    expect(overlay.dots.map(({ points }) => points.length)).toEqual([4, 2, 7]);
  });

  it("a slalom goes right of the first and left of the second", () => {
    const { end, yAt } = avoid(sceneOf([carAt(30, 7, { length_m: 8, width_m: 5 }), carAt(62, 2.6, { width_m: 3 })]));
    expect(end.x).toBeCloseTo(100, 2);
    expect(yAt(30)).toBeLessThan(4.5);
    expect(yAt(62)).toBeGreaterThan(4.1);
  });

  it.each([1, -1])("of three, it takes the side whose next obstacle is the easier (%i)", (side) => {
    const obstacles = [
      carAt(30, 5.25),
      carAt(50, 5.25 + side * 2.9, { width_m: 4.6 }),
      carAt(50, 5.25 - side * 4.5, { width_m: 1 }),
    ];
    expect(Math.sign(avoid(sceneOf(obstacles)).yAt(30) - 5.25)).toBe(-side);
  });

  it.each([0, 1, 2])("a blocked road ends a length behind the furthest vehicle (lane %i)", (lane) => {
    const lanes = [1.75, 5.25, 8.75];
    const { end, isPast } = avoid(
      sceneOf(lanes.map((y, index) => carAt(index === lane ? 63 : 60, y, { width_m: 2.2 }))),
    );
    expect(isPast).toBe(false);
    expect(end.x).toBeCloseTo(63 - 2.25 - 4.5 - 3.6, 0);
    expect(Math.abs(end.y - lanes[lane])).toBeLessThan(0.3);
  });

  const needs = (scenes) => scenes.map((scene) => avoid(scene).figures);
  const expectRising = (values) =>
    values.slice(1).forEach((value, index) => expect(value).toBeGreaterThan(values[index]));

  it("authority rises from none to all as the obstacle nears, without a jump", () => {
    const found = needs(Array.from({ length: 33 }, (_, i) => sceneOf([carAt(80 - 2 * i, 5)])));
    const shares = found.map(({ authority }) => authority);
    console.log("Share from 80 m down to 16 m:", shares.filter((_, index) => index % 4 === 0).join(", "));
    expectRising(found.map(({ neededCurvaturePerM }) => neededCurvaturePerM));
    expect([shares[0], shares.at(-1)]).toEqual([0, 1]);
    expect(Math.max(...shares.slice(1).map((share, index) => share - shares[index]))).toBeLessThan(0.3);
  });

  it("authority rises as the heading worsens", () => {
    const found = needs(
      [-4, 0, 4, 8, 12].map((heading_deg) => sceneOf([carAt(40, 7.5, { width_m: 6 })], { heading_deg })),
    );
    console.log("Share from -4° to 12°:", found.map(({ authority }) => authority).join(", "));
    expectRising(found.map(({ neededCurvaturePerM }) => neededCurvaturePerM));
    expectRising(found.slice(0, 4).map(({ authority }) => authority));
  });
});

describe("avoid", () => {
  it("keeps its place on an empty road", () => {
    const { path, figures } = avoid(sceneOf([], { y_m: 2 }));
    expect(Math.max(...path.map(({ y }) => Math.abs(y - 2)))).toBeLessThan(0.01);
    expect(figures.authority).toBe(0);
  });

  it("goes on past its window and its table, with 60 obstacles in a kilometre", () => {
    const obstacles = Array.from({ length: 30 }, (_, i) => [
      carAt(40 + 32 * i, i % 2 ? 3.5 : 7),
      carAt(40 + 32 * i, i % 2 ? 1.2 : 9.3),
    ]).flat();
    expect(avoid(sceneOf(obstacles, {}, 1000)).end.x).toBeCloseTo(1000, 1);
  });

  it("passes triangles and discs, and threads a gap with 35 cm to each side", () => {
    const gate = [carAt(70, 1.5, { width_m: 3 }), carAt(70, 8, { width_m: 5 })];
    const { end } = avoid(
      sceneOf([
        {
          polygon: [
            [20, 0],
            [30, 0],
            [30, 6],
          ],
        },
        { x_m: 48, y_m: 8, radius_m: 1.5 },
        ...gate,
      ]),
    );
    expect(end.x).toBeCloseTo(100, 2);
  });

  it("writes a path and a summary from the command line", async () => {
    const { code, stdout } = await steerline(
      "avoid",
      packageFile("examples", "scenes", "slalom.json"),
      "--out",
      scratch("slalom.csv"),
      "--json",
    );
    expect([code, JSON.parse(stdout)]).toMatchObject([0, { outcome: "planned", reachesEnd: true }]);
    expect(readRows(scratch("slalom.csv")).at(-1).x_m).toBeCloseTo(100, 2);
  });

  it.each([
    [sceneOf([carAt(2, 5)]), 1, "starts in an obstacle"],
    [sceneOf([carAt(7, 5.25, { length_m: 1, width_m: 10.5 })]), 1, "cannot steer clear"],
    [sceneOf([], { y_m: 0.5 }), 1, "over the edge"],
    [sceneOf([], { y_m: 12 }), 2, "not on the road"],
    [{ obstacles: [] }, 2, "road: is missing"],
  ])("says why there is no path (%#)", async (scene, code, words) => {
    const result = await steerline("avoid", scratch("bad.json", JSON.stringify(scene)), "--out", scratch("none.csv"));
    expect(result).toMatchObject({ code, stderr: expect.stringContaining(words) });
  });
});
