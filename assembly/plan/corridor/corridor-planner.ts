import { greater, HUGE } from "../../base/math/scalar";
import { metresToMm } from "../../base/math/units";
import { Bytes } from "../../base/memory/bytes";
import { Workspace } from "../../base/memory/workspace";
import { PlannerState, Slice } from "../../boundary/calls";
import { Checkpoint } from "../../boundary/image";
import { Route } from "../../image/route";
import { Vehicle } from "../../image/vehicle";
import { PathCheck, Verdict } from "../path/check";
import { Path } from "../path/path";
import { Span } from "../path/span";
import { Checkpoints } from "./checkpoint";
import { GaussNewton } from "./gauss-newton";
import { RESERVE } from "./step-problem";
import { AIM_SPACINGS, FROZEN } from "./window";

/** In knot spacings: planning begins this far before the route, so that the path has settled when it gets there. */
const RUN_IN: i32 = 24;
/** In knot spacings: an image without checkpoints is planned from the last multiple of this before the vehicle. */
const UNPROVEN_GRAIN: i32 = 32;
/** In knot spacings: the path is published from about this far behind the vehicle. */
const PATH_BEHIND: i32 = 2;
/** Replans in a row that may fail to prove the next span before the road counts as blocked. */
const MAX_ATTEMPTS: i32 = 40;
/** Stalled steps in a row that show a corner to be too tight for the full margin. */
const STALLS_BEFORE_EASING: i32 = 2;
const ATTEMPTS_BEFORE_EASING: i32 = 5;
/** The share of what margin may be given up that goes at a time. */
const EASING: f32 = 0.2;
/**
 * A hairpin that was first drawn too late can stick outside the lane. After so many stalls or attempts, the window is cut
 * back to some turning radii before it and grown again in another way.
 */
const STALLS_BEFORE_REGROWTH: i32 = 8;
const ATTEMPTS_BEFORE_REGROWTH: i32 = 20;
const REGROWN_RADII: f32 = 7.3;
const AIMED_REGROWTHS: i32 = 3;
const MAX_REGROWTHS: i32 = 5;
/** The share of the lane's side that is swung out to. */
const SWING: f32 = 0.6;

enum Stage {
  Prepare,
  Step,
  Offer,
  Check,
}

/**
 * Daniel 2011: the path of least strain energy inside the lane, over a sliding horizon. Each replan takes one
 * Gauss-Newton step on the whole window, publishes its first span if that passes the check, and slides on.
 *
 * It replans only when a span is wanted, and never leaves a replan unfinished. So the spans are one fixed sequence,
 * whatever the vehicle's speed or the processor's, and a vehicle that starts on the way enters it at a checkpoint.
 */
@final
@unmanaged
export class CorridorPlanner {
  state: PlannerState = PlannerState.Waiting;
  /** Where the road is too tight, once blocked. */
  blockedAtMm: i32 = 0;
  /** While a detour has the window, or has left it so that it does not continue the path. */
  isSuspended: bool = false;
  /** Whether the last lap ended just as the first began. */
  hasClosedLap: bool = false;
  readonly gaussNewton: GaussNewton;
  readonly check: PathCheck;

