import { ExactSum } from "../math/exact-sum";
import { EPSILON, greater } from "../math/scalar";
import { Floats } from "../memory/floats";
import { Records } from "../memory/records";
import { Iterate } from "./iterate";
import { termMagnitude } from "./pricing";
import { Problem } from "./problem";
import { DOUBT, MAX_UNCERTAINTY, REFINED } from "./tolerances";

/** Multiples of this have signs without a pattern. */
const SCATTER: i32 = 0x9e3779b1;

/** Iterative refinement of x and the multipliers on the active rows, and a verdict on how far to trust them. */
@final
@unmanaged
export class Refiner {
  private readonly sum: ExactSum = new ExactSum();
  /** The residuals of stationarity, and those of the active rows. */
  private readonly sums: Records<ExactSum>;
  private readonly primal: Floats;
  private readonly weights: Floats;
  private readonly step: Floats;
  private scale: f32 = 0;

  constructor(
    private readonly problem: Problem,
    private readonly iterate: Iterate,
  ) {
    const capacity = problem.capacity;
    this.sums = new Records<ExactSum>(capacity);
    this.primal = new Floats(capacity);
    this.weights = new Floats(capacity);
    this.step = new Floats(capacity);
  }

  /** Corrects the iterate once. Returns whether the correction was negligible. */
  refine(): bool {
    const size = this.problem.size;
    const iterate = this.iterate;
    const active = iterate.activeRows.length;
    this.measureStationarity();
    for (let k = 0; k < active; k++) this.measureRow(k);
    this.solveCorrection();
    iterate.x.addScaled(1, this.step, size);
    iterate.multipliers.addScaled(1, this.primal, active);
    this.scale = this.scaleOfX();
    return this.step.maxMagnitude(size) <= REFINED * this.scale;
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
      for (let i = 0; i < size; i++) this.step[i] = roundingError(this.sums.at(i).magnitude, this.step[i]);
      for (let k = 0; k < activeRows.length; k++) {
        const row = activeRows.at(k);
        const terms = termMagnitude(row, this.iterate.x, size) + abs(row.activeBound);
        this.primal[k] = roundingError(terms, <f32>((k + 1 + pass) * (k + 2) * SCATTER));
      }
      this.solveCorrection();
      if (!(this.step.maxMagnitude(size) <= MAX_UNCERTAINTY * this.scale)) return false;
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

  /** step = -(Hx + f - N multipliers) */
  private measureStationarity(): void {
    const problem = this.problem;
    const iterate = this.iterate;
    const sums = this.sums;
    const x = iterate.x;
    for (let i = 0; i < problem.size; i++) {
      const line = problem.hessian.line(i);
      const sum = sums.at(i);
      sum.start(problem.gradient[i]);
      sum.addProduct(line[i], x[i]);
      for (let j = max(i - iterate.factors.cholesky.band, 0); j < i; j++) {
        sum.addProduct(line[j], x[j]);
        sums.at(j).addProduct(line[j], x[i]);
      }
    }
    for (let k = 0; k < iterate.activeRows.length; k++) {
      const row = iterate.activeRows.at(k);
      const weight = -row.sign * iterate.multipliers[k];
      for (let i = 0; i < row.count; i++) sums.at(row.first + i).addProduct(row.values[i], weight);
      if (row.tail != 0) sums.at(problem.size - 1).addProduct(row.tail, weight);
    }
    for (let i = 0; i < problem.size; i++) this.step[i] = -sums.at(i).value;
  }

  /** primal[k] = b - a'x, for the row as a'x >= b */
  private measureRow(k: i32): void {
    const row = this.iterate.activeRows.at(k);
    const x = this.iterate.x;
    const sum = this.sum;
    sum.start(-row.activeBound);
    for (let i = 0; i < row.count; i++) sum.addProduct(row.values[i], x[row.first + i]);
    if (row.tail != 0) sum.addProduct(row.tail, x[this.problem.size - 1]);
    this.primal[k] = -row.sign * sum.value;
  }

  /** Solves H dx - N dm = step and N'dx = primal. Leaves dx in `step` and dm in `primal`. */
  private solveCorrection(): void {
    const factors = this.iterate.factors;
    const step = this.step;
    factors.cholesky.solve(step, 0);
    factors.project(step, 0, this.weights);
    factors.solveRTransposed(this.primal);
    this.primal.addScaled(-1, this.weights, factors.active);
    factors.addCombination(1, this.primal, step);
    factors.solveR(this.primal);
    factors.cholesky.solveTransposed(step);
  }
}

function roundingError(magnitude: f32, sign: f32): f32 {
  return (sign < 0 ? -magnitude : magnitude) * (EPSILON / 2);
}
