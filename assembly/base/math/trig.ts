// Taylor series in f32, good to about 2e-7. `Mathf` computes in f64, which costs fifty times more on a Cortex-M4.
import { roundToInt } from "./scalar";

export const PI: f32 = 3.14159265;
export const RAD_PER_DEG: f32 = 0.0174532925;

// Pi in two parts (Cody and Waite): multiples of the first are exact.
const PI_HIGH: f32 = 3.140625;
const PI_LOW: f32 = 9.6765359e-4;
const TAN_PI_8: f32 = 0.41421356;

function minusHalfTurns(angle: f32, halfTurns: i32): f32 {
  return angle - <f32>halfTurns * PI_HIGH - <f32>halfTurns * PI_LOW;
}

/** The same direction, within [-pi, pi]. */
export function wrapAngle(angle: f32): f32 {
  return minusHalfTurns(angle, 2 * roundToInt(angle / (2 * PI)));
}

export function sin(angle: f32): f32 {
  const halfTurns = roundToInt(angle / PI);
  const x = minusHalfTurns(angle, halfTurns);
  const z = x * x;
  const tail: f32 = -1.98412698e-4 + z * (2.75573192e-6 + z * (-2.50521084e-8 + z * 1.60590438e-10));
  const value: f32 = x + x * z * (-0.166666667 + z * (8.33333333e-3 + z * tail));
  return halfTurns & 1 ? -value : value;
}

export function cos(angle: f32): f32 {
  const halfTurns = roundToInt(angle / PI);
  const x = minusHalfTurns(angle, halfTurns);
  const z = x * x;
  const tail: f32 = -1.38888889e-3 + z * (2.48015873e-5 + z * (-2.75573192e-7 + z * 2.0876757e-9));
  const value: f32 = 1 + z * (-0.5 + z * (4.16666667e-2 + z * tail));
  return halfTurns & 1 ? -value : value;
}

export function tan(angle: f32): f32 {
  return sin(angle) / cos(angle);
}

/** For |x| up to tan(pi/8). */
function atanSeries(x: f32): f32 {
  const z = x * x;
  const tail: f32 = 0.111111111 + z * (-0.0909090909 + z * (0.0769230769 - z * 0.0666666667));
  return x + x * z * (-0.333333333 + z * (0.2 + z * (-0.142857143 + z * tail)));
}

export function atan2(y: f32, x: f32): f32 {
  const rise = abs(y);
  const run = abs(x);
  let angle: f32;
  if (rise == 0) angle = 0;
  else if (rise <= run * TAN_PI_8) angle = atanSeries(rise / run);
  else if (run <= rise * TAN_PI_8) angle = PI / 2 - atanSeries(run / rise);
  else angle = PI / 4 + atanSeries((rise - run) / (rise + run));
  if (x < 0) angle = PI - angle;
  return y < 0 ? -angle : angle;
}

export function atan(x: f32): f32 {
  return atan2(x, 1);
}
