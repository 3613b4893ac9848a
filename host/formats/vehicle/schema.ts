import { z } from "zod";
import { between, firstVersion } from "../../base/files/structured.js";
import { actuatorSchema } from "../actuator/schema.js";
import { busSchema } from "../bus/schema.js";

const sign = z.literal([1, -1], "must be 1 or -1").optional();

/** The vehicle file, format 1. The ranges are those that assembly/image/vehicle.ts accepts. */
export const vehicleSchema = z
  .strictObject({
    version: firstVersion,
    wheelbase_m: between(0.1, 15),
    width_m: between(0.05, 10),
    front_overhang_m: between(0, 10),
    rear_overhang_m: between(0, 10),
    min_radius_m: between(0.3, 50),
    steer_rate_radps: between(0.05, 10).default(0.79),
    lateral_accel_mps2: between(0.1, 10).default(3),
    lateral_jerk_mps3: between(0.5, 20).default(3.6),
    braking_mps2: between(0.1, 10).default(1.5),
    top_speed_mps: between(0.3, 40).default(8.33),
    margin_m: between(0, 10).default(0.3),
    tight_margin_m: between(0, 10).optional(),
    front_slip_rad_per_mps2: between(0, 0.1).default(0.01),
    rear_slip_rad_per_mps2: between(0, 0.1).default(0.007),
    implement_y_m: between(-20, 20).optional(),
    receiver: z
      .strictObject({
        antenna_x_m: between(-15, 15).default(0),
        antenna_y_m: between(-5, 5).default(0),
        antenna_z_m: between(0, 10).optional(),
        roll_sign: sign,
        roll_zero_deg: between(-30, 30).optional(),
        pitch_sign: sign,
        pitch_zero_deg: between(-30, 30).optional(),
        yaw_sign: sign,
        baud: z.literal([9600, 19200, 38400, 57600, 115200, 230400, 460800]).default(115200),
        latency_s: between(0, 0.3).default(0.1),
        heading_offset_deg: between(-180, 180).default(0),
        max_error_m: between(0.05, 10).default(0.25),
      })
      .prefault({}),
    steering: z
      .strictObject({
        sensor_zero_deg: between(-30, 30),
        sensor_scale: between(-5, 5).refine((scale) => Math.abs(scale) >= 0.2, "must be at least 0.2, or at most -0.2"),
        sensor_curve_per_rad: between(-0.8, 0.8),
        play_deg: between(0, 3.4),
        dead_band_deg: between(0, 3.4),
      })
      .partial()
      .optional(),
    actuator: actuatorSchema,
    bus: busSchema.optional(),
    can_bitrate: z.literal([125000, 250000, 500000, 1000000]).optional(),
    engage_switch: z.enum(["can", "pin"]).default("can"),
    min_engage_speed_mps: between(0, 40).default(0.2),
    join_distance_m: between(0, 20).default(0),
    assist_rad_per_nm: between(0, 1).default(0.05),
    obstacle_sensor: z.enum(["optional", "required"]).optional(),
  })
  .refine((vehicle) => vehicle.rear_slip_rad_per_mps2 <= vehicle.front_slip_rad_per_mps2, {
    path: ["rear_slip_rad_per_mps2"],
    error: "must not exceed front_slip_rad_per_mps2, as a vehicle that oversteers is not supported",
  })
  .refine((vehicle) => vehicle.min_radius_m >= vehicle.wheelbase_m / 2, {
    path: ["min_radius_m"],
    error: "must be at least half of wheelbase_m, which is a steering angle of 63°",
  });

export type Vehicle = z.infer<typeof vehicleSchema>;
export type VehicleInput = z.input<typeof vehicleSchema>;

/** What the margin may shrink to in a corner that cannot be taken otherwise: half of it, unless the file says. */
export function tightMarginM(vehicle: Vehicle): number {
  return Math.min(vehicle.tight_margin_m ?? vehicle.margin_m / 2, vehicle.margin_m);
}

export function canBitrate({ can_bitrate, actuator }: Vehicle): number {
  return can_bitrate ?? (actuator.protocol === "isobus" || actuator.protocol === "keya" ? 250000 : 500000);
}

/** The planner's limit on the change of curvature per metre: what the steering rate allows in the tightest turn. */
export function maxCurvatureRate(vehicle: Vehicle): number {
  return (
    vehicle.steer_rate_radps / (vehicle.wheelbase_m * Math.sqrt(vehicle.lateral_accel_mps2 * vehicle.min_radius_m))
  );
}

/** The road-wheel angle of the tightest turn. */
export function maxSteerRad(vehicle: Vehicle): number {
  return Math.atan(vehicle.wheelbase_m / vehicle.min_radius_m);
}
