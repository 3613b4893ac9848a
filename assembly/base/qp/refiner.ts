import { ExactSum } from "../math/exact-sum";
import { EPSILON, greater } from "../math/scalar";
import { Floats } from "../memory/floats";
import { Iterate } from "./iterate";
import { Problem } from "./problem";
import { Row } from "./rows";
import { DOUBT, MAX_UNCERTAINTY, REFINED } from "./tolerances";

/** Multiples of this have signs without a pattern. */
const SCATTER: i32 = 0x9e3779b1;

/** Iterative refinement of x and the multipliers on the active rows, and a verdict on how far to trust them. */
@final
@unmanaged
export class Refiner {
  private readonly sum: ExactSum = new ExactSum();
  /** Right-hand sides for stationarity and for the active rows, and the magnitudes of their terms. */
  private readonly dual: Floats;
  private readonly primal: Floats;
  private readonly dualTerms: Floats;
  private readonly primalTerms: Floats;
  private readonly weights: Floats;
  private readonly step: Floats;

  constructor(
    private readonly problem: Problem,
    private readonly iterate: Iterate,
  ) {
    const capacity = problem.capacity;
    this.dual = new Floats(capacity);
    this.primal = new Floats(capacity);
    this.dualTerms = new Floats(capacity);
    this.primalTerms = new Floats(capacity);
    this.weights = new Floats(capacity);
    this.step = new Floats(capacity);
  }

  /** Corrects the iterate once. Returns whether the correction was negligible. */
  refine(): bool {
    const size = this.problem.size;
    const iterate = this.iterate;
    const active = iterate.activeRows.length;
    for (let i = 0; i < size; i++) this.measureStationarity(i);
    for (let k = 0; k < active; k++) this.measureRow(k);
    this.solveCorrection();
    iterate.x.addScaled(1, this.step, size);
    iterate.multipliers.addScaled(1, this.primal, active);
    return this.step.maxMagnitude(size) <= REFINED * this.scaleOfX();
  }

  /**
   * Whether x is determined by the data, given that these were rounded to f32. Each residual is disturbed by its
   * rounding error, first with scattered signs and then with the signs that the first answer shows to do most harm.
   */
  isWellConditioned(): bool {
    const size = this.problem.size;
    const activeRows = this.iterate.activeRows;
    for (let i = 0; i < size; i++) this.step[i] = <f32>((i + 1) * SCATTER);
    // A pass that drops a row does not count, and there are only so many rows.
    for (let pass = 0; pass < 2; pass += this.dropDoubtfulRows() ? 0 : 1) {
      for (let i = 0; i < size; i++) this.dual[i] = roundingError(this.dualTerms[i], this.step[i]);
      for (let k = 0; k < activeRows.length; k++) {
        this.measureRow(k);
        this.primal[k] = roundingError(this.primalTerms[k], <f32>((k + 1 + pass) * (k + 2) * SCATTER));
      }
      this.solveCorrection();
      if (!(this.step.maxMagnitude(size) <= MAX_UNCERTAINTY * this.scaleOfX())) return false;
    }
    return true;
  }

  /** A row whose multiplier rounding could wipe out cannot be counted on to hold x in place. */
  private dropDoubtfulRows(): bool {
    const iterate = this.iterate;
    const before = iterate.activeRows.length;
    for (let k = before - 1; k >= 0; k--) {
      if (iterate.isInequality(k) && iterate.multipliers[k] < DOUBT * abs(this.primal[k])) iterate.drop(k);
    }
    return iterate.activeRows.length < before;
  }

  /** The size of x, with a floor from the objective for solutions at the origin. */
  private scaleOfX(): f32 {
    const problem = this.problem;
    let stiffest: f32 = 0;
    for (let i = 0; i < problem.size; i++) stiffest = greater(stiffest, problem.hessian.line(i)[i]);
    const floor: f32 = (0.01 * problem.gradient.maxMagnitude(problem.size)) / stiffest;
    return greater(this.iterate.x.maxMagnitude(problem.size), floor);
  }

  /** dual[i] = -(Hx + f - N multipliers)[i] */
  private measureStationarity(i: i32): void {
    const problem = this.problem;
    const iterate = this.iterate;
    const sum = this.sum;
    const band = iterate.factors.band;
    sum.start(problem.gradient[i]);
    for (let j = max(i - band, 0); j < min(i + band + 1, problem.size); j++) {
      const entry = j <= i ? problem.hessian.line(i)[j] : problem.hessian.line(j)[i];
      if (entry != 0) sum.addProduct(entry, iterate.x[j]);
    }
    for (let k = 0; k < iterate.activeRows.length; k++) {
      const row = iterate.activeRows.at(k);
      const entry = this.coefficient(row, i);
      if (entry != 0) sum.addProduct(entry, -row.sign * iterate.multipliers[k]);
    }
    this.dual[i] = -sum.value;
    this.dualTerms[i] = sum.magnitude;
  }

  @inline
  private coefficient(row: Row, variable: i32): f32 {
    const offset = variable - row.first;
    const tail: f32 = variable == this.problem.size - 1 ? row.tail : 0;
    return <u32>offset < <u32>row.count ? row.values[offset] + tail : tail;
  }

  /** primal[k] = b - a'x, for the row as a'x >= b */
  private measureRow(k: i32): void {
    const row = this.iterate.activeRows.at(k);
    const x = this.iterate.x;
    const sum = this.sum;
    sum.start(-row.activeBound);
    for (let i = 0; i < row.count; i++) sum.addProduct(row.values[i], x[row.first + i]);
    sum.addProduct(row.tail, x[this.problem.size - 1]);
    this.primal[k] = -row.sign * sum.value;
    this.primalTerms[k] = sum.magnitude;
  }

  /** Solves H dx - N dm = dual and N'dx = primal. Leaves dx in `step` and dm in `primal`. */
  private solveCorrection(): void {
    const factors = this.iterate.factors;
    factors.transform(this.dual, this.weights);
    factors.solveRTransposed(this.primal);
    for (let k = 0; k < factors.active; k++) {
      const pushed = this.weights[k];
      this.weights[k] = this.primal[k];
      this.primal[k] -= pushed;
    }
    factors.solveR(this.primal);
    factors.combine(this.weights, 0, this.step);
  }
}

function roundingError(magnitude: f32, sign: f32): f32 {
  return (sign < 0 ? -magnitude : magnitude) * (EPSILON / 2);
}
