import { clamp, clampMagnitude, greater, lesser, square } from "../../base/math/scalar";
import { atan, cos } from "../../base/math/trig";
import { Vehicle } from "../../image/vehicle";
import { SupervisorInputs } from "./inputs";

/** Paths are planned up to the vehicle's lateral acceleration. A fifth more is left for corrections and banking. */
const ACCEL_HEADROOM: f32 = 1.2;
/** Below this speed, only the limits on angle and rate mean anything. */
const LEAST_SPEED_MPS: f32 = 1;

/** The steering angle that gives one m/s^2 of lateral acceleration, in a steady turn. */
export function radPerMps2(vehicle: Vehicle, speedMps: f32): f32 {
  return vehicle.effectiveWheelbaseM(speedMps) / square(greater(abs(speedMps), LEAST_SPEED_MPS));
}

/** The tangent of the steering angle at the greatest lateral acceleration. */
export function gripTangent(vehicle: Vehicle, speedMps: f32): f32 {
  return ACCEL_HEADROOM * vehicle.lateralAccelMps2 * radPerMps2(vehicle, speedMps);
}

/** The steering lock, or less where the lateral acceleration would be too high. */
export function maxAngleRad(vehicle: Vehicle, speedMps: f32): f32 {
  return atan(lesser(vehicle.wheelbaseM * vehicle.maxCurvature, gripTangent(vehicle, speedMps)));
}

/** The steering rate, or less where the lateral jerk would be too high. */
export function maxRateRadps(vehicle: Vehicle, speedMps: f32, angleRad: f32): f32 {
  const byJerk = vehicle.lateralJerkMps3 * radPerMps2(vehicle, speedMps) * square(cos(angleRad));
  return lesser(vehicle.steerRateRadps, byJerk);
}

/** The nearest to the wanted angle that may follow the last command. */
export function limitCommand(vehicle: Vehicle, now: SupervisorInputs, lastRad: f32, seconds: f32): f32 {
  const stepRad = maxRateRadps(vehicle, now.speedMps, lastRad) * seconds;
  const angleRad = now.zeroRad + clampMagnitude(now.wantedRad - now.zeroRad, maxAngleRad(vehicle, now.speedMps));
  return clamp(angleRad, lastRad - stepRad, lastRad + stepRad);
}
