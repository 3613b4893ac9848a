// The built-in f32 min, max and floor become library calls on a Cortex-M4, which code run in place cannot make.

export const EPSILON: f32 = 1.1920929e-7;
export const HUGE: f32 = 1e30;

export function lesser(a: f32, b: f32): f32 {
  return a < b ? a : b;
}

export function greater(a: f32, b: f32): f32 {
  return a > b ? a : b;
}

/** A NaN comes out as `low`, so the result is always a number. */
export function clamp(value: f32, low: f32, high: f32): f32 {
  return value > low ? (value < high ? value : high) : low;
}

export function clampMagnitude(value: f32, limit: f32): f32 {
  return clamp(value, -limit, limit);
}

export function square(value: f32): f32 {
  return value * value;
}

export function hypot(x: f32, y: f32): f32 {
  return sqrt<f32>(x * x + y * y);
}

/** False for NaN and the infinities. */
export function isNumber(value: f32): bool {
  return abs(value) <= f32.MAX_VALUE;
}

/** Rounds halves away from zero. The conversion saturates, and turns NaN into 0. */
export function roundToInt(value: f32): i32 {
  return <i32>(value < 0 ? value - 0.5 : value + 0.5);
}

/** Integer division towards minus infinity, for a positive divisor. */
export function floorDivide(value: i32, divisor: i32): i32 {
  return value >= 0 ? value / divisor : -1 - ~value / divisor;
}
