import { describe, expect, it } from "vitest";
import { Random } from "../../../host/bench/world/random.js";
import { readRoute } from "../../../host/formats/route/read.js";
import { withLaneWidth } from "../../../host/formats/route/route.js";
import { readVehicle } from "../../../host/formats/vehicle/read.js";
import { prepare } from "../../../host/planning/path/prepare.js";
import { preparedLap, routeOf } from "../../support/bench.js";
import { CAR_OUTLINE, leastRoom, shapeOf } from "../../support/judge.js";
import { describeWith, shared } from "../../support/needs.js";

const car = readVehicle();
const SQUARE = [
  [0, 0],
  [60, 0],
  [60, 60],
];

function expectDrivable(path) {
  expect(shapeOf(path).maxCurvature).toBeLessThan(1 / 5.5);
  const steps = path.slice(1).map((point, i) => Math.abs(point.curvature - path[i].curvature) / (point.s - path[i].s));
  expect(steps.reduce((a, b) => Math.max(a, b))).toBeLessThan(0.79 / (2.7 * Math.sqrt(3 * 5.5)));
}

/** A winding line that the car can surely drive, as sparse and noisy shape points, in a lane a little wider than it needs. */
function windingRoad(random) {
  const poses = [];
  let [x, y, heading, curvature] = [0, 0, 0, 0];
  const run = (lengthM, to) => {
    for (let from = curvature, i = 1; i <= 4 * lengthM; i++) {
      poses.push({ x, y, heading });
      curvature = from + ((to - from) * i) / (4 * lengthM);
      [x, y, heading] = [x + Math.cos(heading) / 4, y + Math.sin(heading) / 4, heading + curvature / 4];
    }
  };
  for (let bend = 0; bend < 6; bend++) {
    const peak = (heading > 0 ? -1 : 1) * (0.02 + 0.12 * random.uniform());
    [
      [5 + random.below(40), 0],
      [7, peak],
      [random.below(7), peak],
      [7, 0],
    ].forEach(([lengthM, to]) => run(lengthM, to));
  }
  run(20, 0);
  const stride = [2, 8, 20, 32][random.below(4)];
  const points = poses
    .filter((_, i) => i % stride === 0)
    .map((pose, i) => [pose.x, pose.y + (i > 0 ? random.normal(0.003 * stride) : 0)]);
  return routeOf(points, 0.4 - leastRoom(routeOf(points, 0), poses.slice(0, -stride), CAR_OUTLINE));
}

