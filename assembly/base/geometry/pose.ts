import { cos, sin } from "../math/trig";

/** The middle of the rear axle, in metres from a point of the map grid. */
@final
@unmanaged
export class Pose {
  originX: i32 = 0;
  originY: i32 = 0;
  x: f32 = 0;
  y: f32 = 0;
  headingRad: f32 = 0;
  /** Negative in reverse. */
  speedMps: f32 = 0;

  /** Moves along an arc. `slip` is the rear axle's sideways speed over its forward speed. */
  advance(distanceM: f32, curvature: f32, slip: f32): void {
    const turn = distanceM * curvature;
    const course = this.headingRad + turn / 2 + slip;
    this.x += distanceM * cos(course);
    this.y += distanceM * sin(course);
    this.headingRad += turn;
  }
}
