import { QpRow } from "../../boundary/calls";
import { unwritten } from "../memory/block";
import { Floats } from "../memory/floats";

export enum RowState {
  Free = 0,
  AtLower = 1,
  AtUpper = 2,
  /** Implied by the active rows, and violated only by rounding. */
  Redundant = 3,
}

/**
 * One constraint, lower <= a'x <= upper. Only the run of coefficients from the first non-zero to the last is stored,
 * so a bound, a spline row and a dense row each cost what they should. `tail` adds to the coefficient of the last
 * variable, which lets short rows share a slack variable.
 */
@final
@unmanaged
export class Row {
  lower: f32 = 0;
  upper: f32 = 0;
  tail: f32 = 0;
  /** The first variable, the count and the `RowState`, in 15, 15 and 2 bits. */
  private shape: i32 = 0;

  @inline
  get first(): i32 {
    return this.shape >>> 17;
  }

  @inline
  get count(): i32 {
    return (this.shape >>> 2) & 0x7fff;
  }

  @inline
  get state(): RowState {
    return this.shape & 3;
  }

  set state(state: RowState) {
    this.shape = (this.shape & ~3) | state;
  }

  @inline
  get values(): Floats {
    return changetype<Floats>(changetype<usize>(this) + <usize>QpRow.HeaderBytes);
  }

  /** The row stored after this one. */
  @inline
  get next(): Row {
    return changetype<Row>(this.values.from(this.count));
  }

  /** The row so many on, if those before it are as long as this one. */
  @inline
  after(rows: i32): Row {
    return changetype<Row>(changetype<usize>(this) + <usize>(rows * Rows.bytesFor(this.count)));
  }

  /** Equal for rows on the same variables. */
  @inline
  get extent(): i32 {
    return this.shape >>> 2;
  }

  /** For an active row, the sign that turns it into a'x >= b. */
  @inline
  get sign(): f32 {
    return this.state == RowState.AtUpper ? -1 : 1;
  }

  @inline
  get activeBound(): f32 {
    return this.state == RowState.AtUpper ? this.upper : this.lower;
  }

  @inline
  reshape(first: i32, count: i32): void {
    this.shape = (first << 17) | (count << 2);
  }

  /** a'x, where `last` is x's last value. */
  @inline
  dot(x: Floats, last: f32): f32 {
    const count = this.count;
    const part = x.from(this.first);
    const a = this.values;
    return (count == 4 ? a.dot4(part) : count == 1 ? a[0] * part[0] : a.dot(part, count)) + this.tail * last;
  }

  /** x += factor * a */
  addTo(x: Floats, size: i32, factor: f32): void {
    x.from(this.first).addScaled(factor, this.values, this.count);
    x[size - 1] += factor * this.tail;
  }

  get norm(): f32 {
    const values = this.values;
    return sqrt<f32>((this.count == 4 ? values.dot4(values) : values.dot(values, this.count)) + this.tail * this.tail);
  }
}

/** Rows of varying length, packed into one fixed block. */
@final
@unmanaged
export class Rows {
  count: i32 = 0;
  usedBytes: i32 = 0;
  readonly head: Row;

  /** Given an `address`, they lie there. */
  constructor(
    private readonly capacityBytes: i32,
    address: usize = 0,
  ) {
    this.head = changetype<Row>(address ? address : unwritten(<usize>capacityBytes));
  }

  @inline
  static bytesFor(coefficients: i32): i32 {
    return QpRow.HeaderBytes + (coefficients << 2);
  }

  clear(): void {
    this.count = 0;
    this.usedBytes = 0;
  }

  hasRoomFor(coefficients: i32): bool {
    return this.usedBytes + Rows.bytesFor(coefficients) <= this.capacityBytes;
  }

  /** Adds a row, for the caller to fill in its `values`. A side without a bound is an infinity. */
  add(first: i32, count: i32, lower: f32, upper: f32): Row {
    assert(this.hasRoomFor(count));
    const row = changetype<Row>(changetype<usize>(this.head) + <usize>this.usedBytes);
    this.usedBytes += Rows.bytesFor(count);
    this.count++;
    row.reshape(first, count);
    row.lower = lower;
    row.upper = upper;
    row.tail = 0;
    return row;
  }
}
