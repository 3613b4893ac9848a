import { z } from "zod";
import { between, firstVersion, parseYaml, validate } from "../../base/files/structured.js";
import { type Box, cornersOf } from "../../base/geometry/boxes.js";
import { flattened, type Outline } from "../../base/geometry/outline.js";
import type { Pose } from "../../base/geometry/plane.js";
import { type Polygon, twiceAreaOf } from "../../base/geometry/polygon.js";
import { RAD_PER_DEG } from "../../base/numbers.js";

/** A pose, and the road wheels' angle. */
export interface SteeredPose extends Pose {
  steerRad: number;
}

/** An obstacle that moves, or that is there only for a time. */
export interface Mover extends Box {
  speedMps: number;
  fromS: number;
  untilS: number;
  /** When it begins to brake to a standstill, and how hard. */
  stop?: { atS: number; brakingMps2: number };
}

export interface Scene {
  /** The file it came from. */
  name: string;
  /** What stands there for good, with circular edges made of short straight ones. */
  obstacles: readonly Polygon[];
  /** The same as the file has them, with their places in its list, from 1. */
  outlines?: readonly { number: number; outline: Outline }[];
  movers?: readonly Mover[];
  /** Where a drive parks after its route. */
  goal?: SteeredPose;
  /** For `avoid`: a straight road from y = 0 to its width, and the vehicle on it. */
  road?: { lengthM: number; widthM: number };
  start?: Pose;
}

export const MAX_OBSTACLES = 10000;
export const MAX_CORNERS = 2000;
const BRAKING_MPS2 = 3;

const coordinate = between(-1e7, 1e7);
const size = between(0.001, 1e4);
const place = { x_m: coordinate, y_m: coordinate };
const pose = { ...place, heading_deg: between(-360, 360).default(0) };

function poseOf(given: { x_m: number; y_m: number; heading_deg: number }): Pose {
  return { x: given.x_m, y: given.y_m, heading: given.heading_deg * RAD_PER_DEG };
}

const rectangle = z
  .strictObject({
    ...pose,
    length_m: size,
    width_m: size,
    speed_mps: between(0, 50).default(0),
    from_s: between(0, 1e6).default(0),
    until_s: between(0, 1e6).optional(),
    stop_s: between(0, 1e6).optional(),
    braking_mps2: between(0.1, 100).optional(),
  })
  .refine(({ from_s, until_s = Infinity }) => until_s > from_s, { path: ["until_s"], error: "must be after from_s" })
  .refine(({ from_s, stop_s = Infinity }) => stop_s >= from_s, { path: ["stop_s"], error: "must not be before from_s" })
  .refine(({ stop_s, braking_mps2 }) => braking_mps2 === undefined || stop_s !== undefined, {
    path: ["braking_mps2"],
    error: "needs stop_s",
  })
  .transform((given): Outline | Mover => {
    const { speed_mps: speedMps, from_s: fromS, until_s: untilS = Infinity } = given;
    const box = { ...poseOf(given), lengthM: given.length_m, widthM: given.width_m };
    const stop = given.stop_s !== undefined && {
      stop: { atS: given.stop_s, brakingMps2: given.braking_mps2 ?? BRAKING_MPS2 },
    };
    return speedMps > 0 || fromS > 0 || untilS < Infinity
      ? { ...box, speedMps, fromS, untilS, ...stop }
      : cornersOf(box);
  });

const circle = z
  .strictObject({ ...place, radius_m: size })
  .transform(({ x_m: x, y_m: y, radius_m }): Outline =>
    [1, -1].map((side) => ({ x: x + side * radius_m, y, turnRad: Math.PI })),
  );

const corner = z.tuple([coordinate, coordinate, between(-359, 359).optional()], "must be [x, y] or [x, y, turn_deg]");

const polygon = z
  .strictObject({ polygon: z.array(corner).max(MAX_CORNERS, `has over ${MAX_CORNERS} corners`) })
  .refine(({ polygon: corners }) => corners.length >= (corners.some(([, , turn]) => turn) ? 2 : 3), {
    path: ["polygon"],
    error: "needs at least three corners",
  })
  .transform(({ polygon: corners }): Outline =>
    corners.map(([x, y, turn = 0]) => ({ x, y, turnRad: turn * RAD_PER_DEG })),
  );

/** Not a union, whose error could not say which key is wrong. */
const obstacle = z
  .unknown()
  .meta({
    anyOf: [rectangle, circle, polygon]
      .map((kind) => z.toJSONSchema(kind, { io: "input", target: "draft-7" }))
      .map((kind) => ({ ...kind, $schema: undefined })),
  })
  .transform((value, context) => {
    const has = (key: string): boolean => value instanceof Object && key in value;
    const result = (has("polygon") ? polygon : has("radius_m") ? circle : rectangle).safeParse(value);
    for (const issue of result.error?.issues ?? []) context.addIssue({ ...issue });
    return result.data ?? z.NEVER;
  });

/** The scene file, format 1. */
export const sceneSchema = z.strictObject({
  version: firstVersion,
  road: z.strictObject({ length_m: between(1, 1e5), width_m: between(0.05, 130) }).optional(),
  vehicle: z.strictObject(pose).optional(),
  obstacles: z.array(obstacle).max(MAX_OBSTACLES, `there are over ${MAX_OBSTACLES}`).default([]),
  goal: z.strictObject({ ...pose, steer_deg: between(-80, 80).default(0) }).optional(),
});

/** A scene from an object with the keys of a scene file. The `name` is for messages. */
export function sceneFrom(data: unknown, { name = "the scene" } = {}): Scene {
  const { obstacles, goal, road, vehicle } = validate(name, sceneSchema, data);
  const outlines = obstacles.flatMap((outline, index) =>
    Array.isArray(outline) ? [{ number: index + 1, outline }] : [],
  );
  return {
    name,
    obstacles: outlines
      .map(({ outline }) => flattened(outline))
      .map((corners) => (twiceAreaOf(corners) < 0 ? corners.reverse() : corners)),
    outlines,
    movers: obstacles.flatMap((item) => (Array.isArray(item) ? [] : [item])),
    goal: goal && { ...poseOf(goal), steerRad: goal.steer_deg * RAD_PER_DEG },
    road: road && { lengthM: road.length_m, widthM: road.width_m },
    start: vehicle && poseOf(vehicle),
  };
}

export function readScene(file: string): Scene {
  return sceneFrom(parseYaml(file), { name: file });
}
