import { Floats, Triangle } from "../memory/floats";
import { Problem } from "./problem";

const ROW_HEADER: i32 = 4;

enum Part {
  Hessian,
  Gradient,
  RowHeader,
  RowValues,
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

  /** Returns false for a row that does not fit the problem. */
  take(value: f32): bool {
    if (this.wanted == 0 && !this.nextPart()) return false;
    this.target[0] = value;
    this.target = this.target.from(1);
    this.wanted--;
    return true;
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
      if (first < 0 || count < 1 || count > problem.size - first || !problem.rows.hasRoomFor(count)) return false;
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
