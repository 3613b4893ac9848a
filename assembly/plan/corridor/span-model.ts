import { Floats } from "../../base/memory/floats";
import { recordAfter, Records } from "../../base/memory/records";
import { Basis } from "../../base/spline/basis";
import { Cubic, CurvePoint } from "../../base/spline/cubic";
import { ControlPoint, FROZEN, Window } from "./window";

/** A span's rows are placed at the ends of so many equal intervals. */
export const INTERVALS: i32 = 4;

/**
 * One span of the window, linearised: how its position, heading and curvature at a parameter change as its four control
 * points move along their normals.
 */
@final
@unmanaged
export class SpanModel {
  index: i32 = 0;
  readonly curve: Cubic = new Cubic();
  /** Where the gradients are taken. It holds until the next move. */
  at: CurvePoint = changetype<CurvePoint>(0);
  private u: f32 = 0;
  private first: ControlPoint = changetype<ControlPoint>(0);
  /** The samples, of which those with a bit have been evaluated; and after them, room for any other place. */
  private readonly poses: Records<CurvePoint> = new Records<CurvePoint>(INTERVALS + 2);
  private evaluated: i32 = 0;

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
    this.first = this.window.point(index);
    this.evaluated = 0;
    this.window.curve(index, this.curve);
  }

  @inline
  sample(index: i32): CurvePoint {
    const pose = this.poses.at(index);
    if (!(this.evaluated & (1 << index))) this.curve.evaluate(<f32>index / <f32>INTERVALS, pose);
    this.evaluated |= 1 << index;
    return pose;
  }

  moveToSample(index: i32): void {
    this.u = <f32>index / <f32>INTERVALS;
    this.at = this.sample(index);
  }

  moveTo(u: f32): void {
    this.u = u;
    this.at = this.poses.at(INTERVALS + 1);
    this.curve.evaluate(u, this.at);
  }

  /** The gradient of direction . position + lever * heading. */
  poseGradient(directionX: f32, directionY: f32, lever: f32, out: Floats): void {
    const at = this.at;
    const turn = lever / at.pace;
    const turnX = -turn * at.tangentY;
    const turnY = turn * at.tangentX;
    const a = this.poseTerm(0, directionX, directionY, turnX, turnY);
    const b = this.poseTerm(1, directionX, directionY, turnX, turnY);
    const c = this.poseTerm(2, directionX, directionY, turnX, turnY);
    out.set4(a, b, c, this.poseTerm(3, directionX, directionY, turnX, turnY));
  }

  /** The gradient of curvature * pace^power, divided by pace^power. */
  curvatureGradient(power: f32, out: Floats): void {
    const at = this.at;
    const inverse: f32 = 1 / at.pace;
    const stretch = (power - 2) * at.curvature * inverse;
    const a = this.curvatureTerm(0, inverse, stretch);
    const b = this.curvatureTerm(1, inverse, stretch);
    const c = this.curvatureTerm(2, inverse, stretch);
    out.set4(a, b, c, this.curvatureTerm(3, inverse, stretch));
  }

  @inline
  private poseTerm(index: i32, directionX: f32, directionY: f32, turnX: f32, turnY: f32): f32 {
    const point = recordAfter<ControlPoint>(this.first, index);
    const moved = directionX * point.normalX + directionY * point.normalY;
    const turned = turnX * point.normalX + turnY * point.normalY;
    return Basis.value(index, this.u) * moved + Basis.slope(index, this.u) * turned;
  }

  @inline
  private curvatureTerm(index: i32, inverse: f32, stretch: f32): f32 {
    const at = this.at;
    const point = recordAfter<ControlPoint>(this.first, index);
    const along = point.normalX * at.tangentX + point.normalY * at.tangentY;
    const across = point.normalY * at.tangentX - point.normalX * at.tangentY;
    const slope = Basis.slope(index, this.u);
    const bend = Basis.bend(index, this.u) - slope * (at.paceSlope * inverse);
    return across * bend * (inverse * inverse) + along * slope * stretch;
  }
}
