/** Splits an f32 into halves whose products are exact (Dekker 1971): 2^12 + 1. */
const SPLITTER: f32 = 4097;

function upperHalf(value: f32): f32 {
  const spread = value * SPLITTER;
  return spread - (spread - value);
}

/** A sum of products with about twice the precision of f32 (Ogita, Rump and Oishi's Dot2). */
@final
@unmanaged
export class ExactSum {
  private high: f32 = 0;
  private low: f32 = 0;
  /** The sum of the terms' magnitudes: the scale against which the result's rounding is judged. */
  magnitude: f32 = 0;

  @inline
  get value(): f32 {
    return this.high + this.low;
  }

  @inline
  start(value: f32): void {
    this.high = value;
    this.low = 0;
    this.magnitude = abs(value);
  }

  addProduct(a: f32, b: f32): void {
    const product = a * b;
    const aHigh = upperHalf(a);
    const bHigh = upperHalf(b);
    const aLow = a - aHigh;
    const bLow = b - bHigh;
    const productError = aLow * bLow - (product - aHigh * bHigh - aLow * bHigh - aHigh * bLow);
    const before = this.high;
    const sum = before + product;
    const taken = sum - before;
    this.low += before - (sum - taken) + (product - taken) + productError;
    this.high = sum;
    this.magnitude += abs(product);
  }
}
