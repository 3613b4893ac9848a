import { QpStatus } from "../../boundary/calls";
import { EPSILON, greater, HUGE, isNumber, lesser } from "../math/scalar";
import { Floats, Triangle } from "../memory/floats";
import { impliedRowsHold, isImplied, provesInfeasible } from "./dependence";
import { Iterate } from "./iterate";
import { Pricing } from "./pricing";
import { Problem } from "./problem";
import { Refiner } from "./refiner";
import { Row, RowState } from "./rows";
import { MAX_REFINEMENTS, SEMIDEFINITE_SHIFT, SUSPECT_CONDITION } from "./tolerances";

enum Phase {
  Factor,
  ChooseRow,
  Step,
  Refine,
}

/**
 * The dual active-set method of Goldfarb and Idnani (1983) for strictly convex QPs. It starts from the unconstrained
 * minimum and makes violated rows active one by one, dropping any whose multiplier falls to zero on the way.
 */
@final
@unmanaged
export class Solver {
  status: QpStatus = QpStatus.Running;
  /** Rows added and dropped. */
  iterations: i32 = 0;
  maxIterations: i32;

  private readonly iterate: Iterate;
  private readonly pricing: Pricing;
  private readonly refiner: Refiner | null;
  /** In the paper's names: the directions z for x and r for the multipliers. */
  private readonly z: Floats;
  private readonly r: Floats;

  private phase: Phase = Phase.Factor;
  private factoredLines: i32 = 0;
  private shift: f32 = 0;
  private enteringSign: f32 = 0;
  private enteringMultiplier: f32 = 0;
  private refinements: i32 = 0;
  private isRefined: bool = false;
  private hasRedundantRows: bool = false;
  private work: i32 = 0;

  /**
   * If it `certifies`, it refines the answer and vouches for it. A caller that checks the result in its own terms can do
   * without, and saves memory too: H is then overwritten by its factor, so each start needs it afresh.
   */
  constructor(
    readonly problem: Problem,
    certifies: bool = true,
  ) {
    const capacity = problem.capacity;
    const iterate = new Iterate(capacity, certifies ? new Triangle(capacity) : problem.hessian);
    this.maxIterations = 100 + 20 * capacity;
    this.iterate = iterate;
    this.pricing = new Pricing(problem);
    this.refiner = certifies ? new Refiner(problem, iterate) : null;
    this.z = new Floats(capacity);
    this.r = new Floats(capacity);
  }

  /** An upper bound on the memory that a problem and its solver take, without the rows. */
  static bytesFor(variables: i32): i32 {
    return 4 * (variables * variables + 3 * Triangle.floats(variables) + 18 * variables) + 512;
  }

  @inline
  get x(): Floats {
    return this.iterate.x;
  }

  /** The first variable of the active row that costs the objective most, or 0 if none is active. */
  get dearestVariable(): i32 {
    const iterate = this.iterate;
    let dearest = -1;
    for (let k = 0; k < iterate.activeRows.length; k++) {
      if (dearest < 0 || iterate.multipliers[k] > iterate.multipliers[dearest]) dearest = k;
    }
    return dearest < 0 ? 0 : iterate.activeRows.at(dearest).first;
  }

  /** The absolute violation of a row that is accepted. */
  set tolerance(tolerance: f32) {
    this.pricing.tolerance = tolerance;
  }

  /** Starts on the problem as it now stands, with no guess at the active rows. */
  startCold(): void {
    this.pricing.shortlist.length = 0;
    this.restart();
  }

  /** Starts again after values in the same rows have changed, trying first the rows that were active. */
  startWarm(): void {
    const activeRows = this.iterate.activeRows;
    this.pricing.shortlist.length = 0;
    for (let k = 0; k < activeRows.length; k++) this.expectActive(activeRows.at(k));
    this.restart();
  }

  /** After a start, names a row to try before the others. */
  expectActive(row: Row): void {
    this.pricing.shortlist.push(row);
  }

