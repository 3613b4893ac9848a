// Kernels for a matrix that is stored by columns of `size` values. They carry most of the solver's work, so each takes
// eight rows at a time: those stay in registers, and share one bounds check a column.
import { Floats } from "../memory/floats";

const BLOCK: i32 = 8;

/** vector += sign * columns * weights */
export function addColumns(columns: Floats, count: i32, size: i32, sign: f32, weights: Floats, vector: Floats): void {
  let row = 0;
  for (; row + BLOCK <= size; row += BLOCK) addBlock(columns.from(row), count, size, sign, weights, vector.from(row));
  for (; row < size; row++) {
    let sum: f32 = 0;
    for (let k = 0; k < count; k++) sum += weights[k] * columns[k * size + row];
    vector[row] += sign * sum;
  }
}

/** out = columns' * vector, for a vector that is zero before `first`. */
export function dotColumns(columns: Floats, count: i32, size: i32, vector: Floats, first: i32, out: Floats): void {
  let row = first & ~(BLOCK - 1);
  out.clear(count);
  for (; row + BLOCK <= size; row += BLOCK) dotBlock(columns.from(row), count, size, vector.from(row), out);
  for (; row < size; row++) {
    for (let k = 0; k < count; k++) out[k] += columns[k * size + row] * vector[row];
  }
}

// prettier-ignore
function dotBlock(column: Floats, count: i32, size: i32, v: Floats, out: Floats): void {
  const v0 = v[0], v1 = v[1], v2 = v[2], v3 = v[3], v4 = v[4], v5 = v[5], v6 = v[6], v7 = v[7];
  for (; count > 0; count--, column = column.from(size), out = out.from(1)) {
    out[0] += column[0] * v0 + column[1] * v1 + column[2] * v2 + column[3] * v3
            + column[4] * v4 + column[5] * v5 + column[6] * v6 + column[7] * v7;
  }
}

// prettier-ignore
function addBlock(column: Floats, count: i32, size: i32, sign: f32, weights: Floats, v: Floats): void {
  let s0: f32 = 0, s1: f32 = 0, s2: f32 = 0, s3: f32 = 0, s4: f32 = 0, s5: f32 = 0, s6: f32 = 0, s7: f32 = 0;
  for (; count > 0; count--, column = column.from(size), weights = weights.from(1)) {
    const w = weights[0];
    s0 += w * column[0]; s1 += w * column[1]; s2 += w * column[2]; s3 += w * column[3];
    s4 += w * column[4]; s5 += w * column[5]; s6 += w * column[6]; s7 += w * column[7];
  }
  v[0] += sign * s0; v[1] += sign * s1; v[2] += sign * s2; v[3] += sign * s3;
  v[4] += sign * s4; v[5] += sign * s5; v[6] += sign * s6; v[7] += sign * s7;
}

/** A Givens rotation of two columns. */
export function rotate(a: Floats, b: Floats, count: i32, c: f32, s: f32): void {
  for (; count >= 4; count -= 4, a = a.from(4), b = b.from(4)) {
    rotateOne(a, b, 3, c, s);
    rotateOne(a, b, 2, c, s);
    rotateOne(a, b, 1, c, s);
    rotateOne(a, b, 0, c, s);
  }
  for (let i = 0; i < count; i++) rotateOne(a, b, i, c, s);
}

export function rotateOne(a: Floats, b: Floats, index: i32, c: f32, s: f32): void {
  const first = a[index];
  const second = b[index];
  a[index] = c * first + s * second;
  b[index] = c * second - s * first;
}
