import { addOuterProduct, combineColumns, dotColumns4, rotate, rotateOne } from "../math/columns";
import { hypot } from "../math/scalar";
import { Floats, Triangle } from "../memory/floats";
import { Row } from "./rows";
import { PIVOT_FLOOR } from "./tolerances";

/**
 * The factors of Goldfarb and Idnani (1983): J with J'HJ = I, and an upper triangle R with J'N = [R; 0] for the normals
 * N of the active rows. The first `active` columns of J move those rows; the others leave them alone.
 */
@final
@unmanaged
export class Factors {
  size: i32 = 0;
  active: i32 = 0;
  /** How far from its diagonal H has non-zeros. */
  band: i32 = 0;
  private readonly basis: Floats;
  /** R by columns. Until the first row is added it holds the Cholesky factor of H. */
  private readonly triangle: Triangle;

  constructor(capacity: i32) {
    this.basis = new Floats(capacity * capacity);
    this.triangle = new Triangle(capacity);
  }

  @inline
  column(index: i32): Floats {
    return this.basis.from(index * this.size);
  }

  reset(size: i32): void {
    this.size = size;
    this.active = 0;
    this.band = 0;
  }

  /**
   * Computes one line of L, for H + shift I = LL', and the same column of J = inverse(L'). Leading zeros are skipped,
   * so a banded H is cheap. Returns the multiplications spent, or -1 if the pivot is not positive.
   */
  factorLine(hessian: Triangle, index: i32, shift: f32): i32 {
    const source = hessian.line(index);
    const line = this.triangle.line(index);
    const column = this.column(index);
    let first = 0;
    for (; first < index && source[first] == 0; first++) line[first] = 0;
    this.band = max(this.band, index - first);
    column.clear(this.size);
    for (let j = first; j < index; j++) {
      const earlier = this.triangle.line(j);
      line[j] = (source[j] - line.from(first).dot(earlier.from(first), j - first)) / earlier[j];
      column.addScaled(-line[j], this.column(j), j + 1);
    }
    const pivot = source[index] + shift - line.from(first).dot(line.from(first), index - first);
    if (!(pivot > PIVOT_FLOOR * abs(source[index]))) return -1;
    line[index] = sqrt<f32>(pivot);
    column[index] = 1;
    column.scale(1 / line[index], index + 1);
    return (index - first + 2) * this.size;
  }

  /** out = J'v */
  transform(vector: Floats, out: Floats): void {
    const size = this.size;
    for (let k = 0; k < size; k++) out[k] = this.column(k).dot(vector, size);
  }

  /** out = sign * J'a */
  transformRow(row: Row, sign: f32, out: Floats): void {
    const size = this.size;
    if (row.count == 4 && row.tail == 0) {
      dotColumns4(this.basis.from(row.first), size, row.values, sign, out);
      return;
    }
    for (let k = 0; k < size; k++) {
      const column = this.column(k);
      out[k] = sign * row.dot(column, column[size - 1]);
    }
  }

  /** out = J * weights, over the columns from `first` on. */
  combine(weights: Floats, first: i32, out: Floats): void {
    const size = this.size;
    combineColumns(this.column(first), size - first, size, weights.from(first), out);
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

  /**
   * Appends a row, given d = J'a and z = J d over the free columns; both are overwritten. One Householder reflection
   * gathers the free part of d into its first entry, and z is already the product that the reflection needs.
   */
  add(d: Floats, z: Floats): void {
    const size = this.size;
    const q = this.active;
    const norm = sqrt<f32>(d.from(q).dot(d.from(q), size - q));
    const signedNorm = d[q] < 0 ? -norm : norm;
    const column = this.triangle.line(q);
    column.copy(d, q);
    column[q] = -signedNorm;
    z.addScaled(signedNorm, this.column(q), size);
    d[q] += signedNorm;
    d.from(q).scale(-1 / (signedNorm * d[q]), size - q);
    addOuterProduct(this.column(q), size - q, size, d.from(q), z);
    this.active++;
  }

  /** Removes the active row at `position`, and restores R with Givens rotations. */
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
      rotate(this.column(k - 1), this.column(k), this.size, c, s);
      this.triangle.line(k - 1).copy(column, k);
    }
    this.active--;
  }
}
