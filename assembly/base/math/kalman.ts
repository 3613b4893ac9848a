import { Floats } from "../memory/floats";
import { addOuterProduct, combineColumns } from "./columns";

const SIZE: i32 = 8;

/** The linear algebra of a Kalman filter of up to eight states, with measurements taken one number at a time. */
@final
@unmanaged
export class Kalman {
  readonly state: Floats;
  /** The measurement's derivatives by each state, for the caller to fill in. */
  readonly sensitivity: Floats;
  private readonly covariance: Floats;
  private readonly spread: Floats;
  private innovationVariance: f32 = 0;

  constructor() {
    this.state = new Floats(SIZE);
    this.sensitivity = new Floats(SIZE);
    this.covariance = new Floats(SIZE * SIZE);
    this.spread = new Floats(SIZE);
  }

  @inline
  row(index: i32): Floats {
    return this.covariance.from(index * SIZE);
  }

  /** Sets one state, unrelated to the others. */
  reset(index: i32, value: f32, deviation: f32): void {
    this.state[index] = value;
    for (let i = 0; i < SIZE; i++) {
      this.row(index)[i] = 0;
      this.row(i)[index] = 0;
    }
    this.row(index)[index] = deviation * deviation;
  }

  @inline
  addNoise(index: i32, variance: f32): void {
    this.row(index)[index] += variance;
  }

  /** The covariance after one state has gained `sensitivity` . state; its own entry must be zero. */
  shear(index: i32): void {
    const cross = this.prepare(0) + 2 * this.spread[index];
    const own = this.row(index)[index];
    const row = this.row(index);
    const column = this.covariance.from(index);
    row.addScaled(1, this.spread, SIZE);
    for (let i = 0; i < SIZE; i++) column[i * SIZE] = row[i];
    row[index] = own + cross;
  }

  /** Readies a measurement with the given `sensitivity` and noise. Returns the variance of its innovation. */
  prepare(noiseVariance: f32): f32 {
    combineColumns(this.covariance, SIZE, SIZE, this.sensitivity, this.spread);
    this.innovationVariance = this.spread.dot(this.sensitivity, SIZE) + noiseVariance;
    return this.innovationVariance;
  }

  /** Applies the prepared measurement, and spoils `sensitivity`. */
  update(innovation: f32): void {
    const spread = this.spread;
    this.state.addScaled(innovation / this.innovationVariance, spread, SIZE);
    spread.scale(1 / sqrt<f32>(this.innovationVariance), SIZE);
    for (let i = 0; i < SIZE; i++) this.sensitivity[i] = -spread[i];
    addOuterProduct(this.covariance, SIZE, SIZE, this.sensitivity, spread);
  }

  /** Clears `sensitivity` and returns it. */
  blank(): Floats {
    this.sensitivity.clear(SIZE);
    return this.sensitivity;
  }
}
