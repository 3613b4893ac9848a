import { lerp } from "../base/numbers.js";

/** Samples of one quantity, in order of time. */
export class Signal {
  readonly timesS: number[] = [];
  readonly values: number[] = [];

  /** A sample that is not later than the last is dropped. */
  add(timeS: number, value: number): void {
    if (timeS <= (this.timesS.at(-1) ?? -Infinity)) return;
    this.timesS.push(timeS);
    this.values.push(value);
  }

  /** The index of the last sample at or before a time, or -1. */
  indexAt(timeS: number): number {
    let [low, high] = [-1, this.timesS.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.timesS[middle] <= timeS) low = middle;
      else high = middle;
    }
    return low;
  }

  /** Interpolated; or NaN outside the samples, and in a gap of more than `gapS` between them. */
  at(timeS: number, gapS: number): number {
    const index = this.indexAt(timeS);
    const [fromS, toS] = [this.timesS[index], this.timesS[index + 1]];
    return toS - fromS <= gapS
      ? lerp(this.values[index], this.values[index + 1], (timeS - fromS) / (toS - fromS))
      : NaN;
  }
}
