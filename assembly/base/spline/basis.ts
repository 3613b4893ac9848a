import { Floats } from "../memory/floats";

/** The uniform cubic B-spline basis at one parameter: the weights of a span's four control points. */
@final
@unmanaged
export class Basis {
  readonly value: Floats = new Floats(4);
  /** First and second derivatives with respect to u. */
  readonly slope: Floats = new Floats(4);
  readonly bend: Floats = new Floats(4);

  evaluate(u: f32): void {
    const v: f32 = 1 - u;
    const value = this.value;
    value[0] = (v * v * v) / 6;
    value[1] = (4 + u * u * (3 * u - 6)) / 6;
    value[2] = (4 + v * v * (3 * v - 6)) / 6;
    value[3] = (u * u * u) / 6;
    const slope = this.slope;
    slope[0] = -0.5 * v * v;
    slope[1] = u * (1.5 * u - 2);
    slope[2] = v * (2 - 1.5 * v);
    slope[3] = 0.5 * u * u;
    const bend = this.bend;
    bend[0] = v;
    bend[1] = 3 * u - 2;
    bend[2] = 3 * v - 2;
    bend[3] = u;
  }
}
