import { minOf } from "../numbers.js";
import { outlineOf, placed, type Pose } from "../route/lane-gauge.js";
import type { Vehicle } from "../vehicle/schema.js";
import { gapBetween, type Polygon } from "./polygon.js";

/** From the body to the nearest obstacle: 0 on contact, and infinite if there are none. */
export function roomAmong(obstacles: readonly Polygon[], vehicle: Vehicle, pose: Pose): number {
  if (obstacles.length === 0) return Infinity;
  const body = outlineOf(vehicle, 2).map((corner) => placed(pose, corner));
  return minOf(obstacles, (obstacle) => gapBetween(body, obstacle));
}
