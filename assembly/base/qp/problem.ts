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
    for (let i = 0; i < count; i++) {
      const scaled = weight * a[i];
      const line = this.hessian.line(first + i).from(first);
      for (let j = 0; j <= i; j++) line[j] += scaled * a[j];
      this.gradient[first + i] += scaled * residual;
    }
  }
}
