import { Floats } from "../memory/floats";
import { List } from "../memory/list";
import { Problem } from "./problem";
import { Row, RowState } from "./rows";
import { VIOLATION } from "./tolerances";

const SHORT_ROW: i32 = 4;

/** The sum of the magnitudes of a row's terms at x: the scale of its rounding error. */
export function termMagnitude(row: Row, x: Floats, size: i32): f32 {
  let sum = abs(row.tail * x[size - 1]);
  const values = row.values;
  const part = x.from(row.first);
  for (let i = 0; i < row.count; i++) sum += abs(values[i] * part[i]);
  return sum;
}

/**
 * Chooses the next row to make active: the most violated one on a shortlist. Only when none is left there are all rows
 * scanned, and those found violated become the new shortlist. A warm start is a shortlist given in advance; as the dual
 * method may take violated rows in any order, a poor guess costs time but cannot spoil the answer.
 */
@final
@unmanaged
export class Pricing {
  readonly shortlist: List<Row>;
  /** The absolute violation that is accepted, on top of rounding. */
  tolerance: f32 = 0;
  /** Whether the latest choice had to scan every row. */
  scanned: bool = false;
  chosen: Row;
  private worstDistance: f32 = 0;

  constructor(private readonly problem: Problem) {
    this.shortlist = new List<Row>(2 * problem.capacity);
    this.chosen = problem.rows.head;
  }

  /** Returns false if x satisfies every row. */
  choose(x: Floats): bool {
    const last = x[this.problem.size - 1];
    const shortlist = this.shortlist;
    this.worstDistance = 0;
    for (let i = 0; i < shortlist.length; i++) this.distanceOf(shortlist.at(i), x, last);
    this.scanned = this.worstDistance == 0;
    if (!this.scanned) return true;

    this.scan(x, last);
    return this.worstDistance > 0;
  }

  /** Short rows on the same variables, as a spline's are, tend to be mended together: only their worst is listed. */
  private scan(x: Floats, last: f32): void {
    const shortlist = this.shortlist;
    let listed = -1;
    let listedDistance: f32 = 0;
    let row = this.problem.rows.head;
    shortlist.length = 0;
    for (let left = this.problem.rows.count; left > 0; left--) {
      const next = row.next;
      const distance = this.distanceOf(row, x, last);
      if (distance > 0 && (row.first != listed || row.count > SHORT_ROW)) {
        shortlist.push(row);
        listed = row.first;
        listedDistance = distance;
      } else if (distance > listedDistance) {
        shortlist.put(shortlist.length - 1, row);
        listedDistance = distance;
      }
      row = next;
    }
  }

  @inline
  private distanceOf(row: Row, x: Floats, last: f32): f32 {
    const value = row.dot(x, last);
    if (value < row.lower) return this.rank(row, x, row.lower - value);
    return value > row.upper ? this.rank(row, x, value - row.upper) : 0;
  }

  private rank(row: Row, x: Floats, violation: f32): f32 {
    if (row.state != RowState.Free || violation <= this.tolerance) return 0;
    const distance = violation / row.norm;
    if (!(distance > this.worstDistance)) return distance;
    if (violation <= VIOLATION * termMagnitude(row, x, this.problem.size)) return 0;
    this.worstDistance = distance;
    this.chosen = row;
    return distance;
  }
}
