import { Floats, Triangle } from "../memory/floats";
import { List } from "../memory/list";
import { Factors } from "./factors";
import { Row, RowState } from "./rows";

/** Where the solver stands: x minimises the objective on the active rows, whose multipliers are not negative. */
@final
@unmanaged
export class Iterate {
  readonly x: Floats;
  readonly activeRows: List<Row>;
  readonly multipliers: Floats;
  readonly factors: Factors;

  /** The Cholesky factor goes into `lines`. */
  constructor(capacity: i32, lines: Triangle) {
    this.x = new Floats(capacity);
    this.activeRows = new List<Row>(capacity);
    this.multipliers = new Floats(capacity);
    this.factors = new Factors(capacity, lines);
  }

  /** An equality's multiplier may have either sign, so it is never dropped. */
  @inline
  isInequality(position: i32): bool {
    const row = this.activeRows.at(position);
    return row.lower != row.upper;
  }

  drop(position: i32): void {
    this.activeRows.at(position).state = RowState.Free;
    this.activeRows.remove(position);
    this.multipliers.from(position).copy(this.multipliers.from(position + 1), this.activeRows.length - position);
    this.factors.drop(position);
  }
}
