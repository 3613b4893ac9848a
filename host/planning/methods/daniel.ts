// The paths that Daniel 2011 compares. As in the paper, the vehicle's limits are only checked afterwards.
import { markdownTable } from "markdown-table";
import { fixed, minOf, rounded } from "../../base/numbers.js";
import { figuresOf, type PathFigures } from "../../formats/path/figures.js";
import type { PathRow } from "../../formats/path/row.js";
import { maxCurvatureRate } from "../../formats/vehicle/schema.js";
import { minimiseInBox } from "../daniel/box.js";
import { middleOf, shapePointsOf, validityAreaOf } from "../daniel/road.js";
import { type Parameter, splineThrough } from "../daniel/spline.js";
import { planCorridor } from "./corridor.js";
import type { PlanRequest, PlanResult } from "./result.js";
import { roomAlong } from "./room.js";

export const PAPER_METHODS = {
  centreline: "The spline through the centre line",
  feasible: "The middle of the validity area, which meets Daniel's constraints with no minimising",
  box: "Daniel's QP as printed, axis by axis",
};
export type PaperMethod = keyof typeof PAPER_METHODS;

export interface Compared extends PathFigures {
  method: PaperMethod | "corridor";
  /** At the top speed throughout. */
  maxLateralAccelMps2: number;
  minClearanceM: number;
}

async function pathOf(method: PaperMethod, { route, vehicle }: PlanRequest, parameter: Parameter): Promise<PathRow[]> {
  if (method === "centreline") return splineThrough(shapePointsOf(route, vehicle), route.isClosed, parameter);
  const area = validityAreaOf(route, vehicle);
  return splineThrough(
    method === "box" ? await minimiseInBox(area, route.isClosed) : middleOf(area),
    route.isClosed,
    "linear",
  );
}

function judge(method: Compared["method"], request: PlanRequest, result: PlanResult): Compared {
  const figures = figuresOf(result.path);
  const maxLateralAccelMps2 = rounded(figures.maxCurvaturePerM * request.vehicle.top_speed_mps ** 2, 2);
  return {
    method,
    ...figures,
    maxLateralAccelMps2,
    minClearanceM: rounded(minOf(roomAlong(request, result), Number), 3),
  };
}

export async function planAsPaper(
  method: PaperMethod,
  request: PlanRequest,
  parameter: Parameter = "centripetal",
): Promise<PlanResult & { compared: Compared }> {
  const { route, vehicle } = request;
  const description = `${PAPER_METHODS[method]}. It is for comparison, and is not held to the vehicle's limits.`;
  const result = {
    path: await pathOf(method, request, parameter),
    description,
    keepsLane: true,
    isForComparison: true,
    warnings: [],
  };
  const compared = judge(method, request, result);
  const breaches = [
    compared.minClearanceM < 0 && `leaves the lane by ${fixed(-compared.minClearanceM, 2)} m`,
    compared.maxCurvaturePerM > 1 / vehicle.min_radius_m && "turns tighter than the vehicle can",
    compared.maxCurvatureRatePerM2 > maxCurvatureRate(vehicle) && "needs faster steering than the vehicle has",
  ].filter(Boolean);
  return {
    ...result,
    compared,
    warnings: breaches.length > 0 ? [`${route.name}: the ${method} path ${breaches.join(", and ")}.`] : [],
  };
}

/** Ours is last, unless it finds the route blocked. */
export async function compareMethods(request: PlanRequest, parameter?: Parameter): Promise<Compared[]> {
  const compared: Compared[] = [];
  for (const method of Object.keys(PAPER_METHODS) as PaperMethod[])
    compared.push((await planAsPaper(method, request, parameter)).compared);
  const ours = planCorridor(request);
  return ours.failure ? compared : [...compared, judge("corridor", request, ours)];
}

/** The paper's Tables 2 to 4 in one. */
export function comparisonTable(compared: readonly Compared[], { vehicle }: PlanRequest): string {
  const saving = (row: Compared, over: Compared): string =>
    over.energyPerM > 0 ? `${fixed(100 * (1 - row.energyPerM / over.energyPerM), 1)}%` : "";
  const limitsOf = (curvature: number, rate: number, accel: number, roomM: number): string[] => [
    fixed(curvature, 3),
    fixed(rate, 4),
    fixed(accel, 1),
    fixed(roomM, 2),
  ];
  return markdownTable([
    [
      "Method",
      "Energy, 1/m",
      "Below centreline",
      "Below feasible",
      "Curvature, 1/m",
      "Rate, 1/m²",
      `m/s² at ${vehicle.top_speed_mps} m/s`,
      "Room, m",
    ],
    ...compared.map((row) => [
      row.method,
      fixed(row.energyPerM, 4),
      saving(row, compared[0]),
      saving(row, compared[1]),
      ...limitsOf(row.maxCurvaturePerM, row.maxCurvatureRatePerM2, row.maxLateralAccelMps2, row.minClearanceM),
    ]),
    [
      "Limit",
      "",
      "",
      "",
      ...limitsOf(1 / vehicle.min_radius_m, maxCurvatureRate(vehicle), vehicle.lateral_accel_mps2, vehicle.margin_m),
    ],
  ]);
}
