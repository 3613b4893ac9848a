import { Floats, Triangle } from "../memory/floats";
import { Rows } from "./rows";

/** Minimise x'Hx/2 + f'x subject to the rows. A bound is a row with one coefficient; an equality has equal sides. */
@final
@unmanaged
export class Problem {
  size: i32;
  /** The lower triangle of H, by rows. */
  readonly hessian: Triangle;
  readonly gradient: Floats;
  readonly rows: Rows;

  constructor(
    readonly capacity: i32,
    rowBytes: i32,
    rowsAt: usize = 0,
  ) {
    this.size = capacity;
    this.hessian = new Triangle(capacity);
    this.gradient = new Floats(capacity);
    this.rows = new Rows(rowBytes, rowsAt);
  }

  reset(size: i32): void {
    assert(size <= this.capacity);
    this.size = size;
    this.hessian.line(0).clear(Triangle.floats(size));
    this.gradient.clear(size);
    this.rows.clear();
  }

  addBound(variable: i32, lower: f32, upper: f32): void {
    this.rows.add(variable, 1, lower, upper).values[0] = 1;
  }

  /** Adds weight * (residual + a'x)^2 / 2 to the objective, where `a` covers `count` variables from `first`. */
  addSquare(weight: f32, residual: f32, first: i32, a: Floats, count: i32): void {
    if (count == 4) {
      this.addSquare4(weight, residual, first, a);
      return;
    }
    for (let i = 0; i < count; i++) {
      const scaled = weight * a[i];
      const line = this.hessian.line(first + i).from(first);
      for (let j = 0; j <= i; j++) line[j] += scaled * a[j];
      this.gradient[first + i] += scaled * residual;
    }
  }

  // prettier-ignore
  private addSquare4(weight: f32, residual: f32, first: i32, a: Floats): void {
    const a0 = a[0], a1 = a[1], a2 = a[2], a3 = a[3];
    const w0 = weight * a0, w1 = weight * a1, w2 = weight * a2, w3 = weight * a3;
    const h0 = this.hessian.line(first).from(first), h1 = h0.from(first + 1), h2 = h1.from(first + 2), h3 = h2.from(first + 3);
    const f = this.gradient.from(first);
    h0[0] += w0 * a0;
    h1[0] += w1 * a0; h1[1] += w1 * a1;
    h2[0] += w2 * a0; h2[1] += w2 * a1; h2[2] += w2 * a2;
    h3[0] += w3 * a0; h3[1] += w3 * a1; h3[2] += w3 * a2; h3[3] += w3 * a3;
    f[0] += w0 * residual; f[1] += w1 * residual; f[2] += w2 * residual; f[3] += w3 * residual;
  }
}
