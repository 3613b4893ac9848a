// Both obstacle planners on seeded random scenes. `npm run campaign` runs 1,000 of each.
import { describe, expect, it } from "vitest";
import { Random } from "../../../host/bench/world/random.js";
import { sceneFrom } from "../../../host/formats/scene/read.js";
import { readVehicle } from "../../../host/formats/vehicle/read.js";
import { planAvoidance, roadOf } from "../../../host/planning/methods/avoid.js";
import { planArcs } from "../../../host/planning/path/arcs.js";
import { routeOf } from "../../support/bench.js";
import { distanceToLine, hasWay, shapeOf, sweepTouches, windingOf } from "../../support/exhaustive.js";

const SCENES = Number(process.env.STEERLINE_CAMPAIGN ?? 30);
const car = readVehicle();
const LOCK = 1 / 5.5;
/** The least that both planners may keep, and so what the exhaustive search keeps. */
const MARGIN = 0.15;

function report(name, { solved, impossible, missed }) {
  console.log(
    `${name}: of ${SCENES} scenes, ${solved} solved, ${impossible} with no way, and given up with a way: ${missed.length} (${missed})`,
  );
  expect(solved).toBeGreaterThan(SCENES / 2);
  expect(impossible).toBeGreaterThan(0);
  expect(missed.length).toBeLessThanOrEqual(0.02 * SCENES + (SCENES < 1000 ? 1 : 0));
}

function randomRoad(seed) {
  const random = new Random(seed);
  const between = (low, high) => low + (high - low) * random.uniform();
  const width = between(7, 14);
  const obstacles = Array.from({ length: 1 + random.below(8) }, () => ({
    x_m: between(15, 92),
    y_m: between(0, width),
    length_m: between(1, 8),
    width_m: between(0.5, 2.6),
    heading_deg: random.uniform() < 0.7 ? between(-10, 10) : between(-90, 90),
  }));
  return {
    road: { length_m: 100, width_m: width },
    vehicle: { x_m: 0, y_m: between(2.2, width - 2.2), heading_deg: between(-8, 8) },
    obstacles,
  };
}

describe("avoid, on random roads", () => {
  it("never touches anything, and seldom gives up where there is a way", () => {
    const tally = { solved: 0, impossible: 0, missed: [] };
    for (let seed = 1; seed <= SCENES; seed++) {
      const given = randomRoad(seed);
      const { route, start } = roadOf(sceneFrom(given));
      const { path, isPast } = planAvoidance({ route, vehicle: car, footprint: "body", isDrawn: false }, start);
      const verges = [-5, given.road.width_m + 5].map((y_m) => ({ x_m: 50, y_m, length_m: 140, width_m: 10 }));
      const shapes = [...given.obstacles, ...verges].map(shapeOf);
      expect(sweepTouches(shapes, path, 0.07), `seed ${seed}`).toBe(false);
      expect(Math.max(...path.map(({ curvature }) => Math.abs(curvature)), 0)).toBeLessThanOrEqual(LOCK * 1.001);
      if (isPast) {
        expect(path.at(-1).x).toBeCloseTo(100, 1);
        tally.solved++;
        continue;
      }
      // Steps of a third of the lock in 0.85 m are the car's limit on the curvature's rate.
      const found = hasWay({
        start,
        shapes,
        margin: MARGIN,
        curvatures: [-3, -2, -1, 0, 1, 2, 3].map((step) => (step * LOCK) / 3),
        stepM: 0.85,
        cellOf: ({ x, y, heading, wheel }) =>
          Math.abs(heading) > 1.2
            ? undefined
            : ((Math.round(x / 0.85) * 200 + Math.round(y / 0.15)) * 100 + Math.round(heading / 0.05)) * 8 + wheel,
        isGoal: ({ x }) => x >= 100,
        prefer: ({ heading }) => Math.abs(heading),
      });
      if (found) tally.missed.push(seed);
      else tally.impossible++;
    }
    report("avoid", tally);
  }, 1800000);
});

