import { Pose } from "../../base/geometry/pose";

/** What the local planner knows of the vehicle. */
@final
@unmanaged
export class Ego {
  hasPosition: bool = false;
  hasHeading: bool = false;
  isSteering: bool = false;
  /** Of the rear axle's track, and its sideways speed over its forward speed. */
  curvature: f32 = 0;
  slip: f32 = 0;

  constructor(readonly pose: Pose) {}
}
