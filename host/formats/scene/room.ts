import { placed, type Pose } from "../../base/geometry/plane.js";
import { gapBetween, type Polygon } from "../../base/geometry/polygon.js";
import { maxOf, minOf } from "../../base/numbers.js";
import { outlineOf } from "../route/lane-gauge.js";
import type { Vehicle } from "../vehicle/schema.js";

type Bounds = [west: number, east: number, south: number, north: number];

const known = new WeakMap<Polygon, Bounds>();

function boundsOf(polygon: Polygon): Bounds {
  const bounds = known.get(polygon) ?? [
    minOf(polygon, ({ x }) => x),
    maxOf(polygon, ({ x }) => x),
    minOf(polygon, ({ y }) => y),
    maxOf(polygon, ({ y }) => y),
  ];
  known.set(polygon, bounds);
  return bounds;
}

/** From the body to the nearest obstacle: 0 on contact, and infinite if there are none. */
export function roomAmong(obstacles: readonly Polygon[], vehicle: Vehicle, pose: Pose): number {
  if (obstacles.length === 0) return Infinity;
  const outline = outlineOf(vehicle, 2);
  const [body, reachM] = [
    outline.map((corner) => placed(pose, corner)),
    maxOf(outline, ({ x, y }) => Math.hypot(x, y)),
  ];
  const atLeastM = obstacles
    .map(boundsOf)
    .map(
      ([west, east, south, north]) => Math.max(west - pose.x, pose.x - east, south - pose.y, pose.y - north) - reachM,
    );
  const nearest = obstacles[atLeastM.indexOf(minOf(atLeastM, Number))];
  return obstacles.reduce(
    (leastM, obstacle, index) =>
      obstacle !== nearest && atLeastM[index] < leastM ? Math.min(leastM, gapBetween(body, obstacle)) : leastM,
    gapBetween(body, nearest),
  );
}
