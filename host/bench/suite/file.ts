import { z } from "zod";
import { Reason } from "../../../assembly/boundary/status.js";
import { between, firstVersion, parseYaml, validate, wholeBetween } from "../../base/files/structured.js";
import { inWords } from "../../formats/can/protocol.js";
import { FOLLOW_MODES } from "../../formats/route/follow.js";
import { MAX_SIDE_M } from "../../formats/route/read.js";
import { PASS_RANGE_M } from "../../planning/path/passes.js";
import { type MotoristKind, MOTORISTS } from "../world/motorist.js";

const reasons = Object.keys(Reason)
  .filter((key) => Number.isNaN(Number(key)))
  .map(inWords);

const scenario = z.strictObject({
  name: z.string().regex(/^\w[\w .-]*$/, "must be letters, digits, spaces, dots and dashes, as it also names a folder"),
  route: z.string(),
  closed: z.boolean().optional(),
  vehicle: z.string().optional(),
  scene: z.string().optional(),
  conditions: z.string().optional(),
  line: wholeBetween(1, 1e6).optional(),
  follow: z.enum(FOLLOW_MODES).optional(),
  passes_m: between(...PASS_RANGE_M).optional(),
  lane_width_m: between(0.05, 2 * MAX_SIDE_M).optional(),
  speed_mps: between(0.3, 40).optional(),
  distance_m: between(1, 1e6).optional(),
  seed: wholeBetween(0, 2 ** 31 - 1).default(1),
  driver: z.enum(Object.keys(MOTORISTS) as MotoristKind[]).optional(),
  assist: z.boolean().optional(),
  faults: z.array(z.string()).default([]),
  expect: z
    .strictObject({
      outcome: z.enum(["finished", "released", "blocked", "never-engaged", "refused", "collided"]).default("finished"),
      rms_cross_track_m: between(0, 100).optional(),
      max_cross_track_m: between(0, 100).optional(),
      min_clearance_m: between(0, 100).optional(),
      parking_error_m: between(0, 100).optional(),
      release_reason: z.enum(reasons).optional(),
      released_within_s: between(0, 3600).optional(),
      max_missed_deadlines: wholeBetween(0, 1e6).optional(),
    })
    .prefault({}),
});

export const suiteSchema = z.strictObject({
  version: firstVersion,
  scenarios: z
    .array(scenario)
    .min(1)
    .refine((list) => new Set(list.map(({ name }) => name)).size === list.length, "each needs a name of its own"),
});

export type Scenario = z.infer<typeof scenario>;

export function readSuite(file: string): Scenario[] {
  return validate(file, suiteSchema, parseYaml(file)).scenarios;
}
