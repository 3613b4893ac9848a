import { z } from "zod";
import { Checksum } from "../../../assembly/boundary/actuator.js";
import { between, wholeBetween } from "../../base/files/structured.js";

export const CHECKSUMS = {
  sum: Checksum.Sum,
  "sum-id": Checksum.SumWithId,
  "sum-id-length": Checksum.SumWithIdAndLength,
  xor: Checksum.Xor,
  "nibble-sum": Checksum.NibbleSum,
  "nibble-sum-id": Checksum.NibbleSumWithId,
  "crc8-j1850": Checksum.Crc8J1850,
  "autosar-p1": Checksum.AutosarP1,
  "autosar-p2": Checksum.AutosarP2,
};

const checksumNames = Object.keys(CHECKSUMS) as (keyof typeof CHECKSUMS)[];
const signal = z.string();
const raw = z.number().int();

const angle = z.strictObject({
  signal,
  unit: z.enum(["deg", "rad"]).default("deg"),
  positive: z.enum(["left", "right"]),
  sign: z.strictObject({ signal, negative: z.literal([0, 1]).default(1) }).optional(),
});

const message = {
  message: z.string(),
  period_ms: wholeBetween(10, 100).multipleOf(10, "must be a multiple of 10"),
  counter: z.strictObject({ signal, modulus: wholeBetween(2, 65536).optional() }).optional(),
  checksum: z
    .strictObject({
      signal,
      kind: z.enum(checksumNames, {
        error: ({ input }) =>
          `the checksum ${JSON.stringify(input)} is not supported. Choose from ${checksumNames.join(", ")}`,
      }),
      start: wholeBetween(0, 15).optional(),
      data_id: wholeBetween(0, 0xffff).optional(),
      data_ids: z.array(wholeBetween(0, 255)).length(16).optional(),
    })
    .optional(),
  constants: z.record(signal, z.number()).default({}),
};

const command = z.strictObject({ ...message, angle, enable: z.strictObject({ signal, steering: raw, released: raw }) });

const feedback = z.strictObject({
  ...message,
  angle: angle.optional(),
  torque: z.strictObject({ signal }).optional(),
  fault: z.strictObject({ signal, values: z.array(wholeBetween(0, 31)).min(1) }).optional(),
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
  steering_ratio: between(1, 100),
  command,
  feedback: z.array(feedback).min(1).max(3),
});

const isobus = z.strictObject({
  protocol: z.literal("isobus"),
  ...response,
  address: wholeBetween(0, 253).default(0x1c),
  steering_address: wholeBetween(0, 255).default(0x13),
  name: z.string().regex(/^[0-9a-fA-F]{16}$/, "must be 16 hexadecimal digits, in quotes"),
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
export type MessageSettings = z.infer<typeof feedback> & Partial<Pick<z.infer<typeof command>, "enable">>;

/** Motor turns per road-wheel turn to the left. */
export function keyaRatio({ steering_ratio, counter_clockwise }: KeyaActuator): number {
  return counter_clockwise === "left" ? steering_ratio : -steering_ratio;
}
