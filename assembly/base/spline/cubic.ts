import { hypot } from "../math/scalar";

/** Three-point Gauss-Legendre quadrature on [0, 1]. */
export const GAUSS_POINTS: i32 = 3;

export function gaussNode(index: i32): f32 {
  return 0.5 + 0.387298335 * <f32>(index - 1);
}

export function gaussWeight(index: i32): f32 {
  return index == 1 ? 0.444444444 : 0.277777778;
}

/** A place on a curve, with its unit tangent. */
@final
@unmanaged
export class CurvePoint {
  x: f32 = 0;
  y: f32 = 0;
  tangentX: f32 = 0;
  tangentY: f32 = 0;
  /** Metres per unit of the parameter, and its derivative. */
  pace: f32 = 0;
  paceSlope: f32 = 0;
  curvature: f32 = 0;
}

/** A plane cubic, x(u) = x0 + x1 u + x2 u^2 + x3 u^3 and likewise y (Daniel 2011, eq 6). */
@unmanaged
export class Cubic {
  x0: f32 = 0;
  x1: f32 = 0;
  x2: f32 = 0;
  x3: f32 = 0;
  y0: f32 = 0;
  y1: f32 = 0;
  y2: f32 = 0;
  y3: f32 = 0;

  /** Sets x from four B-spline control values. Differences come first, to keep digits far from the origin. */
  setX(a: f32, b: f32, c: f32, d: f32): void {
    this.x0 = b + (c - b - (b - a)) / 6;
    this.x1 = (c - a) / 2;
    this.x2 = (c - b - (b - a)) / 2;
    this.x3 = (d - c - (c - b) - (c - b - (b - a))) / 6;
  }

  setY(a: f32, b: f32, c: f32, d: f32): void {
    this.y0 = b + (c - b - (b - a)) / 6;
    this.y1 = (c - a) / 2;
    this.y2 = (c - b - (b - a)) / 2;
    this.y3 = (d - c - (c - b) - (c - b - (b - a))) / 6;
  }

  xAt(u: f32): f32 {
    return this.x0 + u * (this.x1 + u * (this.x2 + u * this.x3));
  }

  yAt(u: f32): f32 {
    return this.y0 + u * (this.y1 + u * (this.y2 + u * this.y3));
  }

  evaluate(u: f32, out: CurvePoint): void {
    const dx: f32 = this.x1 + u * (2 * this.x2 + 3 * u * this.x3);
    const dy: f32 = this.y1 + u * (2 * this.y2 + 3 * u * this.y3);
    const ddx: f32 = 2 * this.x2 + 6 * u * this.x3;
    const ddy: f32 = 2 * this.y2 + 6 * u * this.y3;
    const pace = hypot(dx, dy);
    const inverse: f32 = 1 / pace;
    out.x = this.xAt(u);
    out.y = this.yAt(u);
    out.tangentX = dx * inverse;
    out.tangentY = dy * inverse;
    out.pace = pace;
    out.paceSlope = (dx * ddx + dy * ddy) * inverse;
    out.curvature = (dx * ddy - dy * ddx) * inverse * inverse * inverse; // eq 21
  }

  /** The change of curvature per metre at a point of this curve. */
  curvatureRate(at: CurvePoint): f32 {
    const twist: f32 = 6 * (at.tangentX * this.y3 - at.tangentY * this.x3);
    return (twist / at.pace - 3 * at.curvature * at.paceSlope) / (at.pace * at.pace);
  }

  lengthBetween(from: f32, to: f32): f32 {
    let mean: f32 = 0;
    for (let i = 0; i < GAUSS_POINTS; i++) {
      const u = from + (to - from) * gaussNode(i);
      const dx: f32 = this.x1 + u * (2 * this.x2 + 3 * u * this.x3);
      const dy: f32 = this.y1 + u * (2 * this.y2 + 3 * u * this.y3);
      mean += gaussWeight(i) * hypot(dx, dy);
    }
    return mean * (to - from);
  }
}
