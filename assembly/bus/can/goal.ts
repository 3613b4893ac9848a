import { CanId } from "../../boundary/status";
import { CanFrame } from "./frame";
import { isWhole } from "./protection";

const RAD_PER_UNIT: f32 = 1e-4;

/**
 * A manoeuvre's goal, which takes two frames: GOAL_X, then GOAL_Y with the same counter. The counter numbers the goal
 * rather than the frame, so a sender may repeat the pair without asking twice.
 */
@final
@unmanaged
export class Goal {
  isNew: bool = false;
  /** If not, the news is that the goal is withdrawn. */
  isSet: bool = false;
  /** Map grid */
  x: i32 = 0;
  y: i32 = 0;
  headingRad: f32 = 0;
  steerRad: f32 = 0;
  private number: i32 = -1;
  private halfNumber: i32 = -1;
  private halfX: i32 = 0;
  private halfAngle: i32 = 0;

  receive(frame: CanFrame): void {
    if (!isWhole(frame)) return;
    const number = frame.data[1] & 15;
    if (frame.id == CanId.GoalX) {
      this.halfNumber = number;
      this.halfX = frame.data.read<i32>(2);
      this.halfAngle = frame.data.read<i16>(6);
      return;
    }
    const isPair = number == this.halfNumber;
    this.halfNumber = -1;
    if (!isPair || number == this.number) return;
    this.number = number;
    this.isNew = true;
    this.isSet = (frame.data[1] & 0x10) != 0;
    this.x = this.halfX;
    this.y = frame.data.read<i32>(2);
    this.headingRad = RAD_PER_UNIT * <f32>this.halfAngle;
    this.steerRad = RAD_PER_UNIT * <f32>frame.data.read<i16>(6);
  }
}
