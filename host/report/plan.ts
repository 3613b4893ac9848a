import { basename } from "node:path";
import { minOf } from "../base/numbers.js";
import { curvatureRateAt, figuresOf } from "../formats/path/figures.js";
import { withLaneWidth } from "../formats/route/route.js";
import { Surroundings } from "../formats/scene/surroundings.js";
import { maxCurvatureRate } from "../formats/vehicle/schema.js";
import type { PlanRequest, PlanResult } from "../planning/methods/result.js";
import { chart, mapOf, overlayOn, placeOn, Plotter } from "./compose.js";
import type { ReportData } from "./data.js";

/** `roomsM` has the room around the body at each point of the path. */
export function planTiles({ path, tiles = [] }: PlanResult, roomsM: readonly number[]): ReportData["tiles"] {
  const { lengthM, energyPerM, maxCurvaturePerM, maxCurvatureRatePerM2 } = figuresOf(path);
  const leastM = minOf(roomsM, Number);
  return [
    { label: "Length", value: `${lengthM.toFixed(1)} m` },
    { label: "Strain energy", value: `${energyPerM.toFixed(4)} /m` },
    {
      label: "Tightest radius",
      value: maxCurvaturePerM > 1e-4 ? `${(1 / maxCurvaturePerM).toFixed(1)} m` : "straight",
    },
    { label: "Curvature rate, peak", value: `${maxCurvatureRatePerM2.toFixed(4)} /m²` },
    ...(leastM < Infinity ? [{ label: "Least room", value: `${(100 * leastM).toFixed(1)} cm` }] : []),
    ...tiles,
  ];
}

export function planReport(
  { route, vehicle }: PlanRequest,
  result: PlanResult,
  roomsM: readonly number[],
  verdict: string,
): ReportData {
  const { path, failure } = result;
  const plot = new Plotter(path);
  const speedAt = ({ curvature, speedLimit }: (typeof path)[number]): number =>
    speedLimit ?? Math.min(Math.sqrt(vehicle.lateral_accel_mps2 / Math.abs(curvature)), vehicle.top_speed_mps);
  return {
    title: basename(route.name),
    subtitle: result.description,
    verdict: failure?.message ?? verdict,
    isGood: !failure,
    tiles: path.length > 0 ? planTiles(result, roomsM) : [],
    ...mapOf(result.keepsLane ? route : withLaneWidth(route, 0), vehicle, path, []),
    ...overlayOn(route, result.overlay),
    ...plot.axis("distance, m", (point) => point.s, route),
    movers: plot.movers(new Surroundings(route), (point) => point.s / vehicle.top_speed_mps, route),
    charts: [
      chart(
        "Curvature, 1/m",
        plot.series("path", "planned", (point) => point.curvature),
        plot.limits(() => 1 / vehicle.min_radius_m),
      ),
      chart(
        "Curvature rate, 1/m²",
        plot.series("path", "planned", (_, index) => curvatureRateAt(path, index)),
        plot.limits(() => maxCurvatureRate(vehicle)),
      ),
      chart(
        "Room around the body, m",
        plot.series("room", "planned", (_, index) => (roomsM[index] < Infinity ? roomsM[index] : null)),
        plot.series("margin", "limit", () => vehicle.margin_m),
      ),
      chart(
        "Speed that the bends allow, m/s",
        plot.series("path", "planned", speedAt),
        plot.series("top speed", "limit", () => vehicle.top_speed_mps),
      ),
    ],
    events: failure
      ? [{ at: path.at(-1)?.s ?? 0, text: "no feasible path here", isAlarm: true, place: placeOn(route, failure) }]
      : [],
  };
}
