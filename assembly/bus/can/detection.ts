import { CanId } from "../../boundary/status";
import { CanFrame } from "./frame";
import { isWhole } from "./protection";

/**
 * An obstacle as a sensor reports it, in the vehicle's frame. That takes two frames: OBSTACLE_PLACE, then
 * OBSTACLE_SHAPE with the same id and counter.
 */
@final
@unmanaged
export class Detection {
  id: i32 = 0;
  /** Since it was measured. */
  ageS: f32 = 0;
  /** Its middle, from the middle of the rear axle. */
  aheadM: f32 = 0;
  leftM: f32 = 0;
  headingRad: f32 = 0;
  lengthM: f32 = 0;
  widthM: f32 = 0;
  /** Over the ground, along its heading. */
  speedMps: f32 = 0;
  badFrames: i32 = 0;
  private counter: i32 = -1;

  /** Returns whether the frame completed a pair. */
  receive(frame: CanFrame): bool {
    const data = frame.data;
    const counter = this.counter;
    this.counter = -1;
    const isPlace = frame.id == CanId.ObstaclePlace;
    if (!isWhole(frame) || !(isPlace || (counter == (data[1] & 15) && this.id == data[2]))) {
      this.badFrames++;
      return false;
    }
    if (isPlace) {
      this.counter = data[1] & 15;
      this.id = data[2];
      this.ageS = 0.002 * <f32>data[3];
      this.aheadM = 0.01 * <f32>data.read<i16>(4);
      this.leftM = 0.01 * <f32>data.read<i16>(6);
      return false;
    }
    this.lengthM = 0.1 * <f32>data[3];
    this.widthM = 0.05 * <f32>data[4];
    this.speedMps = 0.2 * <f32>data[5];
    this.headingRad = 1e-4 * <f32>data.read<i16>(6);
    return true;
  }
}
