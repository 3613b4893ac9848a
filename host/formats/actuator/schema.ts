import { z } from "zod";
import { Checksum, SignalLimit } from "../../../assembly/boundary/actuator.js";
import { between, wholeBetween } from "../../base/files/structured.js";

export const CHECKSUMS = {
  sum: Checksum.Sum,
  "sum-id": Checksum.SumWithId,
  "sum-id-length": Checksum.SumWithIdAndLength,
  xor: Checksum.Xor,
  "nibble-sum": Checksum.NibbleSum,
  "nibble-sum-id": Checksum.NibbleSumWithId,
  "crc8-j1850": Checksum.Crc8J1850,
  crc8: Checksum.Crc8,
  "autosar-p1": Checksum.AutosarP1,
  "autosar-p2": Checksum.AutosarP2,
};

const checksumNames = Object.keys(CHECKSUMS) as (keyof typeof CHECKSUMS)[];
const signal = z.string();
const raw = z.number().int();
const byte = wholeBetween(0, 255);

const angle = z.strictObject({
  signal,
  unit: z.enum(["deg", "rad", "turn"]).optional(),
  positive: z.enum(["left", "right"]),
  sign: z.strictObject({ signal, negative: z.literal([0, 1]).default(1) }).optional(),
  zero: z.number().optional(),
});

/** Raw values of a signal: those listed, all but those listed, or those from one to another. */
export const rawValues = {
  mask: wholeBetween(1, 0xffffffff).optional(),
  values: z.array(raw).min(1).optional(),
  except: z.array(raw).min(1).optional(),
  range: z.tuple([raw, raw]).optional(),
};

const condition = z.strictObject({ signal, ...rawValues });

const checksum = z.strictObject({
  signal,
  kind: z.enum(checksumNames, {
    error: ({ input }) =>
      `the checksum ${JSON.stringify(input)} is not supported. Choose from ${checksumNames.join(", ")}`,
  }),
  start: byte.optional(),
  polynomial: byte.optional(),
  final_xor: byte.optional(),
  data_id: wholeBetween(0, 0xffff).optional(),
  data_ids: z.array(byte).length(16).optional(),
});

const protection = {
  counter: z.strictObject({ signal, modulus: wholeBetween(2, 65536).optional() }).optional(),
  checksum: checksum.optional(),
};

/** The keys of any message that comes or goes at a steady rate. */
export const periodic = {
  message: z.string(),
  period_ms: wholeBetween(10, 100).multipleOf(10, "must be a multiple of 10"),
  ...protection,
};

const constants = z.record(signal, z.number());

const sent = {
  enable: z.strictObject({ signal, steering: raw, released: raw }).optional(),
  constants: z
    .record(
      signal,
      z.union([z.number(), z.strictObject({ steering: z.number(), released: z.number() })], {
        error: "must be a number, or {steering: NUMBER, released: NUMBER}",
      }),
    )
    .default({}),
};

const command = z.strictObject({ ...periodic, ...sent, angle: angle.extend({ released: z.number().optional() }) });
const companion = z.strictObject({ message: z.string(), ...protection, ...sent });
const once = z.strictObject({ message: z.string(), constants: constants.optional(), checksum: checksum.optional() });

const feedback = z.strictObject({
  ...periodic,
  constants: constants.default({}),
  angle: angle.optional(),
  torque: z.strictObject({ signal }).optional(),
  effort: z.strictObject({ signal, override_above: z.number().positive() }).optional(),
  fault: condition.optional(),
  override: condition.optional(),
  ready: condition.optional(),
  active: condition.optional(),
});

const response = {
  dead_time_s: between(0, 0.3).default(0.05),
  lag_s: between(0, 0.3).default(0.1),
  override_torque_nm: between(0.1, 50).default(3),
};

const dbc = z.strictObject({
  protocol: z.literal("dbc"),
  ...response,
  file: z.string(),
  steering_ratio: between(1, 10000),
  learn_zero: z.boolean().optional(),
  command,
  also: z.array(companion).max(2).optional(),
  on_engage: z.array(once).max(3).optional(),
  on_release: z.array(once).max(3).optional(),
  recovery: z.array(once).max(3).optional(),
  feedback: z.array(feedback).min(1).max(SignalLimit.FeedbackMessages),
});

const isobus = z.strictObject({
  protocol: z.literal("isobus"),
  ...response,
  address: wholeBetween(0, 253).default(0x1c),
  steering_address: wholeBetween(0, 255).default(0x13),
  name: z.string().regex(/^[0-9a-fA-F]{16}$/, "must be 16 hexadecimal digits, in quotes"),
  simulated_valve: z.enum(["ready-when-asked", "always-ready"]).optional(),
});

const keya = z.strictObject({
  protocol: z.literal("keya"),
  ...response,
  dead_time_s: between(0, 0.3).default(0.02),
  variant: z.enum(["low-word-first", "big-endian"]),
  steering_ratio: between(1, 100),
  counter_clockwise: z.enum(["left", "right"]).default("left"),
  override_current_a: between(0.1, 100).default(8),
});

export const actuatorSchema = z
  .discriminatedUnion(
    "protocol",
    [z.strictObject({ protocol: z.literal("steerline").optional(), ...response }), dbc, isobus, keya],
    {
      error: (issue) => (issue.code === "invalid_union" ? "must be steerline, dbc, isobus or keya" : undefined),
    },
  )
  .prefault({});

export type Actuator = z.infer<typeof actuatorSchema>;
export type DbcActuator = z.infer<typeof dbc>;
export type IsobusActuator = z.infer<typeof isobus>;
export type KeyaActuator = z.infer<typeof keya>;
export type AngleSettings = z.infer<typeof command>["angle"];
export type ChecksumSettings = z.infer<typeof checksum>;
export type ConditionSettings = z.infer<typeof condition>;
/** All that may be said of one message. */
export type MessageSettings = { message: string } & Partial<
  Omit<z.infer<typeof feedback>, "angle" | "constants"> & z.infer<typeof command>
>;

/** Motor turns per road-wheel turn to the left. */
export function keyaRatio({ steering_ratio, counter_clockwise }: KeyaActuator): number {
  return counter_clockwise === "left" ? steering_ratio : -steering_ratio;
}
