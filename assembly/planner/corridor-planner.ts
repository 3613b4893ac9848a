import { PlannerState, QpStatus, Slice } from "../boundary/calls";
import { floorDivide, lesser } from "../math/scalar";
import { metresToMm } from "../math/units";
import { PathCheck, Verdict } from "../path/check";
import { Path } from "../path/path";
import { Span } from "../path/span";
import { Lane } from "../route/lane";
import { Route } from "../route/route";
import { Vehicle } from "../route/vehicle";
import { Ends } from "./ends";
import { Smoothness } from "./smoothness";
import { SpanModel } from "./span-model";
import { StepProblem } from "./step-problem";
import { RESERVE, ValidityArea } from "./validity-area";
import { Window } from "./window";

/** In knot spacings: planning begins this far behind the vehicle, so that the path has settled when it gets there. */
const RUN_IN: i32 = 24;
/** ...at a multiple of this, so that a few metres' difference in the start do not change the path. */
const RUN_IN_GRAIN: i32 = 8;
/** In knot spacings: the path is published from this far behind the vehicle. */
const PATH_BEHIND: i32 = 2;
/** Replans in a row that may fail to prove the next span before the road counts as blocked. */
const MAX_ATTEMPTS: i32 = 40;
/** Stalled steps in a row that show a corner to be too tight for the full margin. */
const STALLS_BEFORE_EASING: i32 = 2;
const ATTEMPTS_BEFORE_EASING: i32 = 5;
/** The solver's multiplications in a slice. */
const SOLVE_BUDGET: i32 = 2500;

enum Stage {
  Prepare,
  Linearise,
  Solve,
  Offer,
  Check,
}

/**
 * Daniel 2011: the path of least strain energy inside the lane, over a sliding horizon. Each replan takes one
 * Gauss-Newton step on the whole window, publishes its first span if that passes the check, and slides on.
 */
@final
@unmanaged
export class CorridorPlanner {
  state: PlannerState = PlannerState.Waiting;
  /** Where the road is too tight, once blocked. */
  blockedAtMm: i32 = 0;
  /** The span last published. */
  readonly span: Span = new Span();

  private readonly window: Window;
  private readonly model: SpanModel;
  private readonly step: StepProblem;
  private readonly smoothness: Smoothness;
  private readonly validityArea: ValidityArea;
  private readonly ends: Ends;
  private readonly check: PathCheck;
  private stage: Stage = Stage.Prepare;
  private nextSpan: i32 = 0;
  private pathStartMm: i32 = 0;
  private published: i32 = 0;
  private attempts: i32 = 0;
  private stalls: i32 = 0;
  private isGrowing: bool = false;

  constructor(
    private readonly vehicle: Vehicle,
    route: Route,
    private readonly path: Path,
  ) {
    const window = new Window(vehicle, new Lane(route));
    const model = new SpanModel(window);
    const step = new StepProblem(model);
    this.window = window;
    this.model = model;
    this.step = step;
    this.smoothness = new Smoothness(vehicle, model, step);
    this.validityArea = new ValidityArea(vehicle, window, model, step);
    this.ends = new Ends(vehicle, route, window, model, step);
    this.check = new PathCheck(vehicle, window.lane);
  }

  /** Whether a replan has been started and not finished. */
  get isMidway(): bool {
    return this.stage != Stage.Prepare;
  }

  /** Drops the path and starts a new one for a vehicle at a station. */
  restartAt(stationMm: i32): void {
    const spacingMm = metresToMm(this.vehicle.knotSpacingM);
    const grainMm = RUN_IN_GRAIN * spacingMm;
    this.path.clear();
    this.stage = Stage.Prepare;
    this.pathStartMm = stationMm - PATH_BEHIND * spacingMm;
    this.window.restartAt(floorDivide(stationMm, grainMm) * grainMm - RUN_IN * spacingMm);
    this.ends.restart(this.pathStartMm);
    this.attempts = 0;
    this.stalls = 0;
    this.published = 0;
    this.state = PlannerState.Planning;
  }

