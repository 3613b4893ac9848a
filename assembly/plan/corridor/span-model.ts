import { Floats } from "../../base/memory/floats";
import { Basis } from "../../base/spline/basis";
import { Cubic, CurvePoint } from "../../base/spline/cubic";
import { FROZEN, Window } from "./window";

/**
 * One span of the window, linearised: how its position, heading and curvature at a parameter change as its four control
 * points move along their normals.
 */
@final
@unmanaged
export class SpanModel {
  index: i32 = 0;
  readonly curve: Cubic = new Cubic();
  readonly at: CurvePoint = new CurvePoint();
  private readonly basis: Basis = new Basis();
  private readonly normalX: Floats = new Floats(4);
  private readonly normalY: Floats = new Floats(4);

  constructor(private readonly window: Window) {}

  /** How many of the four control points are frozen. */
  @inline
  get frozen(): i32 {
    return max(FROZEN - this.index, 0);
  }

  @inline
  get firstUnknown(): i32 {
    return max(this.index - FROZEN, 0);
  }

  select(index: i32): void {
    this.index = index;
    this.window.curve(index, this.curve);
    for (let j = 0; j < 4; j++) {
      const point = this.window.point(index + j);
      this.normalX[j] = point.normalX;
      this.normalY[j] = point.normalY;
    }
  }

  moveTo(u: f32): void {
    this.curve.evaluate(u, this.at);
    this.basis.evaluate(u);
  }

  /** The gradient of direction . position + lever * heading. */
  poseGradient(directionX: f32, directionY: f32, lever: f32, out: Floats): void {
    const at = this.at;
    const turnX = (-lever * at.tangentY) / at.pace;
    const turnY = (lever * at.tangentX) / at.pace;
    const value = this.basis.value;
    const slope = this.basis.slope;
    for (let j = 0; j < 4; j++) {
      const x = value[j] * directionX + slope[j] * turnX;
      const y = value[j] * directionY + slope[j] * turnY;
      out[j] = x * this.normalX[j] + y * this.normalY[j];
    }
  }

  /** The gradient of curvature * pace^power, divided by pace^power. */
  curvatureGradient(power: f32, out: Floats): void {
    const at = this.at;
    const inverse: f32 = 1 / at.pace;
    const stretch = (power - 2) * at.curvature * inverse;
    const slope = this.basis.slope;
    const bend = this.basis.bend;
    for (let j = 0; j < 4; j++) {
      const along = this.normalX[j] * at.tangentX + this.normalY[j] * at.tangentY;
      const across = this.normalY[j] * at.tangentX - this.normalX[j] * at.tangentY;
      out[j] = across * (bend[j] - slope[j] * at.paceSlope * inverse) * inverse * inverse + along * slope[j] * stretch;
    }
  }
}
