import { PlannerState, QpStatus, Slice } from "../boundary/calls";
import { floorDivide, lesser } from "../math/scalar";
import { metresToMm } from "../math/units";
import { PathCheck } from "../path/check";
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
/** Sizes of a slice: spans times the lane segments under them, and the solver's multiplications. */
const LINEARISE_BUDGET: i32 = 36;
const SOLVE_BUDGET: i32 = 12000;

enum Stage {
  Prepare,
  Linearise,
  Solve,
  Publish,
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
    this.stop();
    this.pathStartMm = stationMm - PATH_BEHIND * spacingMm;
    this.window.restartAt(floorDivide(stationMm, grainMm) * grainMm - RUN_IN * spacingMm);
    this.ends.restart(this.pathStartMm);
    this.attempts = 0;
    this.stalls = 0;
    this.published = 0;
    this.state = PlannerState.Planning;
  }

  stop(): void {
    this.path.clear();
    this.state = PlannerState.Waiting;
    this.stage = Stage.Prepare;
  }

  /** Does one slice of a replan, and returns `Slice` flags. Without `wantsSpan`, the replan only improves the window. */
  advance(wantsSpan: bool): i32 {
    switch (this.stage) {
      case Stage.Prepare:
        this.prepare();
        break;
      case Stage.Linearise:
        this.linearise();
        break;
      case Stage.Solve:
        this.solve();
        break;
      default:
        this.stage = Stage.Prepare;
        return Slice.Worked | Slice.EndedReplan | (wantsSpan && this.publish() ? Slice.Published : 0);
    }
    return Slice.Worked;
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

  private linearise(): void {
    const window = this.window;
    for (let work = 0; work < LINEARISE_BUDGET && this.nextSpan < window.spans; this.nextSpan++) {
      this.model.select(this.nextSpan);
      this.smoothness.addEnergy();
      this.smoothness.addLimits();
      this.ends.addTerms();
      if (!this.ends.isOutside(this.nextSpan)) this.validityArea.addRows();
      work += 4 + ((window.lastSegmentOf(this.nextSpan) - window.firstSegmentOf(this.nextSpan)) >> 1);
    }
    if (this.nextSpan < window.spans) return;
    this.step.finish();
    this.stage = Stage.Solve;
  }

  private solve(): void {
    const solver = this.step.solver;
    if (solver.advance(SOLVE_BUDGET) == QpStatus.Running) return;
    this.stage = Stage.Publish;
    if (solver.status != QpStatus.Optimal) return;
    this.window.apply(solver.x);
    this.stalls = this.step.isStalled ? this.stalls + 1 : 0;
    if (this.stalls >= STALLS_BEFORE_EASING) this.window.easeMarginAround(this.step.tightestSpan);
  }

  private publish(): bool {
    if (this.isGrowing) return false;
    const window = this.window;
    const span = this.span;
    window.curve(0, span);
    span.originX = window.lane.originX;
    span.originY = window.lane.originY;
    span.sequence = this.published;
    span.stationMm = window.point(1).stationMm;
    // The span begins where the one before it ended, with that one's margin.
    span.marginM = lesser(window.marginOf(-1), window.marginOf(0));
    const isWanted = this.ends.trim(span) && window.point(2).stationMm - this.pathStartMm >= 0;
    if (isWanted && !this.isProven(span)) {
      // Without a stall, the rows have found something, such as a notch in a kerb, too late for the span to move.
      if (this.stalls == 0 && this.attempts >= ATTEMPTS_BEFORE_EASING) window.easeMarginAround(0);
      if (++this.attempts >= MAX_ATTEMPTS) this.block(window.point(this.stalls > 0 ? this.step.tightestSpan + 1 : 2).stationMm);
      return false;
    }
    if (isWanted) {
      this.path.append(span);
      this.published++;
      this.pathStartMm = span.stationMm - RUN_IN * metresToMm(this.vehicle.knotSpacingM);
    }
    this.attempts = 0;
    this.ends.pass(span);
    window.slide();
    if (this.ends.isFinished) this.state = PlannerState.Finished;
    return isWanted;
  }

  /** Freezing a point also shapes the next spans, so they too must be sound. */
  private isProven(span: Span): bool {
    if (!(this.step.worstNearM <= RESERVE * this.vehicle.knotSpacingM)) return false;
    return this.check.admits(span, this.window.firstSegmentOf(0), this.window.lastSegmentOf(0));
  }

  private block(stationMm: i32): void {
    this.state = PlannerState.Blocked;
    this.blockedAtMm = stationMm;
  }
}
