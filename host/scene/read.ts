import { z } from "zod";
import { between, firstVersion, parseYaml, validate } from "../files/structured.js";
import { RAD_PER_DEG } from "../numbers.js";
import { placed, type Pose } from "../route/lane-gauge.js";
import type { PlanePoint } from "../route/projection.js";
import { edgesOf, type Polygon } from "./polygon.js";

/** A pose, and the road wheels' angle. */
export interface Stance extends Pose {
  steerRad: number;
}

export interface Scene {
  /** The file it came from. */
  name: string;
  obstacles: readonly Polygon[];
  /** Where a drive parks after its route. */
  goal?: Stance;
}

const coordinate = between(-1e7, 1e7);
const size = between(0.001, 1e4);
const pose = { x_m: coordinate, y_m: coordinate, heading_deg: between(-360, 360).default(0) };

const twiceAreaOf = (polygon: Polygon): number =>
  edgesOf(polygon).reduce((sum, [a, b]) => sum + (a.x - b.x) * (a.y + b.y - 2 * polygon[0].y), 0);

const rectangle = z.strictObject({ ...pose, length_m: size, width_m: size }).transform((box): Polygon => {
  const centre = { x: box.x_m, y: box.y_m, heading: box.heading_deg * RAD_PER_DEG };
  const corner = (ahead: number, left: number): PlanePoint =>
    placed(centre, { x: (ahead * box.length_m) / 2, y: (left * box.width_m) / 2 });
  return [corner(1, 1), corner(-1, 1), corner(-1, -1), corner(1, -1)];
});

const polygon = z
  .strictObject({ polygon: z.array(z.tuple([coordinate, coordinate])).min(3, "needs at least three corners") })
  .transform(({ polygon: corners }): Polygon => {
    const points = corners.map(([x, y]) => ({ x, y }));
    return twiceAreaOf(points) < 0 ? points.reverse() : points;
  });

/** Not a union, whose error could not say which key is wrong. */
const obstacle = z.unknown().transform((value, context) => {
  const result = (value instanceof Object && "polygon" in value ? polygon : rectangle).safeParse(value);
  for (const issue of result.error?.issues ?? []) context.addIssue({ ...issue });
  return result.data ?? z.NEVER;
});

/** The scene file, format 1. Manoeuvres do not use `road` and `vehicle`. */
const schema = z.strictObject({
  version: firstVersion,
  road: z.strictObject({ length_m: size, width_m: size }).optional(),
  vehicle: z.strictObject(pose).optional(),
  obstacles: z.array(obstacle).default([]),
  goal: z.strictObject({ ...pose, steer_deg: between(-80, 80).default(0) }).optional(),
});

export function readScene(file: string): Scene {
  const { obstacles, goal } = validate(file, schema, parseYaml(file));
  return {
    name: file,
    obstacles,
    goal: goal && {
      x: goal.x_m,
      y: goal.y_m,
      heading: goal.heading_deg * RAD_PER_DEG,
      steerRad: goal.steer_deg * RAD_PER_DEG,
    },
  };
}
