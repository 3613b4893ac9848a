// Kernels for vectors of 7, 14 or 21 values. They have no loops, so that one bounds check serves a whole vector.
import { Floats } from "../memory/floats";

const BLOCK: i32 = 7;
const LONGEST: i32 = 3 * BLOCK;

/** The length of the shortest such vector that holds `count` values. */
export function paddedLength(count: i32): i32 {
  if (count > LONGEST) unreachable();
  return BLOCK * ((count + BLOCK - 1) / BLOCK);
}

export function clear(to: Floats, length: i32): void {
  Block.clear(to, 0);
  if (length > BLOCK) Block.clear(to, BLOCK);
  if (length > 2 * BLOCK) Block.clear(to, 2 * BLOCK);
}

export function scale(to: Floats, factor: f32, length: i32): void {
  Block.scale(to, factor, 0);
  if (length > BLOCK) Block.scale(to, factor, BLOCK);
  if (length > 2 * BLOCK) Block.scale(to, factor, 2 * BLOCK);
}

/** to += factor * other */
export function addScaled(to: Floats, factor: f32, other: Floats, length: i32): void {
  Block.add(to, factor, other, 0);
  if (length > BLOCK) Block.add(to, factor, other, BLOCK);
  if (length > 2 * BLOCK) Block.add(to, factor, other, 2 * BLOCK);
}

/** Writes `count` values down a column of a matrix whose rows have `length`, from its top `cell`. */
export function copyToColumn(cell: Floats, from: Floats, count: i32, length: i32): void {
  if (count < LONGEST) {
    for (let i = 0; i < count; i++) cell[i * length] = from[i];
    return;
  }
  Block.copyDown(cell, from, 0);
  Block.copyDown(cell.from(BLOCK * LONGEST), from, BLOCK);
  Block.copyDown(cell.from(2 * BLOCK * LONGEST), from, 2 * BLOCK);
}

/** The seven values from `at` on. */
class Block {
  @inline
  static clear(to: Floats, at: i32): void {
    to[at] = 0;
    to[at + 1] = 0;
    to[at + 2] = 0;
    to[at + 3] = 0;
    to[at + 4] = 0;
    to[at + 5] = 0;
    to[at + 6] = 0;
  }

  @inline
  static scale(to: Floats, factor: f32, at: i32): void {
    to[at] *= factor;
    to[at + 1] *= factor;
    to[at + 2] *= factor;
    to[at + 3] *= factor;
    to[at + 4] *= factor;
    to[at + 5] *= factor;
    to[at + 6] *= factor;
  }

  @inline
  static add(to: Floats, factor: f32, other: Floats, at: i32): void {
    to[at] += factor * other[at];
    to[at + 1] += factor * other[at + 1];
    to[at + 2] += factor * other[at + 2];
    to[at + 3] += factor * other[at + 3];
    to[at + 4] += factor * other[at + 4];
    to[at + 5] += factor * other[at + 5];
    to[at + 6] += factor * other[at + 6];
  }

  @inline
  static copyDown(cell: Floats, from: Floats, at: i32): void {
    cell[0] = from[at];
    cell[LONGEST] = from[at + 1];
    cell[2 * LONGEST] = from[at + 2];
    cell[3 * LONGEST] = from[at + 3];
    cell[4 * LONGEST] = from[at + 4];
    cell[5 * LONGEST] = from[at + 5];
    cell[6 * LONGEST] = from[at + 6];
  }
}
