import { clampMagnitude } from "../../base/math/scalar";

const TRIM_S: f32 = 0.3;
const DEAD_BAND_GAIN: f32 = 2;
const MAX_TRIM_RAD: f32 = 0.06;

/**
 * Integral action on the steering, as a disturbance observer: whatever the wheels fall short of the actuator's model, for
 * play or a dead band, is added to the command. A healthy actuator gets none, however late it is known to be.
 */
@final
@unmanaged
export class Trim {
  angleRad: f32 = 0;

  /** A dead band that is known is crossed sooner: the trim is also drawn to the side of it on which the wheels are wanted. */
  step(shortfallRad: f32, errorRad: f32, deadBandRad: f32, seconds: f32): void {
    const aheadRad = clampMagnitude(DEAD_BAND_GAIN * errorRad, deadBandRad);
    const towardsRad = clampMagnitude(shortfallRad + aheadRad, MAX_TRIM_RAD);
    this.angleRad += ((towardsRad - this.angleRad) * seconds) / TRIM_S;
  }
}