  /** Does one slice of a replan, and returns `Slice` flags. Without `wantsSpan`, the replan only improves the window. */
  advance(wantsSpan: bool): i32 {
    const published = this.published;
    if (this.stage == Stage.Prepare) this.prepare();
    else if (this.stage == Stage.Linearise) this.linearise();
    else if (this.stage == Stage.Solve) this.solve();
    else if (this.stage == Stage.Check) this.checkSpan();
    else if (wantsSpan && !this.isGrowing) this.offerSpan();
    else this.stage = Stage.Prepare;
    return Slice.Worked | (this.isMidway ? 0 : Slice.EndedReplan) | (this.published != published ? Slice.Published : 0);
  }

  private prepare(): void {
    const window = this.window;
    const before = window.count;
    window.extend();
    window.settle();
    this.isGrowing = window.count > before && !window.isFull;
    if (window.spans < 1) {
      this.block(window.point(0).stationMm);
      return;
    }
    this.step.begin(window.spans, this.vehicle.knotSpacingM);
    this.nextSpan = 0;
    this.stage = Stage.Linearise;
  }

  /** One span a slice. */
  private linearise(): void {
    const span = this.nextSpan++;
    this.model.select(span);
    this.smoothness.addEnergy();
    this.smoothness.addLimits();
    this.ends.addTerms();
    if (!this.ends.isOutside(span)) this.validityArea.addRows();
    if (this.nextSpan < this.window.spans) return;
    this.step.finish();
    this.stage = Stage.Solve;
  }

  private solve(): void {
    const solver = this.step.solver;
    if (solver.advance(SOLVE_BUDGET) == QpStatus.Running) return;
    this.stage = Stage.Offer;
    if (solver.status != QpStatus.Optimal) return;
    this.window.apply(solver.x);
    this.stalls = this.step.isStalled ? this.stalls + 1 : 0;
    if (this.stalls >= STALLS_BEFORE_EASING) this.window.easeMarginAround(this.step.tightestSpan);
  }

  /** Takes the window's first span. One behind the vehicle or outside the route is passed over unchecked. */
  private offerSpan(): void {
    const window = this.window;
    const span = this.span;
    window.curve(0, span);
    span.originX = window.lane.originX;
    span.originY = window.lane.originY;
    span.sequence = this.published;
    span.stationMm = window.point(1).stationMm;
    // The span begins where the one before it ended, with that one's margin.
    span.marginM = lesser(window.marginOf(-1), window.marginOf(0));
    if (!this.ends.trim(span) || (this.published == 0 && window.point(2).stationMm - this.pathStartMm < 0)) {
      this.slide();
    } else if (this.step.worstNearM <= RESERVE * this.vehicle.knotSpacingM) {
      // Freezing a point also shapes the next spans, which is why they had to be sound too.
      this.check.begin(span, window.firstSegmentOf(0), window.lastSegmentOf(0));
      this.stage = Stage.Check;
    } else {
      this.retry();
    }
  }

  private checkSpan(): void {
    const verdict = this.check.advance(this.span);
    if (verdict == Verdict.Failed) this.retry();
    if (verdict != Verdict.Passed) return;
    this.path.append(this.span);
    this.published++;
    this.slide();
  }

  private slide(): void {
    this.stage = Stage.Prepare;
    this.attempts = 0;
    this.ends.pass(this.span);
    this.window.slide();
    if (this.ends.isFinished) this.state = PlannerState.Finished;
  }

  private retry(): void {
    const window = this.window;
    this.stage = Stage.Prepare;
    // Without a stall, the rows have found something, such as a notch in a kerb, too late for the span to move.
    if (this.stalls == 0 && this.attempts >= ATTEMPTS_BEFORE_EASING) window.easeMarginAround(0);
    if (++this.attempts >= MAX_ATTEMPTS)
      this.block(window.point(this.stalls > 0 ? this.step.tightestSpan + 1 : 2).stationMm);
  }

  private block(stationMm: i32): void {
    this.state = PlannerState.Blocked;
    this.blockedAtMm = stationMm;
  }
}
