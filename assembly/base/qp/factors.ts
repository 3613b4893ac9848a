import { addColumns, dotColumns, rotate, rotateOne } from "../math/columns";
import { hypot, square } from "../math/scalar";
import { Floats, Triangle } from "../memory/floats";
import { Cholesky } from "./cholesky";
import { Row } from "./rows";
import { CANCELLATION, DEPENDENCE } from "./tolerances";

/**
 * H = LL', and QR = inverse(L) N for the normals N of the active rows. Goldfarb and Idnani (1983) keep the dense, square
 * J = inverse(L') [Q, the rest]. With L left as it is and only Q's `active` columns, a step costs what the band and the
 * active rows ask for, and not n^2.
 */
@final
@unmanaged
export class Factors {
  size: i32 = 0;
  active: i32 = 0;
  readonly cholesky: Cholesky;
  /** The entering row a, split as inverse(L) a = Q d + w. The active rows leave w free. */
  readonly d: Floats;
  readonly w: Floats;
  /** The squared lengths of all of it, and of w. */
  private whole: f32 = 0;
  private free: f32 = 0;
  /** Q and R, by columns. */
  private readonly basis: Floats;
  private readonly triangle: Triangle;

  /** L goes into `lines`. */
  constructor(capacity: i32, lines: Triangle) {
    this.cholesky = new Cholesky(lines);
    this.d = new Floats(capacity);
    this.w = new Floats(capacity);
    this.basis = Floats.unwritten(capacity * capacity);
    this.triangle = new Triangle(capacity);
  }

  @inline
  column(index: i32): Floats {
    return this.basis.from(index * this.size);
  }

  reset(size: i32): void {
    this.size = size;
    this.active = 0;
    this.cholesky.reset(size);
  }

  /** out = Q'v, for a vector that is zero before `first`. */
  project(vector: Floats, first: i32, out: Floats): void {
    dotColumns(this.basis, this.active, this.size, vector, first, out);
  }

  /** vector += sign * Q * weights */
  addCombination(sign: f32, weights: Floats, vector: Floats): void {
    addColumns(this.basis, this.active, this.size, sign, weights, vector);
  }

  /** Sets `d` and `w` for a row. This is Gram-Schmidt, done again if much has cancelled (Daniel, Gragg, Kaufman and Stewart 1976). */
  split(row: Row, sign: f32, scratch: Floats): void {
    const size = this.size;
    const first = row.first;
    const w = this.w;
    w.clear(size);
    row.addTo(w, size, sign);
    this.cholesky.solve(w, first);
    this.whole = w.from(first).sumOfSquares(size - first);
    this.free = this.whole;
    if (this.active == 0) return;
    this.project(w, first, this.d);
    this.addCombination(-1, this.d, w);
    this.free = w.sumOfSquares(size);
    if (!(this.free < square(CANCELLATION) * this.whole)) return;
    this.project(w, 0, scratch);
    this.addCombination(-1, scratch, w);
    this.d.addScaled(1, scratch, this.active);
    this.free = w.sumOfSquares(size);
  }

  /** |w|^2, or 0 if the row that was split depends on the active ones. */
  get reach(): f32 {
    return this.free > square(DEPENDENCE) * this.whole && this.active < this.size ? this.free : 0;
  }

  /** Solves R v = v in place. */
  solveR(vector: Floats): void {
    for (let k = this.active - 1; k >= 0; k--) {
      const column = this.triangle.line(k);
      vector[k] /= column[k];
      vector.addScaled(-vector[k], column, k);
    }
  }

  /** Solves R'v = v in place. */
  solveRTransposed(vector: Floats): void {
    for (let k = 0; k < this.active; k++) {
      const column = this.triangle.line(k);
      vector[k] = (vector[k] - column.dot(vector, k)) / column[k];
    }
  }

  /** Appends the row that was split. */
  add(): void {
    const norm = sqrt<f32>(this.free);
    const column = this.triangle.line(this.active);
    column.copy(this.d, this.active);
    column[this.active] = norm;
    this.column(this.active++).copyScaled(1 / norm, this.w, this.size);
  }

  /** Removes the active row at `position`, and restores R with Givens rotations. The split follows. */
  drop(position: i32): void {
    for (let k = position + 1; k < this.active; k++) {
      const column = this.triangle.line(k);
      const length = hypot(column[k - 1], column[k]);
      const c = column[k - 1] / length;
      const s = column[k] / length;
      for (let later = k; later < this.active; later++) {
        const pair = this.triangle.line(later).from(k - 1);
        rotateOne(pair, pair.from(1), 0, c, s);
      }
      rotateOne(this.d.from(k - 1), this.d.from(k), 0, c, s);
      rotate(this.column(k - 1), this.column(k), this.size, c, s);
      this.triangle.line(k - 1).copy(column, k);
    }
    const freed = this.d[--this.active];
    this.w.addScaled(freed, this.column(this.active), this.size);
    this.free += freed * freed;
  }
}