  /** Works until it has an answer or has spent about `budget` multiplications. Slicing does not change the answer. */
  advance(budget: i32): QpStatus {
    this.work = 0;
    while (this.status == QpStatus.Running && this.work < budget) {
      this.work += this.problem.size;
      if (this.phase == Phase.Factor) this.factorNextLine();
      else if (this.phase == Phase.ChooseRow) this.chooseRow();
      else if (this.phase == Phase.Step) this.stepTowardsRow();
      else this.refine(changetype<Refiner>(this.refiner));
    }
    return this.status;
  }

  private restart(): void {
    const problem = this.problem;
    this.status = QpStatus.Running;
    let row = problem.rows.head;
    for (let left = problem.rows.count; left > 0; left--) {
      if (!(row.lower <= row.upper)) this.status = QpStatus.Infeasible;
      row.state = RowState.Free;
      row = row.next;
    }
    this.iterate.activeRows.length = 0;
    this.iterate.factors.reset(problem.size);
    this.x.clear(problem.size);
    this.phase = Phase.Factor;
    this.factoredLines = 0;
    this.shift = 0;
    this.iterations = 0;
    this.refinements = 0;
    this.isRefined = false;
    this.hasRedundantRows = false;
  }

  private factorNextLine(): void {
    const problem = this.problem;
    const cholesky = this.iterate.factors.cholesky;
    const work = cholesky.factorLine(problem.hessian, this.factoredLines, this.shift);
    if (work < 0) {
      this.diagnoseHessian();
      return;
    }
    this.work += work;
    if (++this.factoredLines < problem.size) return;
    if (this.shift > 0) {
      this.status = QpStatus.IllConditioned;
      return;
    }
    this.x.copyScaled(-1, problem.gradient, problem.size);
    cholesky.solve(this.x, 0);
    cholesky.solveTransposed(this.x);
    this.work += 2 * cholesky.work;
    this.phase = Phase.ChooseRow;
  }

  /** Factors again with a small shift, to tell a singular Hessian from an indefinite one. */
  private diagnoseHessian(): void {
    if (this.shift > 0) this.status = QpStatus.NotConvex;
    const largest = this.problem.hessian.line(0).maxMagnitude(Triangle.floats(this.problem.size));
    this.shift = greater(SEMIDEFINITE_SHIFT * largest, 1 / HUGE);
    this.factoredLines = 0;
  }

  private chooseRow(): void {
    const pricing = this.pricing;
    const refiner = this.refiner;
    const found = pricing.choose(this.x);
    this.work += pricing.scanned ? this.problem.rows.usedBytes >> 2 : 8 * pricing.shortlist.length;
    if (found) {
      this.enteringSign = this.valueOf(pricing.chosen) < pricing.chosen.lower ? 1 : -1;
      this.enteringMultiplier = 0;
      this.phase = Phase.Step;
      this.splitRow();
    } else if (!isNumber(this.x.sumOfSquares(this.problem.size))) {
      this.status = QpStatus.IllConditioned;
    } else if (refiner == null) {
      this.status = QpStatus.Optimal;
    } else if (this.isRefined) {
      const isSound = (!this.hasRedundantRows || impliedRowsHold(this.problem, this.x)) && refiner.isWellConditioned();
      this.status = isSound ? QpStatus.Optimal : QpStatus.IllConditioned;
    } else {
      this.phase = Phase.Refine;
    }
  }

