import { WINDOW_SPANS, WORKSPACE_BYTES } from "../../base/capacity";
import { clamp, greater, lesser, square } from "../../base/math/scalar";
import { Floats } from "../../base/memory/floats";
import { Owner, Workspace } from "../../base/memory/workspace";
import { Problem } from "../../base/qp/problem";
import { Solver } from "../../base/qp/solver";
import { SpanModel } from "./span-model";
import { FROZEN } from "./window";

/** In knot spacings: asked for on top of the margin (2 cm for a car), to cover what the linearisation misses. */
export const RESERVE: f32 = 0.004;
/** The last spans of a window, which its free end distorts. */
export const UNPROVEN_SPANS: i32 = 4;
/** Keeps the Hessian definite, and steps small where the energy does not care. */
const DAMPING: f32 = 1e-5;
/** The price of a square metre of violation left standing. The energy of a tight corner is about 30. */
const VIOLATION_WEIGHT: f32 = 1e5;
/** In knot spacings: each unknown may move this much more than the one before it, up to the limit. */
const TRUST_GROWTH: f32 = 0.02;
export const TRUST_LIMIT: f32 = 0.3;
/** In knot spacings: 1 mm for a car. */
const TOLERANCE: f32 = 2e-4;
/** In knot spacings: the most of a violation that one step is asked to mend. */
const MAX_DEMAND: f32 = 0.1;
const STALLED_SHARE: f32 = 0.9;
const MAX_ITERATIONS: i32 = 100;
/** Spans so near the frozen points that mending a small violation there would only make the rest ring. */
const SETTLED_SPANS: i32 = 2;
/** Spans that must be sound before the first of them is published. */
const PROVEN_SPANS: i32 = 6;

/**
 * The QP of one Gauss-Newton step. Its unknowns are the moves of the free control points, and one more: the share of
 * today's violations that is left standing (Powell's relaxation). So it is always feasible, and a corner that is too
 * tight at first sight is worked into shape over the thirty replans that it spends in the window.
 */
@final
@unmanaged
export class StepProblem {
  readonly solver: Solver;
  /** The worst violation before the step among the proven spans, in metres. */
  worstNearM: f32 = 0;
  worstSpan: i32 = 0;
  private boldTrust: f32 = 0;
  private isFinished: bool = false;
  private provenSpans: i32 = 0;
  private worstDemandM: f32 = 0;
  private readonly problem: Problem;
  private spacingM: f32 = 0;

  constructor(
    private readonly model: SpanModel,
    private readonly workspace: Workspace,
  ) {
    const problem = new Problem(
      WINDOW_SPANS + 1,
      WORKSPACE_BYTES,
      workspace.reserve(Owner.CorridorQp, WORKSPACE_BYTES),
    );
    const solver = new Solver(problem, false);
    solver.maxIterations = MAX_ITERATIONS;
    this.problem = problem;
    this.solver = solver;
  }

  get isBold(): bool {
    return this.boldTrust > 0;
  }

  /** How far the selected span may move. */
  get moveM(): f32 {
    return this.trustM(this.model.index);
  }

  /** A row with more room than this cannot be reached in one step. */
  get reachM(): f32 {
    return this.isBold ? (this.boldTrust + TRUST_LIMIT) * this.spacingM : 2 * this.trustM(this.model.index);
  }

  /** A bold step is one of a few that shape the whole window at once. Any other has a `boldTrust` of 0. */
  begin(spans: i32, spacingM: f32, boldTrust: f32): void {
    const isBold = boldTrust > 0;
    const problem = this.problem;
    this.workspace.claim(Owner.CorridorQp);
    this.boldTrust = boldTrust;
    this.isFinished = false;
    this.provenSpans = isBold ? max(spans - UNPROVEN_SPANS / 2, 1) : PROVEN_SPANS;
    this.worstSpan = 0;
    this.spacingM = spacingM;
    this.worstDemandM = 0;
    this.worstNearM = 0;
    problem.reset(spans + 1);
    for (let i = 0; i < spans; i++) {
      problem.hessian.line(i)[i] = DAMPING;
      problem.addBound(i, -this.trustM(i), this.trustM(i));
    }
    this.solver.tolerance = TOLERANCE * spacingM;
    this.solver.startCold();
  }

