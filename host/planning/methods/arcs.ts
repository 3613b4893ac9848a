import { rounded } from "../../base/numbers.js";
import { type ArcOptions, planArcs } from "../path/arcs.js";
import type { PlanRequest, PlanResult } from "./result.js";

export function planWithArcs({ route, vehicle, isDrawn }: PlanRequest, options: ArcOptions): PlanResult {
  const { rows, segments, radiusM, marginM, turns, mergedTurns, swings, centres, failure } = planArcs(route, vehicle, {
    ...options,
    drawsCentres: isDrawn,
  });
  const arcs = segments.filter(({ kind }) => kind === "arc").length;
  return {
    path: rows,
    description: `Lines and tangent arcs along the spine${options.ease ? ", joined by clothoids" : ""}, after Fraichard and Laugier. Only the obstacles bound it, and not the lane.`,
    keepsLane: false,
    failure,
    warnings:
      marginM < vehicle.margin_m
        ? [
            `${route.name}: the path keeps ${marginM} m from the obstacles, as there is none that keeps ${vehicle.margin_m} m.`,
          ]
        : [],
    figures: { radiusM: rounded(radiusM, 3), turns, arcs, mergedTurns, swings, failure },
    tiles: [{ label: "Turns and arcs", value: `${turns}, ${arcs}` }],
    overlay: { dots: [{ label: "admissible centres", role: "polynomial", points: centres }] },
  };
}
