import { greater, HUGE, lesser, square } from "../math/scalar";
import { Floats, Triangle } from "../memory/floats";
import { PIVOT_FLOOR } from "./tolerances";

/** Up to this band, which is a cubic spline's, a substitution keeps all that it needs in registers. */
const NARROW: i32 = 3;

/** L, for H = LL'. Its work goes by the band of H: n for a spline's Hessian, and n^2 for a dense one. */
@final
@unmanaged
export class Cholesky {
  size: i32 = 0;
  /** How far from its diagonal H has non-zeros. */
  band: i32 = 0;

  /** `lines` takes L by rows, with its diagonal inverted. It may be H itself, which is then lost. */
  constructor(private readonly lines: Triangle) {}

  /** The multiplications in one substitution. */
  get work(): i32 {
    return this.size * (min(this.band, this.size >> 1) + 2);
  }

  /** A lower bound on H's condition number: the ratio of its largest pivot to its least. */
  get leastCondition(): f32 {
    let least = HUGE;
    let most: f32 = 0;
    for (let i = 0; i < this.size; i++) {
      least = lesser(least, this.lines.line(i)[i]);
      most = greater(most, this.lines.line(i)[i]);
    }
    return square(most / least);
  }

  reset(size: i32): void {
    this.size = size;
    this.band = 0;
  }

  /** Computes one line, for H + shift I. Returns the multiplications spent, or -1 if the pivot is not positive. */
  factorLine(hessian: Triangle, index: i32, shift: f32): i32 {
    const lines = this.lines;
    const source = hessian.line(index);
    const line = lines.line(index);
    const first = source.leadingZeros(index);
    if (line != source) line.clear(first);
    this.band = max(this.band, index - first);
    const diagonal = source[index];
    let squares: f32 = 0;
    for (let j = first; j < index; j++) {
      const earlier = lines.line(j);
      const entry = (source[j] - line.from(first).dot(earlier.from(first), j - first)) * earlier[j];
      line[j] = entry;
      squares += entry * entry;
    }
    const pivot = diagonal + shift - squares;
    if (!(pivot > PIVOT_FLOOR * abs(diagonal))) return -1;
    line[index] = 1 / sqrt<f32>(pivot);
    return ((index - first) * (index - first + 16)) >> 1;
  }

  /** Solves L v = v in place, for a vector that is zero before `first`. */
  solve(vector: Floats, first: i32): void {
    const wideEnd = this.band > NARROW ? this.size : min(NARROW, this.size);
    for (let i = first; i < wideEnd; i++) {
      const line = this.lines.line(i);
      const from = max(i - this.band, first);
      vector[i] = (vector[i] - line.from(from).dot(vector.from(from), i - from)) * line[i];
    }
    if (wideEnd < this.size) this.solveNarrow(vector, max(first, wideEnd));
  }

  /** Solves L'v = v in place. */
  solveTransposed(vector: Floats): void {
    const wideEnd = this.band > NARROW ? this.size : min(NARROW, this.size);
    if (wideEnd < this.size) this.solveNarrowTransposed(vector);
    for (let i = wideEnd - 1; i >= 0; i--) {
      const line = this.lines.line(i);
      const from = max(i - this.band, 0);
      vector[i] *= line[i];
      vector.from(from).addScaled(-vector[i], line.from(from), i - from);
    }
  }

  private solveNarrow(vector: Floats, first: i32): void {
    const size = this.size;
    let band = this.lines.line(first).from(first - NARROW);
    let third = vector[first - 3];
    let second = vector[first - 2];
    let last = vector[first - 1];
    for (let i = first; i < size; i++) {
      const value = (vector[i] - band[0] * third - band[1] * second - band[2] * last) * band[3];
      vector[i] = value;
      third = second;
      second = last;
      last = value;
      band = band.from(i + 2);
    }
  }

  /** Down to line `NARROW`. The three values below the one in hand are carried along. */
  private solveNarrowTransposed(vector: Floats): void {
    const end = this.size - 1;
    let band = this.lines.line(end).from(end - NARROW);
    let own = vector[end];
    let next = vector[end - 1];
    let after = vector[end - 2];
    for (let i = end; i >= NARROW; i--) {
      const part = vector.from(i - NARROW);
      const value = own * band[3];
      own = next - band[2] * value;
      next = after - band[1] * value;
      after = part[0] - band[0] * value;
      part[3] = value;
      band = band.from(-1 - i);
    }
    vector[2] = own;
    vector[1] = next;
    vector[0] = after;
  }
}
