// The conditions file, format 1. docs/bench.md explains each key.
import { existsSync, readdirSync } from "node:fs";
import { z } from "zod";
import { InputError, quoted } from "../base/errors.js";
import { leniently } from "../base/files/lenient.js";
import { between, firstVersion, parseYaml, validate } from "../base/files/structured.js";
import { RAD_PER_DEG } from "../base/numbers.js";
import { packageFile } from "../base/package-files.js";
import { type Conditions, INERTIAL_KINDS, SENTENCE_KINDS } from "./world/conditions.js";

const PRESETS = packageFile("examples", "conditions");

const angle = (low: number, high: number): z.ZodType<number, number> =>
  between(low, high).transform((deg) => deg * RAD_PER_DEG);

export const conditionsSchema = z.strictObject({
  version: firstVersion,
  ground: z
    .strictObject({
      slope_deg: angle(0, 25),
      downhill_deg: angle(-360, 360),
      camber_percent: between(-30, 30),
      rough_roll_deg: angle(0, 5),
      rough_pitch_deg: angle(0, 5),
      ruts: z
        .array(z.strictObject({ at_s: between(0, 1e6), duration_s: between(0, 1e6), roll_deg: angle(-15, 15) }))
        .max(100),
      wind_mps: between(0, 40),
      wind_towards_deg: angle(-360, 360),
    })
    .partial()
    .optional(),
  body: z
    .strictObject({
      mismatch: between(0, 0.5),
      front_stiffness: between(0.1, 10),
      rear_stiffness: between(0.1, 10),
      roll_hz: between(0.3, 5),
      lean_deg_per_mps2: angle(0, 3),
      most_speed_mps: between(0.1, 40),
    })
    .partial()
    .optional(),
  steering: z
    .strictObject({
      delay_factor: between(0.1, 10),
      rate_factor: between(0.1, 10),
      right_strength: between(0.1, 10),
      dead_band_deg: angle(0, 10),
      play_deg: angle(0, 10),
      zero_deg: angle(-60, 60),
      creep_degps: angle(-2, 2),
      scale: between(-3, 3).refine((scale) => Math.abs(scale) >= 0.2, "must be at least 0.2, or at most -0.2"),
      kingpin: z.enum(["left", "right"]),
      has_torque: z.boolean(),
    })
    .partial()
    .optional(),
  receiver: z
    .strictObject({
      rate_hz: between(1, 20),
      sentences: z.array(z.enum(SENTENCE_KINDS)).min(1),
      inertial: z.array(z.enum(INERTIAL_KINDS)),
      quality: z.literal([1, 2, 4, 5]),
      position_noise_m: between(0, 10),
      velocity_noise_mps: between(0, 2),
      velocity_lag_s: between(0, 2),
      latency_error_s: between(-0.3, 0.3),
      jitter_s: between(0, 0.1),
      antenna_height_m: between(0, 10),
      antenna_error_m: between(-5, 5),
      removes_tilt: z.boolean(),
      heading_error_deg: angle(-180, 180),
      roll_error_deg: angle(-20, 20),
      tilt_noise_deg: angle(0, 5),
    })
    .partial()
    .optional(),
});

export type ConditionsInput = z.input<typeof conditionsSchema>;

export function conditionsPresets(): string[] {
  return readdirSync(PRESETS).map((file) => file.replace(/\.yaml$/, ""));
}

/** Options for the bench, from an object with the keys of a conditions file. The `name` is for messages. */
export function conditionsFrom(data: ConditionsInput, { name = "the conditions" } = {}): Partial<Conditions> {
  const {
    ground = {},
    body = {},
    steering = {},
    receiver = {},
  } = validate(name, conditionsSchema, leniently(name, conditionsSchema, data));
  const conditions: Partial<Conditions> = {
    slopeRad: ground.slope_deg,
    downhillRad: ground.downhill_deg,
    camberRad: ground.camber_percent && Math.atan(ground.camber_percent / 100),
    roughRollRad: ground.rough_roll_deg,
    roughPitchRad: ground.rough_pitch_deg,
    ruts: ground.ruts?.map((rut) => ({ atS: rut.at_s, durationS: rut.duration_s, rollRad: rut.roll_deg })),
    windMps: ground.wind_mps,
    windTowardsRad: ground.wind_towards_deg,
    mismatch: body.mismatch,
    frontStiffness: body.front_stiffness,
    rearStiffness: body.rear_stiffness,
    rollHz: body.roll_hz,
    leanRadPerMps2: body.lean_deg_per_mps2,
    mostSpeedMps: body.most_speed_mps,
    delayFactor: steering.delay_factor,
    rateFactor: steering.rate_factor,
    rightStrength: steering.right_strength,
    deadBandRad: steering.dead_band_deg,
    playRad: steering.play_deg,
    steeringZeroRad: steering.zero_deg,
    steeringCreepRadps: steering.creep_degps,
    steeringScale: steering.scale,
    kingpin: steering.kingpin,
    hasTorque: steering.has_torque,
    fixRateHz: receiver.rate_hz,
    sentences: receiver.sentences,
    inertial: receiver.inertial,
    fixQuality: receiver.quality,
    positionNoiseM: receiver.position_noise_m,
    velocityNoiseMps: receiver.velocity_noise_mps,
    velocityLagS: receiver.velocity_lag_s,
    latencyErrorS: receiver.latency_error_s,
    jitterS: receiver.jitter_s,
    antennaHeightM: receiver.antenna_height_m,
    antennaErrorM: receiver.antenna_error_m,
    removesTilt: receiver.removes_tilt,
    headingErrorRad: receiver.heading_error_deg,
    rollErrorRad: receiver.roll_error_deg,
    tiltNoiseRad: receiver.tilt_noise_deg,
  };
  return Object.fromEntries(Object.entries(conditions).filter(([, value]) => value !== undefined));
}

/** A preset by name, or a conditions file in YAML or JSON. */
export function readConditions(nameOrFile: string): Partial<Conditions> {
  const isPreset = conditionsPresets().includes(nameOrFile);
  if (!isPreset && !existsSync(nameOrFile))
    throw new InputError(
      `--conditions ${quoted(nameOrFile)} is neither a file nor a preset. The presets are ${conditionsPresets().join(", ")}.`,
    );
  const file = isPreset ? packageFile("examples", "conditions", `${nameOrFile}.yaml`) : nameOrFile;
  return conditionsFrom(parseYaml(file) as ConditionsInput, { name: file });
}