/** A spine with two to five turns, and clutter that leaves it clear, as the paper assumes, but only just. */
function randomYard(seed) {
  const random = new Random(seed);
  const between = (low, high) => low + (high - low) * random.uniform();
  const spine = [{ x: 0, y: 0 }];
  let heading = between(-Math.PI, Math.PI);
  for (let legs = 3 + random.below(4); spine.length <= legs;) {
    const [last, turn, length] = [
      spine.at(-1),
      spine.length > 1 ? random.sign() * between(0.3, 1.9) : 0,
      between(12, 30),
    ];
    const next = { x: last.x + length * Math.cos(heading + turn), y: last.y + length * Math.sin(heading + turn) };
    const middle = { x: (last.x + next.x) / 2, y: (last.y + next.y) / 2 };
    const crosses = spine.length > 2 && [next, middle].some((point) => distanceToLine(spine.slice(0, -1), point) < 10);
    if (crosses && random.uniform() < 0.9) continue;
    if (crosses) break;
    spine.push(next);
    heading += turn;
  }
  const obstacles = [];
  for (let tries = 0; tries < 16 * spine.length; tries++) {
    const near = spine[1 + random.below(spine.length - 2)];
    const place = { x_m: near.x + between(-13, 13), y_m: near.y + between(-13, 13) };
    const obstacle =
      random.uniform() < 0.4
        ? { ...place, radius_m: between(0.2, 2) }
        : { ...place, length_m: between(1, 6), width_m: between(0.5, 2.5), heading_deg: between(-90, 90) };
    const { reach, ...centre } = shapeOf(obstacle);
    const endsClear = [spine[0], spine.at(-1)].every(
      (end) => Math.hypot(end.x - centre.x, end.y - centre.y) > reach + 4.2,
    );
    if (endsClear && distanceToLine(spine, centre) > reach + 1.1) obstacles.push(obstacle);
  }
  return { spine, obstacles };
}

/** Keeps to the spine's homotopy class by counting crossings of a ray from each obstacle, in one sum. */
function hasWayAlong(spine, shapes) {
  const crossings = (a, b) =>
    shapes.reduce((sum, { x, y }, index) => {
      const isCrossed = a.y > y !== b.y > y && a.x + ((y - a.y) * (b.x - a.x)) / (b.y - a.y) > x;
      return isCrossed ? sum + Math.sign(b.y - a.y) * (1 + ((index * 7919) % 1009) * (index + 1)) : sum;
    }, 0);
  const sums = spine.map((_, end) => spine.slice(1, end + 1).reduce((sum, b, i) => sum + crossings(spine[i], b), 0));
  const headingOf = (leg) => Math.atan2(spine[leg + 1].y - spine[leg].y, spine[leg + 1].x - spine[leg].x);
  const [last, end] = [spine.length - 2, spine.at(-1)];
  const apart = (a, b) => Math.atan2(Math.sin(a - b), Math.cos(a - b));
  const off = (leg, pose) => distanceToLine(spine.slice(leg, leg + 2), pose);
  return hasWay({
    start: { ...spine[0], heading: headingOf(0), sum: 0, leg: 0 },
    shapes,
    margin: MARGIN,
    curvatures: [-LOCK, 0, LOCK],
    mayJump: true,
    stepM: 0.55,
    cellOf: (to, from) => {
      if (to.leg < last && off(to.leg + 1, to) < off(to.leg, to)) to.leg++;
      to.sum = from.sum + crossings(from, to);
      const [a, course] = [spine[to.leg], headingOf(to.leg)];
      const along = Math.min(
        Math.max((to.x - a.x) * Math.cos(course) + (to.y - a.y) * Math.sin(course), 0),
        Math.hypot(spine[to.leg + 1].x - a.x, spine[to.leg + 1].y - a.y),
      );
      const foot = { x: a.x + along * Math.cos(course), y: a.y + along * Math.sin(course) };
      const isInClass = to.sum + crossings(to, foot) === sums[to.leg] + crossings(a, foot);
      if (!isInClass || off(to.leg, to) > 9 || Math.abs(apart(to.heading, course)) > 2) return undefined;
      return (
        ((Math.round(to.x / 0.25) * 4000 + Math.round(to.y / 0.25)) * 400 + Math.round(to.heading / 0.1)) * 8 + to.leg
      );
    },
    isGoal: (to) =>
      to.leg === last &&
      Math.hypot(to.x - end.x, to.y - end.y) < 0.3 &&
      Math.abs(apart(to.heading, headingOf(last))) < 0.06,
    prefer: (to) => off(to.leg, to) + 3 * Math.abs(apart(to.heading, headingOf(to.leg))),
  });
}

describe("arcs, in random yards", () => {
  it("never touch anything, keep to the spine's side of everything, and seldom give up where there is a way", () => {
    const tally = { solved: 0, impossible: 0, missed: [] };
    for (let seed = 1; seed <= SCENES; seed++) {
      const { spine, obstacles } = randomYard(seed);
      const route = { ...routeOf(spine.map(({ x, y }) => [x, y])), scene: sceneFrom({ obstacles }) };
      const shapes = obstacles.map(shapeOf);
      const { rows, failure } = planArcs(route, car);
      if (failure) {
        if (hasWayAlong(spine, shapes)) tally.missed.push(seed);
        else tally.impossible++;
        continue;
      }
      expect(sweepTouches(shapes, rows, MARGIN - 0.01), `seed ${seed}`).toBe(false);
      expect(
        shapes.filter((shape) => windingOf([...rows, ...spine.toReversed()], shape) !== 0),
        `seed ${seed}`,
      ).toEqual([]);
      expect(Math.hypot(rows.at(-1).x - spine.at(-1).x, rows.at(-1).y - spine.at(-1).y)).toBeLessThan(0.001);
      tally.solved++;
    }
    report("arcs", tally);
  }, 1800000);
});
