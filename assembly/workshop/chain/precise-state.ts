import { BicycleState } from "../../base/geometry/bicycle-state";

/** The turn of one step, within which `BicycleState.drive` is good to f32's last digit. */
const STEP_RAD: f64 = 0.3;
const STEP: BicycleState = changetype<BicycleState>(memory.data(offsetof<BicycleState>()));

export function wrapped(angleRad: f64): f64 {
  return angleRad - 2 * Math.PI * Math.round(angleRad / (2 * Math.PI));
}

/** A state that can go a long way: each step is the core's f32 clothoid, and only the sums are f64. */
@unmanaged
export class PreciseState {
  x: f64 = 0;
  y: f64 = 0;
  headingRad: f64 = 0;
  curvature: f64 = 0;

  set(x: f64, y: f64, headingRad: f64, curvature: f64): void {
    this.x = x;
    this.y = y;
    this.headingRad = headingRad;
    this.curvature = curvature;
  }

  copyFrom(other: PreciseState): void {
    this.set(other.x, other.y, other.headingRad, other.curvature);
  }

  /** Goes a distance while the curvature changes evenly. */
  walk(distanceM: f64, endCurvature: f64): void {
    const steps = 1 + <i32>((abs(distanceM) * max(abs(this.curvature), abs(endCurvature))) / STEP_RAD);
    const change = (endCurvature - this.curvature) / steps;
    const stepM = distanceM / steps;
    for (let i = 0; i < steps; i++) {
      STEP.set(0, 0, <f32>wrapped(this.headingRad), <f32>this.curvature);
      STEP.drive(<f32>stepM, <f32>(this.curvature + change));
      this.x += STEP.x;
      this.y += STEP.y;
      this.headingRad += stepM * (this.curvature + change / 2);
      this.curvature += change;
    }
    this.curvature = endCurvature;
  }
}
