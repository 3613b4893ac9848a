// Kernels for a matrix that is stored by columns of `size` values. They carry most of the solver's work, so each takes
// eight rows at a time: those stay in registers, and share one bounds check a column.
import { Floats } from "../memory/floats";

const BLOCK: i32 = 8;

/** out = columns * weights */
export function combineColumns(columns: Floats, count: i32, size: i32, weights: Floats, out: Floats): void {
  let row = 0;
  for (; row + BLOCK <= size; row += BLOCK) combineBlock(columns.from(row), count, size, weights, out.from(row));
  for (; row < size; row++) {
    let sum: f32 = 0;
    for (let k = 0; k < count; k++) sum += weights[k] * columns[k * size + row];
    out[row] = sum;
  }
}

/** columns += vector * weights' */
export function addOuterProduct(columns: Floats, count: i32, size: i32, weights: Floats, vector: Floats): void {
  let row = 0;
  for (; row + BLOCK <= size; row += BLOCK) addOuterBlock(columns.from(row), count, size, weights, vector.from(row));
  for (; row < size; row++) {
    for (let k = 0; k < count; k++) columns[k * size + row] += weights[k] * vector[row];
  }
}

// prettier-ignore
function combineBlock(column: Floats, count: i32, size: i32, weights: Floats, out: Floats): void {
  let s0: f32 = 0, s1: f32 = 0, s2: f32 = 0, s3: f32 = 0, s4: f32 = 0, s5: f32 = 0, s6: f32 = 0, s7: f32 = 0;
  for (; count > 0; count--, column = column.from(size), weights = weights.from(1)) {
    const w = weights[0];
    s0 += w * column[0]; s1 += w * column[1]; s2 += w * column[2]; s3 += w * column[3];
    s4 += w * column[4]; s5 += w * column[5]; s6 += w * column[6]; s7 += w * column[7];
  }
  out[0] = s0; out[1] = s1; out[2] = s2; out[3] = s3; out[4] = s4; out[5] = s5; out[6] = s6; out[7] = s7;
}

// prettier-ignore
function addOuterBlock(column: Floats, count: i32, size: i32, weights: Floats, v: Floats): void {
  const v0 = v[0], v1 = v[1], v2 = v[2], v3 = v[3], v4 = v[4], v5 = v[5], v6 = v[6], v7 = v[7];
  for (; count > 0; count--, column = column.from(size), weights = weights.from(1)) {
    const w = weights[0];
    column[0] += w * v0; column[1] += w * v1; column[2] += w * v2; column[3] += w * v3;
    column[4] += w * v4; column[5] += w * v5; column[6] += w * v6; column[7] += w * v7;
  }
}

/** out = columns' * a, for an `a` of four values, from the row that `column` starts at. */
export function dotColumns4(column: Floats, size: i32, a: Floats, sign: f32, out: Floats): void {
  const a0 = sign * a[0];
  const a1 = sign * a[1];
  const a2 = sign * a[2];
  const a3 = sign * a[3];
  for (let left = size; left > 0; left--, column = column.from(size), out = out.from(1)) {
    out[0] = a3 * column[3] + a2 * column[2] + a1 * column[1] + a0 * column[0];
  }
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
