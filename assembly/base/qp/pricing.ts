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
  if (row.count == SHORT_ROW) {
    sum += abs(values[3] * part[3]) + abs(values[2] * part[2]);
    return sum + abs(values[1] * part[1]) + abs(values[0] * part[0]);
  }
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
  /** Of the row that was listed last. */
  private listedFirst: i32 = -1;
  private listedDistance: f32 = 0;

  constructor(private readonly problem: Problem) {
    this.shortlist = new List<Row>(2 * problem.capacity);
    this.chosen = problem.rows.head;
  }

  /** Returns false if x satisfies every row. */
  choose(x: Floats): bool {
    const last = x[this.problem.size - 1];
    const shortlist = this.shortlist;
    this.worstDistance = 0;
    for (let i = 0; i < shortlist.length; i++) {
      const row = shortlist.at(i);
      if (row.state != RowState.Free) continue;
      const value = row.dot(x, last);
      if (value < row.lower || value > row.upper) this.rank(row, x, value);
    }
    this.scanned = this.worstDistance == 0;
    if (!this.scanned) return true;

    this.scan(x, last);
    return this.worstDistance > 0;
  }

  /** A spline's rows come in runs on the same four variables, whose values stay in registers. */
  private scan(x: Floats, last: f32): void {
    let row = this.problem.rows.head;
    this.shortlist.length = 0;
    this.listedFirst = -1;
    for (let left = this.problem.rows.count; left > 0;) {
      if (row.count != SHORT_ROW) {
        const value = row.dot(x, last);
        if (value < row.lower || value > row.upper) this.list(row, x, value);
        row = row.next;
        left--;
        continue;
      }
      const extent = row.extent;
      const part = x.from(row.first);
      const x0 = part[0];
      const x1 = part[1];
      const x2 = part[2];
      const x3 = part[3];
      do {
        const a = row.values;
        const value = a[3] * x3 + a[2] * x2 + a[1] * x1 + a[0] * x0 + row.tail * last;
        if (value < row.lower || value > row.upper) this.list(row, x, value);
        row = changetype<Row>(a.from(SHORT_ROW));
      } while (--left > 0 && row.extent == extent);
    }
  }

  /** Short rows on the same variables tend to be mended together: only their worst is listed. */
  private list(row: Row, x: Floats, value: f32): void {
    const shortlist = this.shortlist;
    const distance = this.rank(row, x, value);
    if (distance > 0 && (row.first != this.listedFirst || row.count > SHORT_ROW)) shortlist.push(row);
    else if (distance > 0 && distance > this.listedDistance) shortlist.put(shortlist.length - 1, row);
    else return;
    this.listedFirst = row.first;
    this.listedDistance = distance;
  }

  private rank(row: Row, x: Floats, value: f32): f32 {
    const violation = value < row.lower ? row.lower - value : value - row.upper;
    if (row.state != RowState.Free || violation <= this.tolerance) return 0;
    const distance = violation / row.norm;
    if (!(distance > this.worstDistance)) return distance;
    if (violation <= VIOLATION * termMagnitude(row, x, this.problem.size)) return 0;
    this.worstDistance = distance;
    this.chosen = row;
    return distance;
  }
}
