import { z } from "zod";
import { wholeBetween } from "../../base/files/structured.js";
import { periodic, rawValues } from "../actuator/schema.js";
import { ID_BITS } from "../can/frame.js";
import { isReport, OWN_MESSAGES } from "../can/protocol.js";

const where = { id: wholeBetween(1, ID_BITS).optional(), extended: z.boolean().optional() };
const orOff = <T extends z.ZodType>(
  place: T,
  keys: string,
): z.ZodOptional<z.ZodUnion<readonly [z.ZodLiteral<"off">, T]>> =>
  z.union([z.literal("off"), place], { error: `must be off, or have some of ${keys}` }).optional();

const report = orOff(
  z.strictObject({ ...where, period_ms: wholeBetween(10, 60000).optional() }),
  "id, extended and period_ms",
);
const other = orOff(z.strictObject(where), "id and extended");
const gears = z.union([z.array(z.number().int()).min(1), z.strictObject(rawValues)], {
  error: "must be a list of raw values, or have values, except or range",
});

/** The vehicle's bus, beyond the actuator: where the ECU's own messages go, and the vehicle's own controls. */
export const busSchema = z.strictObject({
  file: z.string().optional(),
  reports: report,
  messages: z
    .strictObject(Object.fromEntries(OWN_MESSAGES.map((message) => [message.name, isReport(message) ? report : other])))
    .optional(),
  engage: z
    .strictObject({ ...periodic, signal: z.string(), ...rawValues, kind: z.enum(["switch", "button"]).optional() })
    .optional(),
  gear: z.strictObject({ ...periodic, signal: z.string(), forward: gears, reverse: gears }).optional(),
});

export type Bus = z.infer<typeof busSchema>;
export type PlaceSettings = Exclude<Bus["reports"], undefined>;
