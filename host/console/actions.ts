// All that a page can ask for.
import { z } from "zod";
import { between, wholeBetween } from "../base/files/structured.js";
import { FAULT_KINDS, type FaultKind } from "../bench/world/faults.js";
import { MAX_SIDE_M } from "../formats/route/read.js";
import { PASS_RANGE_M } from "../planning/path/passes.js";

/** The ranges are those of the commands' options. */
const planOptions = z
  .strictObject({
    /** Without it, a file that has a boundary is covered, and any other is a route. */
    use: z.enum(["route", "legs", "passes", "cover"]),
    width: between(...PASS_RANGE_M),
    laneWidth: between(0.05, 2 * MAX_SIDE_M),
    speed: between(0.3, 40),
    line: wholeBetween(1, 1e6),
    field: wholeBetween(1, 1e6),
    closed: z.boolean(),
    mayReverse: z.boolean(),
    origin: z.strictObject({ latDeg: between(-85, 85), lonDeg: between(-180, 180) }),
  })
  .partial();

const action = <Type extends string, Shape extends z.ZodRawShape>(
  type: Type,
  shape: Shape,
): z.ZodObject<Shape & { type: z.ZodLiteral<Type> }, z.core.$strict> =>
  z.strictObject({ ...shape, type: z.literal(type) });

/** None of these engages or steers. */
export const workAction = z.discriminatedUnion("type", [
  action("vehicle", { name: z.string() }),
  action("plan", { options: planOptions }),
  action("discard", {}),
  action("upload", {}),
  action("mark", { end: z.enum(["a", "b"]) }),
  action("line", { width: between(...PASS_RANGE_M) }),
  /** To the driver's left. */
  action("nudge", { leftM: between(-1, 1) }),
  action("unnudge", {}),
  action("record", { isOn: z.boolean() }),
  action("calibrate", {}),
]);

/** These reach the simulated vehicle, and so exist only in the demo. */
export const demoAction = z.discriminatedUnion("type", [
  action("switch", { isOn: z.boolean() }),
  action("speed", { speedMps: between(0, 40) }),
  action("conditions", { name: z.string() }),
  action("fault", { kind: z.enum(Object.keys(FAULT_KINDS) as FaultKind[]), isOn: z.boolean() }),
  /** One that is there already is taken away. Without a place, it goes on the path ahead. */
  action("obstacle", { at: z.tuple([between(-1e6, 1e6), between(-1e6, 1e6)]).optional() }),
  action("clear", {}),
  action("restart", {}),
]);

export type PlanOptions = z.infer<typeof planOptions>;
export type WorkAction = z.infer<typeof workAction>;
export type DemoAction = z.infer<typeof demoAction>;
