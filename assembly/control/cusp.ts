// How a leg is begun and ended, in a manoeuvre and on a route that reverses.
import { clampMagnitude } from "../base/math/scalar";
import { Gear } from "../boundary/status";
import { Vehicle } from "../image/vehicle";
import { SupervisorInputs } from "./supervisor/inputs";
import { maxAngleRad } from "./supervisor/limits";

export const STILL_MPS: f32 = 0.1;
export const STILL_US: i32 = 600000;
/** The advisory speed would cover what is left of a leg in this time, until it is a creep. */
export const APPROACH_S: f32 = 1.7;
export const CREEP_MPS: f32 = 0.15;
/** From advising a stop at a creep, to standing. */
export const STOPPING_M: f32 = 0.005;
export const WRONG_WAY_MPS: f32 = 0.4;
/** As a share of a leg's speed, on top of `WRONG_WAY_MPS`. */
export const TOO_FAST: f32 = 1.5;
const WHEELS_SET_RAD: f32 = 0.035;

export function areWheelsSet(vehicle: Vehicle, now: SupervisorInputs): bool {
  const wantedRad = now.zeroRad + clampMagnitude(now.wantedRad - now.zeroRad, maxAngleRad(vehicle, 0));
  return abs(wantedRad - now.measuredRad) < WHEELS_SET_RAD;
}

/** A vehicle that tells its direction only once it moves is allowed to set off. */
export function isInGear(now: SupervisorInputs, wanted: Gear): bool {
  return now.gear == Gear.Unknown ? now.hasGearSignal : now.gear == wanted;
}
