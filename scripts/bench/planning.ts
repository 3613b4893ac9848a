import { readdirSync } from "node:fs";
import { parse } from "node:path";
import { Projection } from "../../host/base/geometry/projection.js";
import { fixed, maxOf } from "../../host/base/numbers.js";
import { Follower } from "../../host/formats/route/follower.js";
import { readRoute } from "../../host/formats/route/read.js";
import type { Route } from "../../host/formats/route/route.js";
import { sceneFrom } from "../../host/formats/scene/read.js";
import { readVehicle } from "../../host/formats/vehicle/read.js";
import { type Parameter, PARAMETERS, splineThrough } from "../../host/planning/daniel/spline.js";
import { compareMethods } from "../../host/planning/methods/daniel.js";
import { planArcs } from "../../host/planning/path/arcs.js";
import { hasShared, shared } from "./shared.js";
import { type Cell, percent, printTable, timeMs } from "./table.js";

const filesIn = (folder: string): string[] =>
  readdirSync(shared("routes", folder)).map((name) => shared("routes", folder, name));

export async function benchEnergy(): Promise<void> {
  if (!hasShared("the energies")) return;
  const car = readVehicle();
  const cases = [
    ...filesIn("tracks").flatMap((file) => [
      { file, lane: "full", options: { closed: true }, vehicle: { ...car, width_m: 2, margin_m: 0 } },
      { file, lane: "3.5 m", options: { closed: true, laneWidth: 3.5 }, vehicle: car },
    ]),
    ...filesIn("roads").map((file) => ({ file, lane: "7 m", options: { laneWidth: 7 }, vehicle: car })),
  ];
  const rows: Cell[][] = [];
  for (const { file, lane, options, vehicle } of cases) {
    const compared = await compareMethods({
      route: readRoute(file, options),
      vehicle,
      footprint: "point",
      isDrawn: false,
    });
    const [centre, , box, ours] = compared.map(({ energyPerM }) => energyPerM);
    rows.push([
      parse(file).name,
      lane,
      ...compared.map(({ energyPerM }) => fixed(energyPerM, 4)),
      percent(1 - ours / centre, 1),
      percent(1 - ours / box, 1),
      fixed(compared[2].minClearanceM - vehicle.margin_m, 2),
    ]);
  }
  printTable(
    "Strain energy",
    "In 1/m, as `plan --compare --footprint point` gives it. Full width is the track's, less 1 m a side.",
    [
      "Route",
      "Lane",
      "centreline",
      "feasible",
      "box",
      "corridor",
      "Below centreline",
      "Below box",
      "box's room past the margin, m",
    ],
    rows,
  );
}

/** As a map has them: the next point once the road has turned this much, or gone this far. */
const SHAPE_TURN_RAD = 0.25;
const SHAPE_STEP_M = 60;

export function benchParameters(): void {
  if (!hasShared("the spline's parameters")) return;
  const rows = filesIn("tracks").map((file): Cell[] => {
    const road = splineThrough(readRoute(file, { closed: true }).points, true, "chordal");
    const shape = [road[0]];
    for (const row of road.filter(({ at }) => Number.isInteger(at)).slice(1, -1)) {
      const last = shape[shape.length - 1];
      if (Math.cos(row.heading - last.heading) < Math.cos(SHAPE_TURN_RAD) || row.s - last.s > SHAPE_STEP_M)
        shape.push(row);
    }
    const cells = (Object.keys(PARAMETERS) as Parameter[]).map((parameter) => {
      const [line, stations] = [new Follower(road, true), shape.map(({ s }) => s)];
      const apart = splineThrough(shape, true, parameter).map((row) =>
        Math.abs(line.locate(row, stations[Math.floor(row.at) % shape.length], 1.5 * SHAPE_STEP_M).offsetM),
      );
      return `${fixed(maxOf(apart, Number), 2)} / ${fixed(apart.reduce((sum, value) => sum + value) / apart.length, 2)}`;
    });
    return [parse(file).name, ...cells];
  });
  printTable(
    "Daniel 2011, Table 1",
    `The greatest and the mean distance, in metres, from a track's centre line of the spline through shape points: one for every ${SHAPE_TURN_RAD} rad or ${SHAPE_STEP_M} m.`,
    ["Track", ...Object.keys(PARAMETERS)],
    [...rows, ["The paper's", "0.63 / 0.26", "1.15 / 0.34", "0.56 / 0.24"]],
  );
}

/** Right-angled turns, 30 m apart, each with a post inside it and more along its legs. */
function staircase(turns: number, postsPerTurn: number): Route {
  const points = Array.from({ length: turns + 2 }, (_, i) => ({
    x: 30 * Math.ceil(i / 2),
    y: 30 * Math.floor(i / 2),
    leftM: 2,
    rightM: 2,
  }));
  const obstacles = points.slice(1, -1).flatMap(({ x, y }, turn) =>
    Array.from({ length: postsPerTurn }, (_, i) => {
      const [backM, asideM] = [2.3 + (20 * i) / postsPerTurn, 2.3];
      return { x_m: x - (turn % 2 ? -asideM : backM), y_m: y + (turn % 2 ? -backM : asideM), radius_m: 0.1 };
    }),
  );
  const projection = new Projection({ latDeg: 48, lonDeg: 11 }, points[0]);
  return {
    name: "staircase",
    points,
    isClosed: false,
    isGeographic: false,
    projection,
    scene: sceneFrom({ obstacles }),
  };
}

export function benchArcs(): void {
  const rows = [
    [10, 4],
    [100, 4],
    [1000, 4],
    [10, 40],
    [10, 400],
  ].map(([turns, posts]): Cell[] => {
    const [route, car] = [staircase(turns, posts), readVehicle()];
    return [
      turns,
      turns * posts,
      planArcs(route, car, {}).failure ? "blocked" : "planned",
      fixed(
        timeMs(() => planArcs(route, car, {})),
        1,
      ),
    ];
  });
  printTable(
    "Lines and arcs",
    "Right-angled turns, each round a post that rules out the first choice of arc; the median of five runs on Node.",
    ["Turns", "Obstacles", "Outcome", "ms"],
    rows,
  );
}
