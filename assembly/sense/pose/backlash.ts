import { clampMagnitude, greater } from "../../base/math/scalar";

/** The play is followed as if it were at least this wide, so that there is something to learn its width from. */
const LEAST_PLAY_RAD: f32 = 0.004;

/** Play between the steering sensor and the wheels: they stay where they are until the sensor's side has crossed it. */
@final
@unmanaged
export class Backlash {
  /** From -1 when it last pushed the wheels to the right, to 1. */
  side: f32 = 0;
  /** The wheels' angle, on the sensor's scale. */
  wheelsRad: f32 = 0;
  private sensorRad: f32 = 0;

  follow(sensorRad: f32, playRad: f32): void {
    this.side = clampMagnitude(this.side + (2 * (sensorRad - this.sensorRad)) / greater(playRad, LEAST_PLAY_RAD), 1);
    this.sensorRad = sensorRad;
    this.wheelsRad = sensorRad - (this.side * playRad) / 2;
  }
}
