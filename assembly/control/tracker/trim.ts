import { clampMagnitude } from "../../base/math/scalar";

const TRIM_S: f32 = 0.3;
const MAX_TRIM_RAD: f32 = 0.06;

/**
 * Integral action on the steering, as a disturbance observer: whatever the wheels fall short of the actuator's model, for
 * play or a dead band, is added to the command. A healthy actuator gets none, however late it is known to be.
 */
@final
@unmanaged
export class Trim {
  angleRad: f32 = 0;

  step(expectedRad: f32, wheelsRad: f32, seconds: f32): void {
    const shortfallRad = clampMagnitude(expectedRad - wheelsRad, MAX_TRIM_RAD);
    this.angleRad += ((shortfallRad - this.angleRad) * seconds) / TRIM_S;
  }
}
