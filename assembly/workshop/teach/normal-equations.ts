import { Records } from "../../base/memory/records";

@final
@unmanaged
class Value {
  value: f64 = 0;
}

/** A run of f64 values. */
@final
@unmanaged
class Doubles {
  [key: number]: f64;
  private readonly values: Records<Value>;

  constructor(length: i32) {
    this.values = new Records<Value>(length);
  }

  @inline
  @operator("[]")
  get(index: i32): f64 {
    return this.values.at(index).value;
  }

  @inline
  @operator("[]=")
  set(index: i32, value: f64): void {
    this.values.at(index).value = value;
  }
}

/** A small least-squares problem in f64. The ECU's solver will not do: curvature reaches position through two integrals, which leaves f32 no digits. */
@final
@unmanaged
export class NormalEquations {
  cost: f64 = 0;
  /** To be filled in before `add`, which clears it. */
  readonly row: Doubles;
  /** The result of `solve`. */
  readonly step: Doubles;
  private readonly matrix: Doubles;
  private readonly factor: Doubles;
  private readonly gradient: Doubles;
  private size: i32 = 0;

  constructor(capacity: i32) {
    this.row = new Doubles(capacity);
    this.step = new Doubles(capacity);
    this.gradient = new Doubles(capacity);
    this.matrix = new Doubles(capacity * capacity);
    this.factor = new Doubles(capacity * capacity);
  }

  begin(size: i32): void {
    this.size = size;
    this.cost = 0;
    for (let i = 0; i < size * size; i++) this.matrix[i] = 0;
    for (let i = 0; i < size; i++) this.gradient[i] = 0;
  }

  /** Adds weight * (residual + row . step)^2, where the row ends before `end`. */
  add(weight: f64, residual: f64, end: i32): void {
    const row = this.row;
    const matrix = this.matrix;
    this.cost += weight * residual * residual;
    for (let i = end - 1; i >= 0; i--) {
      const scaled = weight * row[i];
      if (scaled == 0) continue;
      this.gradient[i] += scaled * residual;
      for (let j = 0, at = i * this.size; j <= i; j++, at++) matrix[at] += scaled * row[j];
    }
    for (let i = 0; i < end; i++) row[i] = 0;
  }

  /** By Cholesky. An unknown that nothing depends on stays as it is, and so does every second one from `firstHeld`. */
  solve(firstHeld: i32): void {
    const size = this.size;
    const factor = this.factor;
    const step = this.step;
    for (let i = 0; i < size; i++) {
      let sum = -this.gradient[i];
      for (let j = 0; j <= i; j++) {
        let entry = this.matrix[i * size + j];
        if (j == i) entry = entry * (1 + 1e-14) + 1e-12;
        if (j == i && i >= firstHeld && (i - firstHeld) % 2 == 0) entry = Infinity;
        for (let k = 0; k < j; k++) entry -= factor[i * size + k] * factor[j * size + k];
        factor[i * size + j] = j < i ? entry / factor[j * size + j] : sqrt(max(entry, 1e-12));
        if (j < i) sum -= factor[i * size + j] * step[j];
      }
      step[i] = sum / factor[i * size + i];
    }
    for (let i = size - 1; i >= 0; i--) {
      for (let k = i + 1; k < size; k++) step[i] -= factor[k * size + i] * step[k];
      step[i] /= factor[i * size + i];
    }
  }
}
