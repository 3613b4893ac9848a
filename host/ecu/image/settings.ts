import { CalibrationSetting } from "../../../assembly/boundary/calibration.js";
import { Setting } from "../../../assembly/boundary/image.js";
import { clamp, RAD_PER_DEG } from "../../base/numbers.js";
import { tightMarginM, type Vehicle } from "../../formats/vehicle/schema.js";

export type Footprint = "body" | "point";

/** A cubic span bends well up to about 50°, so knots are a little closer than the tightest radius: 5 m for a car. */
export function knotSpacingM(vehicle: Vehicle): number {
  return clamp(vehicle.min_radius_m / 1.1, 0.25, 20);
}

function calibrationOf({
  receiver,
  steering = {},
}: Vehicle): Record<Exclude<CalibrationSetting, CalibrationSetting.End>, number> {
  return {
    [CalibrationSetting.AntennaZM]: receiver.antenna_z_m ?? 0,
    [CalibrationSetting.RollSign]: receiver.roll_sign ?? 1,
    [CalibrationSetting.RollZeroRad]: (receiver.roll_zero_deg ?? 0) * RAD_PER_DEG,
    [CalibrationSetting.PitchSign]: receiver.pitch_sign ?? 1,
    [CalibrationSetting.PitchZeroRad]: (receiver.pitch_zero_deg ?? 0) * RAD_PER_DEG,
    [CalibrationSetting.YawSign]: receiver.yaw_sign ?? 1,
    [CalibrationSetting.SensorZeroRad]: (steering.sensor_zero_deg ?? 0) * RAD_PER_DEG,
    [CalibrationSetting.SensorScale]: steering.sensor_scale ?? 1,
    [CalibrationSetting.SensorCurvePerRad]: steering.sensor_curve_per_rad ?? 0,
    [CalibrationSetting.PlayRad]: (steering.play_deg ?? 0) * RAD_PER_DEG,
    [CalibrationSetting.DeadBandRad]: (steering.dead_band_deg ?? 0) * RAD_PER_DEG,
  };
}

export function settingsOf(vehicle: Vehicle, footprint: Footprint): Float32Array {
  const values: Record<Exclude<Setting, Setting.Count>, number> = {
    [Setting.WheelbaseM]: vehicle.wheelbase_m,
    [Setting.WidthM]: vehicle.width_m,
    [Setting.FrontOverhangM]: vehicle.front_overhang_m,
    [Setting.RearOverhangM]: vehicle.rear_overhang_m,
    [Setting.MinRadiusM]: vehicle.min_radius_m,
    [Setting.SteerRateRadps]: vehicle.steer_rate_radps,
    [Setting.LateralAccelMps2]: vehicle.lateral_accel_mps2,
    [Setting.LateralJerkMps3]: vehicle.lateral_jerk_mps3,
    [Setting.BrakingMps2]: vehicle.braking_mps2,
    [Setting.TopSpeedMps]: vehicle.top_speed_mps,
    [Setting.MarginM]: vehicle.margin_m,
    [Setting.TightMarginM]: footprint === "body" ? tightMarginM(vehicle) : vehicle.margin_m,
    [Setting.KnotSpacingM]: knotSpacingM(vehicle),
    [Setting.WholeBody]: footprint === "body" ? 1 : 0,
    [Setting.FrontCompliance]: vehicle.front_slip_rad_per_mps2,
    [Setting.RearCompliance]: vehicle.rear_slip_rad_per_mps2,
    [Setting.ActuatorDeadTimeS]: vehicle.actuator.dead_time_s,
    [Setting.ActuatorLagS]: vehicle.actuator.lag_s,
    [Setting.AntennaXM]: vehicle.receiver.antenna_x_m,
    [Setting.AntennaYM]: vehicle.receiver.antenna_y_m,
    [Setting.ReceiverLatencyS]: vehicle.receiver.latency_s,
    [Setting.HeadingOffsetRad]: vehicle.receiver.heading_offset_deg * RAD_PER_DEG,
    [Setting.MaxPositionErrorM]: vehicle.receiver.max_error_m,
    [Setting.MinEngageSpeedMps]: vehicle.min_engage_speed_mps,
    [Setting.JoinDistanceM]: vehicle.join_distance_m,
    [Setting.EngagesByPin]: vehicle.engage_switch === "pin" ? 1 : 0,
    [Setting.AssistRadPerNm]: vehicle.assist_rad_per_nm,
    [Setting.RequiresSensor]: vehicle.obstacle_sensor === "required" ? 1 : 0,
    [Setting.OverrideTorqueNm]: vehicle.actuator.override_torque_nm,
  };
  const settings = Float32Array.from({ length: CalibrationSetting.End }, () => 0);
  for (const [index, value] of Object.entries({ ...values, ...calibrationOf(vehicle) }))
    settings[Number(index)] = value;
  return settings;
}