  /** The paper's step 2: move until the chosen row holds or an active row's multiplier vanishes. */
  private stepTowardsRow(): void {
    if (this.iterations >= this.maxIterations) {
      this.status = this.isCyclingOnRounding ? QpStatus.IllConditioned : QpStatus.OutOfIterations;
      return;
    }
    const size = this.problem.size;
    const iterate = this.iterate;
    const active = iterate.factors.active;
    const row = this.pricing.chosen;
    const violation = this.enteringSign > 0 ? row.lower - this.valueOf(row) : this.valueOf(row) - row.upper;
    const reach = this.findDirections();
    if (reach == 0 && this.enteringMultiplier == 0 && isImplied(row, this.enteringSign, this.r, iterate)) {
      row.state = RowState.Redundant;
      this.hasRedundantRows = true;
      this.phase = Phase.ChooseRow;
      return;
    }

    const blocking = this.findBlockingRow();
    if (reach == 0 && blocking < 0) {
      const isProven = provesInfeasible(row, this.enteringSign, this.r, iterate, this.z);
      this.status = isProven ? QpStatus.Infeasible : QpStatus.IllConditioned;
      return;
    }
    const fullStep: f32 = reach > 0 ? greater(violation, 0) / reach : Infinity;
    const dualStep: f32 = blocking >= 0 ? greater(iterate.multipliers[blocking], 0) / this.r[blocking] : Infinity;
    const step = lesser(fullStep, dualStep);
    if (reach > 0) this.x.addScaled(step, this.z, size);
    iterate.multipliers.addScaled(-step, this.r, active);
    this.enteringMultiplier += step;
    this.iterations++;
    this.isRefined = false;
    this.refinements = 0;
    if (reach == 0 || dualStep < fullStep) this.release(blocking);
    else this.activate(row);
  }

  /** In exact arithmetic the method cannot cycle. */
  private get isCyclingOnRounding(): bool {
    return this.iterate.factors.cholesky.leastCondition * EPSILON > SUSPECT_CONDITION;
  }

  private splitRow(): void {
    const factors = this.iterate.factors;
    factors.split(this.pricing.chosen, this.enteringSign, this.r);
    this.work += factors.cholesky.work + factors.size * (4 * factors.active + 3);
  }

  /** Fills z and r. Returns how fast a step along z mends the row: zero if it depends on the active rows. */
  private findDirections(): f32 {
    const factors = this.iterate.factors;
    this.z.copy(factors.w, factors.size);
    factors.cholesky.solveTransposed(this.z);
    this.r.copy(factors.d, factors.active);
    factors.solveR(this.r);
    this.work += factors.cholesky.work + 4 * factors.size + factors.active * factors.active;
    return factors.reach;
  }

  private findBlockingRow(): i32 {
    const iterate = this.iterate;
    let blocking = -1;
    let shortest: f32 = Infinity;
    for (let k = 0; k < iterate.activeRows.length; k++) {
      if (this.r[k] > 0 && iterate.isInequality(k) && iterate.multipliers[k] / this.r[k] < shortest) {
        shortest = iterate.multipliers[k] / this.r[k];
        blocking = k;
      }
    }
    return blocking;
  }

  private activate(row: Row): void {
    const iterate = this.iterate;
    row.state = this.enteringSign > 0 ? RowState.AtLower : RowState.AtUpper;
    iterate.multipliers[iterate.activeRows.length] = this.enteringMultiplier;
    iterate.activeRows.push(row);
    iterate.factors.add();
    this.phase = Phase.ChooseRow;
  }

  /** Drops an active row. What it implied no longer holds, so redundant rows count again. */
  private release(position: i32): void {
    this.work += 4 * this.problem.size * (this.iterate.activeRows.length - position);
    this.iterate.drop(position);
    if (!this.hasRedundantRows) return;
    this.hasRedundantRows = false;
    this.work += this.problem.rows.count;
    let row = this.problem.rows.head;
    for (let left = this.problem.rows.count; left > 0; left--) {
      if (row.state == RowState.Redundant) row.state = RowState.Free;
      row = row.next;
    }
  }

  private refine(refiner: Refiner): void {
    const iterate = this.iterate;
    this.work += 12 * iterate.factors.cholesky.work + 4 * this.problem.size * iterate.activeRows.length;
    if (!refiner.refine()) {
      if (++this.refinements >= MAX_REFINEMENTS) this.status = QpStatus.IllConditioned;
      return;
    }
    for (let k = 0; k < iterate.activeRows.length; k++) {
      if (iterate.multipliers[k] < 0 && iterate.isInequality(k)) {
        this.release(k);
        this.iterations++;
        this.refinements = 0;
        return;
      }
    }
    this.isRefined = true;
    this.phase = Phase.ChooseRow;
  }

  private valueOf(row: Row): f32 {
    return row.dot(this.x, this.x[this.problem.size - 1]);
  }
}
