/**
 * The uniform cubic B-spline basis: the weight of each of a span's four control points at a parameter, and its first and
 * second derivatives. With a constant index, each comes down to a few multiplications in its caller.
 */
@final
@unmanaged
export class Basis {
  @inline
  static value(index: i32, u: f32): f32 {
    const t: f32 = index & 1 ? u : 1 - u;
    return index == 0 || index == 3 ? 0.166666667 * t * t * t : 0.666666667 + t * t * (0.5 * t - 1);
  }

  @inline
  static slope(index: i32, u: f32): f32 {
    const t: f32 = index & 1 ? u : 1 - u;
    const slope: f32 = index == 0 || index == 3 ? 0.5 * t * t : t * (1.5 * t - 2);
    return index & 1 ? slope : -slope;
  }

  @inline
  static bend(index: i32, u: f32): f32 {
    const t: f32 = index & 1 ? u : 1 - u;
    return index == 0 || index == 3 ? t : 3 * t - 2;
  }
}
