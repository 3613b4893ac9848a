import { floorDivide } from "../../base/math/scalar";
import { metresToMm } from "../../base/math/units";
import { Workspace } from "../../base/memory/workspace";
import { PlannerState, Slice } from "../../boundary/calls";
import { Route } from "../../image/route";
import { Vehicle } from "../../image/vehicle";
import { PathCheck, Verdict } from "../path/check";
import { Path } from "../path/path";
import { Span } from "../path/span";
import { GaussNewton } from "./gauss-newton";
import { RESERVE } from "./step-problem";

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
/** The share of what margin may be given up that goes at a time. */
const EASING: f32 = 0.2;

enum Stage {
  Prepare,
  Step,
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
  /** While a detour has the window, or has left it so that it does not continue the path. */
  isSuspended: bool = false;
  readonly gaussNewton: GaussNewton;
  readonly check: PathCheck;

  private readonly span: Span = new Span();
  private stage: Stage = Stage.Prepare;
  private pathStartMm: i32 = 0;
  private hasPublished: bool = false;
  private attempts: i32 = 0;
  private stalls: i32 = 0;
  private isGrowing: bool = false;

  constructor(
    private readonly vehicle: Vehicle,
    route: Route,
    private readonly path: Path,
    workspace: Workspace,
  ) {
    const gaussNewton = new GaussNewton(vehicle, route, workspace);
    this.gaussNewton = gaussNewton;
    this.check = new PathCheck(vehicle, gaussNewton.window.lane);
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
    this.gaussNewton.window.restartAt(floorDivide(stationMm, grainMm) * grainMm - RUN_IN * spacingMm);
    this.gaussNewton.ends.restart(this.pathStartMm);
    this.attempts = 0;
    this.stalls = 0;
    this.hasPublished = false;
    this.isSuspended = false;
    this.state = PlannerState.Planning;
  }

  suspend(): void {
    this.isSuspended = true;
    this.stage = Stage.Prepare;
  }

  /** Call when a detour has ended the path. */
  conclude(): void {
    this.state = this.gaussNewton.ends.isFinished ? PlannerState.Finished : PlannerState.Planning;
  }

  /** Carries on from a detour, whose first spans have been published. */
  resume(published: i32): void {
    this.gaussNewton.window.slide(published);
    this.attempts = 0;
    this.stalls = 0;
    this.isSuspended = false;
  }

  /** Does one slice of a replan, and returns `Slice` flags. Without `wantsSpan`, the replan only improves the window. */
  advance(wantsSpan: bool): i32 {
    if (this.stage == Stage.Prepare) this.prepare();
    else if (this.stage == Stage.Step) this.step();
    else if (this.stage == Stage.Check) this.checkSpan();
    else if (wantsSpan && !this.isGrowing) this.offerSpan();
    else this.stage = Stage.Prepare;
    return Slice.Worked | (this.isMidway ? 0 : Slice.EndedReplan);
  }

  private prepare(): void {
    const window = this.gaussNewton.window;
    const before = window.count;
    window.extend(0);
    window.settle();
    this.isGrowing = window.count > before && !window.isFull;
    if (window.spans < 1) {
      this.block(window.point(0).stationMm);
      return;
    }
    this.gaussNewton.begin(false);
    this.stage = Stage.Step;
  }

  /** One span a slice, and then the solver. */
  private step(): void {
    const gaussNewton = this.gaussNewton;
    if (!gaussNewton.isLinearised) gaussNewton.addSpan();
    else if (gaussNewton.solve()) this.stage = Stage.Offer;
    if (this.stage != Stage.Offer || !gaussNewton.hasMoved) return;
    this.stalls = gaussNewton.step.isStalled ? this.stalls + 1 : 0;
    if (this.stalls >= STALLS_BEFORE_EASING) gaussNewton.window.easeMarginAround(gaussNewton.step.tightestSpan, EASING);
  }

  /** Takes the window's first span. One behind the vehicle or outside the route is passed over unchecked. */
  private offerSpan(): void {
    const window = this.gaussNewton.window;
    const isOnRoute = this.gaussNewton.offer(0, this.span);
    if (!isOnRoute || (!this.hasPublished && window.point(2).stationMm - this.pathStartMm < 0)) {
      this.slide();
    } else if (this.gaussNewton.step.worstNearM <= RESERVE * this.vehicle.knotSpacingM) {
      // Freezing a point also shapes the next spans, which is why they had to be sound too.
      this.check.begin(this.span, window.firstSegmentOf(0), window.lastSegmentOf(0), this.vehicle.tightMarginM);
      this.stage = Stage.Check;
    } else {
      this.retry();
    }
  }

  private checkSpan(): void {
    const verdict = this.check.advance(this.span);
    if (verdict == Verdict.Failed) this.retry();
    if (verdict != Verdict.Passed) return;
    this.span.sequence = this.path.nextSequence;
    this.path.append(this.span);
    this.hasPublished = true;
    this.slide();
  }

  private slide(): void {
    this.stage = Stage.Prepare;
    this.attempts = 0;
    this.gaussNewton.ends.pass(0, this.span);
    this.gaussNewton.window.slide(1);
    this.conclude();
  }

  private retry(): void {
    const window = this.gaussNewton.window;
    this.stage = Stage.Prepare;
    // Without a stall, the rows have found something, such as a notch in a kerb, too late for the span to move.
    if (this.stalls == 0 && this.attempts >= ATTEMPTS_BEFORE_EASING) window.easeMarginAround(0, EASING);
    if (++this.attempts >= MAX_ATTEMPTS)
      this.block(window.point(this.stalls > 0 ? this.gaussNewton.step.tightestSpan + 1 : 2).stationMm);
  }

  private block(stationMm: i32): void {
    this.state = PlannerState.Blocked;
    this.blockedAtMm = stationMm;
  }
}
