/** Older than anything that matters, and far from overflow. */
export const FOREVER_US: i32 = 1000000000;

/** Ages are counted up rather than taken from timestamps, so that a wrapping clock can never make old news fresh. */
export function older(ageUs: i32, elapsedUs: i32): i32 {
  return min(ageUs + elapsedUs, FOREVER_US);
}
