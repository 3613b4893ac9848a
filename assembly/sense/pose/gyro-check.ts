import { greater } from "../../base/math/scalar";
import { wrapAngle } from "../../base/math/trig";

/** It is judged once either has turned this far, if that takes less than the time. */
const TURN_RAD: f32 = 0.1;
const WINDOW_US: i32 = 4000000;
const TOLERANCE: f32 = 0.35;

/** A gyro is used only once it has turned as the vehicle did. One that is upside down, or always says 0, never is. */
@final
@unmanaged
export class GyroCheck {
  isTrusted: bool = false;
  private sinceUs: i32 = 0;
  private yawRad: f32 = 0;
  private headingRad: f32 = 0;

  note(timeUs: i32, yawRad: f32, headingRad: f32): void {
    const yawTurn = wrapAngle(yawRad - this.yawRad);
    const turn = wrapAngle(headingRad - this.headingRad);
    const most = greater(abs(yawTurn), abs(turn));
    if (<u32>(timeUs - this.sinceUs) < <u32>WINDOW_US) {
      if (most < TURN_RAD) return;
      this.isTrusted = abs(yawTurn - turn) < TOLERANCE * most;
    }
    this.sinceUs = timeUs;
    this.yawRad = yawRad;
    this.headingRad = headingRad;
  }
}
