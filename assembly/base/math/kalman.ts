import { Floats } from "../memory/floats";
import { addScaled, clear, copyToColumn, paddedLength, scale } from "./short-vectors";

/**
 * The linear algebra of a Kalman filter, with measurements taken one number at a time. All work is on whole rows of the
 * covariance, which stays exactly symmetric, and it goes with the number of states that a step depends on.
 */
@final
@unmanaged
export class Kalman {
  readonly state: Floats;
  /** A measurement's or a transition's derivatives by each state, for the caller to fill in. */
  readonly sensitivity: Floats;
  private readonly matrix: Floats;
  /** The covariance times `sensitivity`. */
  private readonly spread: Floats;
  private readonly width: i32;

  constructor(private readonly size: i32) {
    const width = paddedLength(size);
    this.width = width;
    this.state = new Floats(width);
    this.sensitivity = new Floats(width);
    this.matrix = new Floats(size * width);
    this.spread = new Floats(width);
  }

  @inline
  covariance(row: i32, column: i32): f32 {
    return this.row(row)[column];
  }

  @inline
  variance(index: i32): f32 {
    return this.covariance(index, index);
  }

  /** Clears `sensitivity` and returns it. */
  blank(): Floats {
    clear(this.sensitivity, this.width);
    return this.sensitivity;
  }

  /** Makes every state 0, and certain. */
  clear(): void {
    clear(this.state, this.width);
    this.matrix.clear(this.size * this.width);
  }

  /** Sets one state, unrelated to the others. */
  reset(index: i32, value: f32, deviation: f32): void {
    this.state[index] = value;
    clear(this.row(index), this.width);
    this.row(index)[index] = deviation * deviation;
    this.mirror(index);
  }

  @inline
  addNoise(index: i32, variance: f32): void {
    this.row(index)[index] += variance;
  }

  /** One step of a Gauss-Markov state, which keeps a share of itself and has a steady variance. */
  fade(index: i32, kept: f32, variance: f32): void {
    const row = this.row(index);
    const before = row[index];
    this.state[index] *= kept;
    scale(row, kept, this.width);
    row[index] = variance + kept * kept * (before - variance);
    this.mirror(index);
  }

  /** Takes the vector in two adjacent states into a frame that has turned. */
  turn(first: i32, cosine: f32, sine: f32): void {
    const upper = this.row(first);
    const lower = this.row(first + 1);
    turnPair(this.state.from(first), this.state.from(first + 1), cosine, sine);
    turnRows(upper, lower, cosine, sine, this.size);
    turnPair(upper.from(first), upper.from(first + 1), cosine, sine);
    turnPair(lower.from(first), lower.from(first + 1), cosine, sine);
    this.mirror(first);
    this.mirror(first + 1);
  }

  /** The covariance after one state has gained `sensitivity` . state; its own entry must be zero. */
  shear(index: i32): void {
    const row = this.row(index);
    const variance = this.prepare();
    row[index] += variance + this.spread[index];
    addScaled(row, 1, this.spread, this.width);
    this.mirror(index);
  }

  /** Readies a measurement with the given `sensitivity`. Returns the variance of its prediction. */
  prepare(): f32 {
    const width = this.width;
    const spread = this.spread;
    const sensitivity = this.sensitivity;
    clear(spread, width);
    for (let i = 0, size = this.size; i < size; i++) {
      if (sensitivity[i] != 0) addScaled(spread, sensitivity[i], this.row(i), width);
    }
    return spread.dot(sensitivity, width);
  }

  /** Applies the prepared measurement. `variance` is the innovation's: the prediction's plus the noise's. */
  update(innovation: f32, variance: f32): void {
    const width = this.width;
    const spread = this.spread;
    addScaled(this.state, innovation / variance, spread, width);
    // With the weight shared between the two factors, both halves of the covariance round alike.
    scale(spread, 1 / sqrt<f32>(variance), width);
    for (let i = 0, size = this.size, row = this.matrix; i < size; i++, row = row.from(width)) {
      if (spread[i] != 0) addScaled(row, -spread[i], spread, width);
    }
  }

  @inline
  private row(index: i32): Floats {
    return this.matrix.from(index * this.width);
  }

  /** Copies a row into its column. */
  private mirror(index: i32): void {
    copyToColumn(this.matrix.from(index), this.row(index), this.size, this.width);
  }
}

function turnPair(x: Floats, y: Floats, cosine: f32, sine: f32): void {
  const ahead = x[0];
  const left = y[0];
  x[0] = cosine * ahead + sine * left;
  y[0] = cosine * left - sine * ahead;
}

function turnRows(upper: Floats, lower: Floats, cosine: f32, sine: f32, count: i32): void {
  for (; count > 0; count--, upper = upper.from(1), lower = lower.from(1)) turnPair(upper, lower, cosine, sine);
}
