import { basename } from "node:path";
import { curvatureRateAt, figuresOf } from "../path/figures.js";
import type { Prepared } from "../path/prepare.js";
import { maxCurvatureRate } from "../vehicle/schema.js";
import { chart, mapOf, placeOn, Plotter } from "./compose.js";
import type { ReportData } from "./data.js";

export function planTiles({ path }: Prepared): ReportData["tiles"] {
  const { lengthM, energyPerM, maxCurvaturePerM, maxCurvatureRatePerM2 } = figuresOf(path);
  return [
    { label: "Length", value: `${lengthM.toFixed(1)} m` },
    { label: "Strain energy", value: `${energyPerM.toFixed(4)} /m` },
    {
      label: "Tightest radius",
      value: maxCurvaturePerM > 1e-4 ? `${(1 / maxCurvaturePerM).toFixed(1)} m` : "straight",
    },
    { label: "Curvature rate, peak", value: `${maxCurvatureRatePerM2.toFixed(4)} /m²` },
  ];
}

/** `clearancesM` has the room to the lane's edge at each point of the path. */
export function planReport(prepared: Prepared, clearancesM: readonly number[]): ReportData {
  const { route, vehicle, path, blockage } = prepared;
  const plot = new Plotter(path);
  return {
    title: basename(route.name),
    subtitle: "The path of least strain energy inside the lane, from the ECU's planner on Node.",
    verdict: blockage?.message ?? "The whole route can be driven.",
    isGood: !blockage,
    tiles: planTiles(prepared),
    ...mapOf(route, vehicle, path, []),
    ...plot.axis("distance, m", (point) => point.s, route),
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
        "Room to the lane edge, m",
        plot.series("room", "planned", (_, index) => clearancesM[index]),
        plot.series("margin", "limit", () => vehicle.margin_m),
      ),
      chart(
        "Speed that the bends allow, m/s",
        plot.series("path", "planned", (point) => point.speedLimit),
        plot.series("top speed", "limit", () => vehicle.top_speed_mps),
      ),
    ],
    events: blockage
      ? [{ at: blockage.stationM, text: "no feasible path here", isAlarm: true, place: placeOn(route, blockage) }]
      : [],
  };
}
