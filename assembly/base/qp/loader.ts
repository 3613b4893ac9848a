import { Floats, Triangle } from "../memory/floats";
import { Problem } from "./problem";

const ROW_HEADER: i32 = 4;

enum Part {
  Hessian,
  Gradient,
  RowHeader,
  RowValues,
}

function fits(first: i32, count: i32, size: i32): bool {
  return first >= 0 && count >= 1 && count <= size - first;
}

/**
 * Fills a problem from a stream of numbers: the lower triangle of H by rows, then f, then for each row its lower bound,
 * upper bound, first variable, count of coefficients, and the coefficients.
 */
@final
@unmanaged
export class Loader {
  private readonly header: Floats = new Floats(ROW_HEADER);
  private part: Part = Part.Hessian;
  private target: Floats;
  private wanted: i32;

  constructor(private readonly problem: Problem) {
    this.target = problem.hessian.line(0);
    this.wanted = Triangle.floats(problem.size);
  }

  /** Takes the next `count` numbers. Returns false for a row that does not fit the problem. */
  take(values: Floats, count: i32): bool {
    while (count > 0) {
      let taken = 0;
      if (this.wanted == 0 && this.part != Part.Hessian && this.part != Part.RowHeader)
        taken = this.takeRows(values, count);
      if (taken == 0) {
        if (this.wanted == 0 && !this.nextPart()) return false;
        taken = min(this.wanted, count);
        this.target.copy(values, taken);
        this.target = this.target.from(taken);
        this.wanted -= taken;
      }
      values = values.from(taken);
      count -= taken;
    }
    return true;
  }

  /** The short way, for rows that are there in whole. Returns how many numbers that was. */
  private takeRows(values: Floats, count: i32): i32 {
    const rows = this.problem.rows;
    const size = this.problem.size;
    let left = count;
    while (left > ROW_HEADER) {
      const first = <i32>values[2];
      const length = <i32>values[3];
      if (length > left - ROW_HEADER || !fits(first, length, size) || !rows.hasRoomFor(length)) break;
      const row = rows.add(first, length, values[0], values[1]);
      if (length == 4) row.values.copy4(values.from(ROW_HEADER));
      else for (let i = 0; i < length; i++) row.values[i] = values[ROW_HEADER + i];
      values = values.from(ROW_HEADER + length);
      left -= ROW_HEADER + length;
    }
    return count - left;
  }

  private nextPart(): bool {
    const problem = this.problem;
    const header = this.header;
    if (this.part == Part.Hessian) {
      this.part = Part.Gradient;
      this.target = problem.gradient;
      this.wanted = problem.size;
    } else if (this.part == Part.RowHeader) {
      const first = <i32>header[2];
      const count = <i32>header[3];
      if (!fits(first, count, problem.size) || !problem.rows.hasRoomFor(count)) return false;
      this.part = Part.RowValues;
      this.target = problem.rows.add(first, count, header[0], header[1]).values;
      this.wanted = count;
    } else {
      this.part = Part.RowHeader;
      this.target = header;
      this.wanted = ROW_HEADER;
    }
    return true;
  }
}
