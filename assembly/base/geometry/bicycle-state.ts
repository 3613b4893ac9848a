import { cos, sin } from "../math/trig";
import { GAUSS_POINTS, gaussNode, gaussWeight } from "../spline/cubic";

/** The state of the kinematic bicycle: the rear axle's pose, and tan(steering angle) / wheelbase. */
@unmanaged
export class BicycleState {
  x: f32 = 0;
  y: f32 = 0;
  headingRad: f32 = 0;
  curvature: f32 = 0;

  set(x: f32, y: f32, headingRad: f32, curvature: f32): void {
    this.x = x;
    this.y = y;
    this.headingRad = headingRad;
    this.curvature = curvature;
  }

  copyFrom(other: BicycleState): void {
    this.set(other.x, other.y, other.headingRad, other.curvature);
  }

  /** Drives a signed distance while the curvature changes evenly. If it does change, the turn must be under a radian. */
  drive(distanceM: f32, endCurvature: f32): void {
    const change = endCurvature - this.curvature;
    const turn: f32 = distanceM * (this.curvature + change / 2);
    if (change == 0) {
      this.step(abs(turn) > 1e-3 ? (2 * distanceM * sin(turn / 2)) / turn : distanceM, turn / 2);
    } else {
      for (let i = 0; i < GAUSS_POINTS; i++) {
        const u = gaussNode(i);
        this.step(distanceM * gaussWeight(i), distanceM * u * (this.curvature + (change * u) / 2));
      }
    }
    this.headingRad += turn;
    this.curvature = endCurvature;
  }

  private step(distanceM: f32, asideRad: f32): void {
    this.x += distanceM * cos(this.headingRad + asideRad);
    this.y += distanceM * sin(this.headingRad + asideRad);
  }
}

/** A state on a curve, with its rates of change per unit of the curve's parameter. */
@final
@unmanaged
export class Motion extends BicycleState {
  /** Metres, negative in reverse. */
  pace: f32 = 0;
  curvatureSlope: f32 = 0;
}

/** 1 forwards, -1 in reverse, and 0 for no distance. */
export function directionOf(distanceM: f32): f32 {
  return distanceM > 0 ? 1 : distanceM < 0 ? -1 : 0;
}
