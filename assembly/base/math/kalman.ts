import { Floats, Triangle } from "../memory/floats";

/**
 * The linear algebra of a Kalman filter, with measurements taken one number at a time. Only the covariance's lower
 * triangle is stored, so it stays symmetric; and the work goes with the number of states that a step depends on.
 */
@final
@unmanaged
export class Kalman {
  readonly state: Floats;
  /** A measurement's or a transition's derivatives by each state, for the caller to fill in. */
  readonly sensitivity: Floats;
  private readonly triangle: Triangle;
  /** The covariance times `sensitivity`. */
  private readonly spread: Floats;

  constructor(private readonly size: i32) {
    this.state = new Floats(size);
    this.sensitivity = new Floats(size);
    this.triangle = new Triangle(size);
    this.spread = new Floats(size);
  }

  /** For a `row` that is at least the `column`. */
  @inline
  covariance(row: i32, column: i32): f32 {
    return this.triangle.line(row)[column];
  }

  @inline
  variance(index: i32): f32 {
    return this.covariance(index, index);
  }

  /** Clears `sensitivity` and returns it. */
  blank(): Floats {
    this.sensitivity.clear(this.size);
    return this.sensitivity;
  }

  /** Makes every state 0, and certain. */
  clear(): void {
    this.state.clear(this.size);
    this.triangle.line(0).clear(Triangle.floats(this.size));
  }

  /** Sets one state, unrelated to the others. */
  reset(index: i32, value: f32, deviation: f32): void {
    const line = this.triangle.line(index);
    this.state[index] = value;
    line.clear(index);
    line[index] = deviation * deviation;
    for (let i = index + 1; i < this.size; i++) this.triangle.line(i)[index] = 0;
  }

  addNoise(index: i32, variance: f32): void {
    this.triangle.line(index)[index] += variance;
  }

  /** One step of a Gauss-Markov state, which keeps a share of itself and has a steady variance. */
  fade(index: i32, kept: f32, variance: f32): void {
    const line = this.triangle.line(index);
    this.state[index] *= kept;
    line.scale(kept, index);
    line[index] = variance + kept * kept * (line[index] - variance);
    for (let i = index + 1, cell = line.from(2 * index + 1); i < this.size; cell = cell.from(++i)) cell[0] *= kept;
  }

  /** Takes the vector in two adjacent states into a frame that has turned. */
  turn(first: i32, cosine: f32, sine: f32): void {
    const upper = this.triangle.line(first);
    const lower = this.triangle.line(first + 1);
    const xx = upper[first];
    const xy = lower[first];
    const yy = lower[first + 1];
    turnPair(this.state.from(first), this.state.from(first + 1), cosine, sine);
    for (let i = 0; i < first; i++) turnPair(upper.from(i), lower.from(i), cosine, sine);
    for (let i = first + 2, cell = lower.from(2 * first + 2); i < this.size; cell = cell.from(++i))
      turnPair(cell, cell.from(1), cosine, sine);
    upper[first] = cosine * cosine * xx + 2 * cosine * sine * xy + sine * sine * yy;
    lower[first] = cosine * sine * (yy - xx) + (cosine * cosine - sine * sine) * xy;
    lower[first + 1] = xx + yy - upper[first];
  }

  /** The covariance after one state has gained `sensitivity` . state; its own entry must be zero. */
  shear(index: i32): void {
    const line = this.triangle.line(index);
    const spread = this.spread;
    line[index] += this.prepare() + 2 * spread[index];
    line.addScaled(1, spread, index);
    for (let i = index + 1, cell = line.from(2 * index + 1); i < this.size; cell = cell.from(++i)) cell[0] += spread[i];
  }

  /** Readies a measurement with the given `sensitivity`. Returns the variance of its prediction. */
  prepare(): f32 {
    const size = this.size;
    const spread = this.spread;
    spread.clear(size);
    for (let column = 0; column < size; column++) {
      const weight = this.sensitivity[column];
      if (weight == 0) continue;
      const line = this.triangle.line(column);
      spread.addScaled(weight, line, column + 1);
      for (let i = column + 1, cell = line.from(2 * column + 1); i < size; cell = cell.from(++i))
        spread[i] += weight * cell[0];
    }
    return spread.dot(this.sensitivity, size);
  }

  /** Applies the prepared measurement. `variance` is the innovation's: the prediction's plus the noise's. */
  update(innovation: f32, variance: f32): void {
    const spread = this.spread;
    const weight: f32 = 1 / variance;
    this.state.addScaled(innovation * weight, spread, this.size);
    for (let i = 0, line = this.triangle.line(0); i < this.size; line = line.from(++i)) {
      if (spread[i] != 0) line.addScaled(-spread[i] * weight, spread, i + 1);
    }
  }
}

function turnPair(x: Floats, y: Floats, cosine: f32, sine: f32): void {
  const before = x[0];
  x[0] = cosine * before + sine * y[0];
  y[0] = cosine * y[0] - sine * before;
}