  /** Adds weight * (residual + gradient . moves)^2 for the selected span. */
  minimise(weight: f32, residual: f32, gradient: Floats): void {
    const model = this.model;
    this.problem.addSquare(weight, residual, model.firstUnknown, gradient.from(model.frozen), 4 - model.frozen);
  }

  /** Requires room + gradient . moves >= 0 for the selected span. */
  require(roomM: f32, gradient: Floats): void {
    const model = this.model;
    const rows = this.problem.rows;
    const frozen = model.frozen;
    const demandM = roomM < 0 ? this.noteViolation(-roomM) : -roomM;
    if (!rows.hasRoomFor(4)) return;
    const row = rows.add(model.firstUnknown, 4 - frozen, demandM, Infinity);
    if (frozen == 0) row.values.copy4(gradient);
    else row.values.copy(gradient.from(frozen), 4 - frozen);
    if (!(roomM < 2 * TOLERANCE * this.spacingM)) return;
    row.tail = greater(demandM, 0);
    // The path rests on the rows that were active in the last step: that is the warm start.
    this.solver.expectActive(row);
  }

  /** Call after the last span's terms, and before each slice of solving. */
  finish(): void {
    const last = this.problem.size - 1;
    this.workspace.confirm(Owner.CorridorQp);
    if (this.isFinished) return;
    this.isFinished = true;
    if (this.boldTrust > TRUST_LIMIT && this.worstNearM > MAX_DEMAND * this.spacingM) this.narrowTrust();
    this.problem.hessian.line(last)[last] =
      VIOLATION_WEIGHT * square(greater(this.worstDemandM, TOLERANCE * this.spacingM));
  }

  /** Whether the solved step could mend next to nothing. */
  get isStalled(): bool {
    return this.unmendedShare > STALLED_SHARE;
  }

  /** The share of the violations that it left standing. */
  get unmendedShare(): f32 {
    return this.solver.x[this.problem.size - 1];
  }

  /** The span that resisted the solved step most. */
  get tightestSpan(): i32 {
    return min(this.solver.dearestVariable + FROZEN, this.problem.size - 2);
  }

  /** With much to mend, long steps overshoot. The bounds are the first rows. */
  private narrowTrust(): void {
    for (let i = 0; i < this.problem.size - 1; i++) {
      const bound = this.problem.rows.head.after(i);
      bound.upper = TRUST_LIMIT * this.spacingM;
      bound.lower = -bound.upper;
    }
  }

  /** Returns how much of it the step is asked to mend. */
  private noteViolation(violationM: f32): f32 {
    if (this.model.index < this.provenSpans && violationM > this.worstNearM) {
      this.worstNearM = violationM;
      this.worstSpan = this.model.index;
    }
    const demandM = lesser(violationM, this.mostDemandM(violationM));
    this.worstDemandM = greater(this.worstDemandM, demandM);
    return demandM;
  }

  private mostDemandM(violationM: f32): f32 {
    const isSettled = this.model.index < SETTLED_SPANS;
    if (!this.isBold) return isSettled ? 0 : MAX_DEMAND * this.spacingM;
    return clamp(violationM - (isSettled ? (RESERVE * this.spacingM) / 2 : 0), 0, (TRUST_LIMIT * this.spacingM) / 2);
  }

  private trustM(unknown: i32): f32 {
    return this.spacingM * (this.isBold ? this.boldTrust : lesser(TRUST_GROWTH * <f32>(unknown + 1), TRUST_LIMIT));
  }
}
