import { Floats } from "../memory/floats";

/** The linear algebra of a small Kalman filter, with measurements taken one number at a time. */
@final
@unmanaged
export class Kalman {
  readonly state: Floats;
  /** The measurement's derivatives by each state, for the caller to fill in. */
  readonly sensitivity: Floats;
  private readonly covariance: Floats;
  private readonly spread: Floats;
  private innovationVariance: f32 = 0;

  constructor(private readonly size: i32) {
    this.state = new Floats(size);
    this.sensitivity = new Floats(size);
    this.covariance = new Floats(size * size);
    this.spread = new Floats(size);
  }

  @inline
  row(index: i32): Floats {
    return this.covariance.from(index * this.size);
  }

  /** Sets one state, unrelated to the others. */
  reset(index: i32, value: f32, deviation: f32): void {
    this.state[index] = value;
    for (let i = 0; i < this.size; i++) {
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
    for (let i = 0; i < this.size; i++) {
      this.row(index)[i] += this.spread[i];
      this.row(i)[index] = this.row(index)[i];
    }
    this.row(index)[index] = own + cross;
  }

  /** Readies a measurement with the given `sensitivity` and noise. Returns the variance of its innovation. */
  prepare(noiseVariance: f32): f32 {
    this.spread.clear(this.size);
    for (let i = 0; i < this.size; i++) {
      if (this.sensitivity[i] != 0) this.spread.addScaled(this.sensitivity[i], this.row(i), this.size);
    }
    this.innovationVariance = this.spread.dot(this.sensitivity, this.size) + noiseVariance;
    return this.innovationVariance;
  }

  /** Applies the prepared measurement. */
  update(innovation: f32): void {
    const spread = this.spread;
    this.state.addScaled(innovation / this.innovationVariance, spread, this.size);
    spread.scale(1 / sqrt<f32>(this.innovationVariance), this.size);
    for (let i = 0; i < this.size; i++) this.row(i).addScaled(-spread[i], spread, this.size);
  }

  /** Clears `sensitivity` and returns it. */
  blank(): Floats {
    this.sensitivity.clear(this.size);
    return this.sensitivity;
  }
}