  private readonly checkpoints: Checkpoints;
  private readonly span: Span = new Span();
  private stage: Stage = Stage.Prepare;
  /** Spans before the first station are run-in, and those before the second lie behind the vehicle. */
  private runInEndMm: i32 = 0;
  private pathStartMm: i32 = 0;
  private isRunIn: bool = false;
  private hasPublished: bool = false;
  /** Whether the last span was cut at the start line, where the next must begin. */
  private isAtLapLine: bool = false;
  private attempts: i32 = 0;
  private stalls: i32 = 0;
  /** How often the window has been grown again for the corner at a station. */
  private regrowths: i32 = 0;
  private regrownAtMm: i32 = 0;
  private isGrowing: bool = false;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly route: Route,
    private readonly path: Path,
    workspace: Workspace,
  ) {
    const gaussNewton = new GaussNewton(vehicle, route, workspace);
    this.gaussNewton = gaussNewton;
    this.checkpoints = new Checkpoints(route, gaussNewton.window, gaussNewton.ends);
    this.check = new PathCheck(vehicle, gaussNewton.window.lane);
  }

  /** Whether a replan has been started and not finished. */
  get isMidway(): bool {
    return this.stage != Stage.Prepare;
  }

  /** Drops the path and starts a new one for a vehicle at a station. */
  restartAt(stationMm: i32): void {
    const spacingMm = metresToMm(this.vehicle.knotSpacingM);
    const checkpointAt = this.route.checkpointBefore(stationMm - PATH_BEHIND * spacingMm);
    this.path.clear();
    this.gaussNewton.window.mostLaneMarginM = HUGE;
    this.stage = Stage.Prepare;
    this.pathStartMm = stationMm - PATH_BEHIND * spacingMm;
    if (checkpointAt > 0) this.restore(checkpointAt, 0);
    else this.runIn(this.route.checkpoints > 0 ? 0 : stationMm - (stationMm % (UNPROVEN_GRAIN * spacingMm)), spacingMm);
    this.hasPublished = false;
    this.isAtLapLine = false;
    this.isSuspended = false;
    this.state = PlannerState.Planning;
  }

  /** Call between replans. */
  writeCheckpoint(record: Bytes): void {
    this.checkpoints.write(record);
    record[Checkpoint.Attempts] = this.attempts;
    record[Checkpoint.Stalls] = min(this.stalls, 0xff);
    record[Checkpoint.Regrowths] = this.regrowths;
    record.write<i32>(Checkpoint.RegrownAtMm, this.regrownAtMm);
  }

  suspend(): void {
    this.isSuspended = true;
    this.isAtLapLine = false;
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
    this.regrowths = 0;
    this.isSuspended = false;
  }

  /** Does one slice of a replan, and returns `Slice` flags. */
  advance(): i32 {
    if (this.stage == Stage.Prepare) this.prepare();
    else if (this.stage == Stage.Step) this.step();
    else if (this.stage == Stage.Check) this.checkSpan();
    else if (!this.isGrowing) this.offerSpan();
    else this.stage = Stage.Prepare;
    return Slice.Worked | (this.isMidway ? 0 : Slice.EndedReplan);
  }

  private runIn(stationMm: i32, spacingMm: i32): void {
    const route = this.route;
    this.gaussNewton.window.restartAt(stationMm - RUN_IN * spacingMm - route.knotShiftMm);
    // On a lap, the start line to cross first is then the next one.
    if (route.isClosed) this.gaussNewton.ends.restart(stationMm > 0 ? 1 : 0, false);
    else this.gaussNewton.ends.restart(0, stationMm > 0);
    this.runInEndMm = stationMm - PATH_BEHIND * spacingMm;
    this.isRunIn = true;
    this.attempts = 0;
    this.stalls = 0;
    this.regrowths = 0;
  }

  private restore(checkpointAt: i32, lap: i32): void {
    const record = this.checkpoints.restore(checkpointAt, lap);
    this.attempts = record[Checkpoint.Attempts];
    this.stalls = record[Checkpoint.Stalls];
    this.regrowths = record[Checkpoint.Regrowths];
    this.regrownAtMm = record.read<i32>(Checkpoint.RegrownAtMm) + lap * this.route.lengthMm;
    this.isRunIn = false;
  }

  private prepare(): void {
    const window = this.gaussNewton.window;
    const before = window.count;
    this.extend();
    window.settle();
    this.isGrowing = window.count > before && !window.isFull;
    if (window.spans < 1) {
      this.block(window.point(0).stationMm);
      return;
    }
    this.gaussNewton.begin();
    this.stage = Stage.Step;
  }

  /** Each regrowth aims further ahead, which turns in sooner; the last two swing out to either side as well. */
  private extend(): void {
    const window = this.gaussNewton.window;
    const swing = this.regrowths - AIMED_REGROWTHS;
    const radii: f32 = swing > 0 ? 2 : <f32>this.regrowths;
    const spacings = AIM_SPACINGS + radii / this.spacingRadii;
    const lane = window.lane.segment(window.point(window.count - 1).segment);
    window.extend(swing > 0 ? SWING * (swing == 1 ? lane.leftM : -lane.rightM) : 0, spacings);
  }

  private get spacingRadii(): f32 {
    return this.vehicle.knotSpacingM * this.vehicle.maxCurvature;
  }

  private cutBack(span: i32): void {
    const window = this.gaussNewton.window;
    if (this.regrowths >= MAX_REGROWTHS) return;
    this.regrowths++;
    this.regrownAtMm = window.point(span + FROZEN).stationMm;
    window.count = FROZEN + max(span - <i32>(REGROWN_RADII / this.spacingRadii), 0);
    this.stalls = 0;
    this.attempts = 0;
    this.stage = Stage.Prepare;
  }

  /** A few spans a slice, and then the solver. */
  private step(): void {
    const gaussNewton = this.gaussNewton;
    if (!gaussNewton.isLinearised) gaussNewton.addSpans();
    else if (gaussNewton.solve()) this.stage = Stage.Offer;
    if (this.stage != Stage.Offer || !gaussNewton.hasMoved) return;
    this.stalls = gaussNewton.step.isStalled ? this.stalls + 1 : 0;
    if (this.stalls >= STALLS_BEFORE_EASING) gaussNewton.window.easeMarginAround(gaussNewton.step.tightestSpan, EASING);
    if (this.stalls >= STALLS_BEFORE_REGROWTH) this.cutBack(gaussNewton.step.tightestSpan);
  }

  /** Takes the window's first span. One of the run-in, or outside the route, is passed over unchecked. */
  private offerSpan(): void {
    const window = this.gaussNewton.window;
    const isOnRoute = this.gaussNewton.offer(0, this.span);
    this.isRunIn = this.isRunIn && this.endsBefore(this.runInEndMm);
    if (!isOnRoute || this.isRunIn) {
      this.slide();
    } else if (this.gaussNewton.step.worstNearM <= RESERVE * this.vehicle.knotSpacingM) {
      // Freezing a point also shapes the next spans, which is why they had to be sound too.
      const marginM = greater(this.span.marginM, this.vehicle.tightMarginM);
      this.check.begin(this.span, window.firstSegmentOf(0), window.lastSegmentOf(0), marginM);
      this.stage = Stage.Check;
    } else {
      this.retry();
    }
  }

  private checkSpan(): void {
    const verdict = this.check.advance(this.span);
    if (verdict == Verdict.Failed) this.retry();
    if (verdict != Verdict.Passed) return;
    const span = this.span;
    const ends = this.gaussNewton.ends;
    if (span.lapLine >= 0) this.hasClosedLap = ends.closesLap(span);
    if (span.lapLine >= 0 && this.hasClosedLap && this.route.lapCheckpoint > 0) {
      this.beginLapAgain();
      return;
    }
    if (this.isAtLapLine) this.cut(span.lapLine, 1);
    this.isAtLapLine = false;
    this.publish();
    this.slide();
  }

  /** Every lap is then the one that was proven. The line is marked in the span that follows. */
  private beginLapAgain(): void {
    const route = this.route;
    this.cut(0, this.span.lapLine);
    this.span.lapLine = -1;
    this.publish();
    this.restore(route.lapCheckpoint, this.gaussNewton.ends.start.stationMm / route.lengthMm);
    this.isAtLapLine = true;
    this.stage = Stage.Prepare;
  }

  private cut(from: f32, to: f32): void {
    const span = this.span;
    span.from = greater(from, 0);
    span.to = to;
    span.lengthM = span.lengthBetween(span.from, to);
  }

  private publish(): void {
    if (!this.hasPublished && this.endsBefore(this.pathStartMm)) return;
    this.span.sequence = this.path.nextSequence;
    this.path.append(this.span);
    this.hasPublished = true;
  }

  /** Whether the window's first span does. Its last control point lies a spacing beyond its end. */
  private endsBefore(stationMm: i32): bool {
    return this.gaussNewton.window.point(3).stationMm - metresToMm(this.vehicle.knotSpacingM) - stationMm < 0;
  }

  private slide(): void {
    this.stage = Stage.Prepare;
    this.attempts = 0;
    this.gaussNewton.ends.pass(0, this.span);
    this.gaussNewton.window.slide(1);
    if (this.gaussNewton.window.point(0).stationMm - this.regrownAtMm >= 0) this.regrowths = 0;
    this.conclude();
  }

  private retry(): void {
    const window = this.gaussNewton.window;
    this.stage = Stage.Prepare;
    // Without a stall, the rows have found something, such as a notch in a kerb, too late for the span to move.
    if (this.stalls == 0 && this.attempts >= ATTEMPTS_BEFORE_EASING) window.easeMarginAround(0, EASING);
    if (++this.attempts == ATTEMPTS_BEFORE_REGROWTH) this.cutBack(this.gaussNewton.step.worstSpan);
    if (this.attempts >= MAX_ATTEMPTS)
      this.block(window.point(this.stalls > 0 ? this.gaussNewton.step.tightestSpan + 1 : 2).stationMm);
  }

  private block(stationMm: i32): void {
    this.state = PlannerState.Blocked;
    this.blockedAtMm = stationMm;
  }
}
