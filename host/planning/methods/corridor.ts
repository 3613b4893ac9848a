import { NodeKind } from "../../../assembly/boundary/avoid.js";
import { distance } from "../../base/geometry/plane.js";
import { maxOf, minOf, RAD_PER_DEG, rounded } from "../../base/numbers.js";
import { reverses } from "../../formats/route/legs.js";
import type { Overlay } from "../overlay.js";
import { prepare, type Prepared } from "../path/prepare.js";
import { type Graphs, rehearse } from "../path/rehearse.js";
import type { PlanRequest, PlanResult } from "./result.js";

type Planned = Pick<Prepared, "route" | "vehicle" | "path">;

/** A manoeuvre that the ECU plans for itself uses this share of the lock. */
const LOCK_SHARE = 0.9;
const LAP_GAP_M = 0.03;

function lockWarnings({ route, vehicle, path }: Planned): string[] {
  const share = maxOf(path, (point) => Math.abs(point.curvature)) * vehicle.min_radius_m;
  if (!route.taught || !reverses(route) || share < (1 + LOCK_SHARE) / 2) return [];
  const degrees = Math.floor(Math.atan((LOCK_SHARE * vehicle.wheelbase_m) / vehicle.min_radius_m) / RAD_PER_DEG);
  return [
    `${route.name}: it steers to full lock, where errors cannot be corrected. To be followed closely, plan it with --max-steer ${degrees}.`,
  ];
}

function lapWarnings({ route, path }: Planned): string[] {
  const gapM = route.isClosed && path.length > 0 ? distance(path[0], path[path.length - 1]) : 0;
  if (gapM < LAP_GAP_M) return [];
  return [
    `${route.name}: the lap's path ends ${gapM.toFixed(2)} m from where it began, so later laps will differ from it. Begin the route away from its corners.`,
  ];
}

/** Where a path leaves little for the tracker's errors: of the lane, or of the steering; and a lap that does not close. */
export function tightMarginWarnings({ route, vehicle, path }: Planned): string[] {
  const others = [lockWarnings, lapWarnings].flatMap((warningsOf) => warningsOf({ route, vehicle, path }));
  const leastM = minOf(path, (point) => point.marginM);
  const tightest = path.find((point) => point.marginM === leastM);
  if (!tightest || leastM > vehicle.margin_m - 1e-4) return others;
  return [
    `${route.name}: the corner ${tightest.s.toFixed(0)} m along the path leaves a margin of ${leastM.toFixed(2)} m, not ${vehicle.margin_m} m, and is taken slowly. tight_margin_m in the vehicle file limits this.`,
    ...others,
  ];
}

export function overlayOf({ nodes, edges, chosen }: Graphs): Overlay {
  const ofKind = (...kinds: NodeKind[]): Graphs["nodes"] => nodes.filter(({ kind }) => kinds.includes(kind));
  return {
    webs: [
      { label: "edges", role: "web", lines: edges },
      { label: "chosen way", role: "symmetric", lines: chosen },
    ],
    dots: [
      { label: "corner nodes", role: "flatness", points: ofKind(NodeKind.Corner) },
      { label: "following", role: "actual", points: ofKind(NodeKind.Following) },
      {
        label: "source, direction and destinations",
        role: "polynomial",
        points: ofKind(NodeKind.Source, NodeKind.Direction, NodeKind.Destination),
      },
    ],
  };
}

/** The ECU's own planner; with a scene, also its detours. */
export function planCorridor({ route, vehicle, footprint, isDrawn }: PlanRequest): PlanResult {
  const prepared = prepare(route, vehicle, footprint);
  const { blockage } = prepared;
  const common = {
    description: "The path of least strain energy inside the lane, from the ECU's planner on Node.",
    keepsLane: true,
  };
  if (blockage) return { ...common, path: prepared.path, failure: blockage, warnings: [], figures: { blockage } };
  if (!route.scene) return { ...common, path: prepared.path, warnings: tightMarginWarnings(prepared) };

  const { path, isFinished, detours, graphs } = rehearse(prepared, { drawsGraphs: isDrawn });
  const end = path.at(-1) ?? route.points[0];
  const [x, y] = [rounded(end.x, 1), rounded(end.y, 1)];
  const message = `${route.name}: no way past the obstacles of ${route.scene.name} beyond x = ${x}, y = ${y}. Move them, or widen the lane.`;
  return {
    ...common,
    path,
    failure: isFinished ? undefined : { x, y, message },
    warnings: tightMarginWarnings({ route, vehicle, path }),
    figures: { detours },
    overlay: overlayOf(graphs),
  };
}