describe("the corridor planner", () => {
  it("keeps the whole body and its margin inside 40 random roads that are known to be passable", () => {
    const random = new Random(1);
    for (let i = 0; i < 40; i++) {
      const route = windingRoad(random);
      const { path, blockage } = prepare(route, car);
      expect(blockage, `road ${i}`).toBeUndefined();
      expect(leastRoom(route, path, CAR_OUTLINE), `road ${i}`).toBeGreaterThan(0.29);
      expectDrivable(path);
    }
  });

  it("starts and ends an open route on its end points", () => {
    const { path } = prepare(routeOf(SQUARE, 3), car);
    expect(Math.hypot(path[0].x, path[0].y, path[0].heading)).toBeLessThan(0.005);
    expect(Math.hypot(path.at(-1).x - 60, path.at(-1).y - 60, path.at(-1).heading - Math.PI / 2)).toBeLessThan(0.005);
  });

  it("closes a lap, even one that starts in a corner", () => {
    for (const { path } of [
      preparedLap(),
      prepare(
        routeOf(
          [
            [0, 0],
            [40, 0],
            [40, 40],
            [0, 40],
          ],
          3.5,
          true,
        ),
        car,
      ),
    ]) {
      const [first, last] = [path[0], path.at(-1)];
      expect(
        Math.hypot(last.x - first.x, last.y - first.y, last.heading - first.heading, last.curvature - first.curvature),
      ).toBeLessThan(0.002);
    }
  });

  it("drives the whole of a loop that crosses itself", () => {
    const { path } = prepare(
      routeOf(
        [
          [0, 0],
          [60, 0],
          [60, 20],
          [40, 20],
          [40, -40],
        ],
        3,
      ),
      car,
    );
    expect(Math.max(...path.map(({ y }) => y))).toBeGreaterThan(17);
  });

  it("refuses a square junction of 3.5 m lanes, names it, and names the least width that works", () => {
    const route = routeOf(SQUARE);
    const { blockage, path } = prepare(route, car);
    expect(blockage).toMatchObject({ stationM: 60, x: 60, y: 0, laneWidthM: 3.5 });
    expect(leastRoom(route, path, CAR_OUTLINE)).toBeGreaterThan(0.29);
    expect(prepare(withLaneWidth(route, blockage.neededLaneWidthM), car).blockage).toBeUndefined();
    expect(prepare(withLaneWidth(route, blockage.neededLaneWidthM - 0.1), car).blockage).toBeDefined();
  });

  it("gives up margin only in the corner that needs it, and never below the vehicle file's floor", () => {
    const route = routeOf(SQUARE, 2.2);
    const { path } = prepare(route, car);
    expect(leastRoom(route, path, CAR_OUTLINE)).toBeGreaterThan(0.15);
    expect(leastRoom(route, path, CAR_OUTLINE)).toBeLessThan(0.3);
    expect(
      leastRoom(
        route,
        path.filter(({ s }) => Math.abs(s - 60) > 30),
        CAR_OUTLINE,
      ),
    ).toBeGreaterThan(0.3);
    const strict = { ...car, tight_margin_m: 0.3 };
    expect(leastRoom(route, prepare(route, strict).path, CAR_OUTLINE)).toBeGreaterThan(0.295);
    const tighter = routeOf(SQUARE, 2.1);
    expect([prepare(tighter, car).blockage, prepare(tighter, strict).blockage]).toEqual([undefined, expect.anything()]);
  });

  it("refuses a lane narrower than the vehicle and its margins", () => {
    expect(
      prepare(
        routeOf(
          [
            [0, 0],
            [50, 0],
          ],
          1.15,
        ),
        car,
      ).blockage.message,
    ).toMatch(/lane is 2.3 m wide.* is 2.4 m.*--lane-width 2.4/);
  });

  it("plans 100 km of bends from one image", () => {
    const route = routeOf(Array.from({ length: 20000 }, (_, i) => [4.8 * i, 20 * Math.sin(i / 10)]));
    const { path, blockage } = prepare(route, car);
    expect(blockage).toBeUndefined();
    expect(path.at(-1).s).toBeGreaterThan(99000);
    expect(leastRoom(route, path.slice(-4000), CAR_OUTLINE)).toBeGreaterThan(0.3);
  });
});

describeWith(["shared"], "strain energy on real tracks", () => {
  const FULL = [{}, { width_m: 2, margin_m: 0 }];
  const LANE = [{ laneWidth: 3.5 }, {}];
  it.each([
    ["Norisring", "full", 0.295],
    ["Monza", "full", 0.258],
    ["Spa", "full", 0.434],
    ["Norisring", "lane", 0.51],
    ["Monza", "lane", 0.443],
    ["Spa", "lane", 0.608],
  ])("%s, %s: at most %f, inside the corridor, however the map is turned or moved", (track, kind, accepted) => {
    const [options, changes] = kind === "full" ? FULL : LANE;
    const vehicle = { ...car, ...changes };
    const original = readRoute(shared("routes", "tracks", `${track}.csv`), { closed: true, ...options });
    const energies = [
      [0, 0],
      [0.7, 0],
      [0, 10000],
      [2.5, -10000],
    ].map(([turn, shift]) => {
      const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
      const points = original.points.map((p) => ({
        ...p,
        x: shift + p.x * cos - p.y * sin,
        y: shift + p.x * sin + p.y * cos,
      }));
      const route = { ...routeOf([[points[0].x, points[0].y]], 0, true), points };
      const { path, blockage } = prepare(route, vehicle, "point");
      expect(blockage).toBeUndefined();
      expect(leastRoom(route, path)).toBeGreaterThan(vehicle.width_m / 2 + vehicle.margin_m);
      expectDrivable(path);
      return shapeOf([...path.slice(-3, -1), ...path, ...path.slice(1, 2)]).energy;
    });
    const spread = Math.max(...energies) / Math.min(...energies) - 1;
    console.log(
      `${track} ${kind}: ${energies[0].toFixed(4)}, changing by ${(100 * spread).toFixed(3)}% when turned or moved`,
    );
    expect(Math.max(...energies)).toBeLessThanOrEqual(accepted);
    expect(spread).toBeLessThan(0.01);
  });
});
