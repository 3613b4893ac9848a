import { clamp, clampMagnitude, greater, HUGE, lesser } from "../../base/math/scalar";
import { metresToMm } from "../../base/math/units";
import { CurvePoint } from "../../base/spline/cubic";
import { Vehicle } from "../../image/vehicle";
import { GaussNewton } from "../corridor/gauss-newton";
import { RESERVE, TRUST_LIMIT } from "../corridor/step-problem";
import { AIM_SPACINGS, FROZEN } from "../corridor/window";
import { PathCheck } from "../path/check";
import { Passing } from "./passing";
import { GraphSearch } from "./search";
import { ObstacleSnapshot } from "./snapshot";

const MAX_STEPS: i32 = 16;
const LEAST_STEPS: i32 = 2;
/** After this many steps, a sound path is good enough even if it is still moving. */
const PATIENT_STEPS: i32 = 5;
/** In knot spacings: the moves of a converged step. */
const CONVERGED: f32 = 0.02;
/** A step may be this share of the radius of the road's sharpest bend. */
const LINEAR_SHARE: f32 = 0.08;
/** The rows for a zone, in the units of the lane's `Stretch`. */
const ZONE_WORK: i32 = 100;
const POINTS_PER_SLICE: i32 = 6;
/** In knot spacings: a vehicle inside its margin is asked to win back this much of it in each span. */
const RECOVERY: f32 = 0.01;
export const LEAST_MARGIN_M: f32 = 0.02;
/** The share of the lock that the wheels may start with. */
const START_SHARE: f32 = 0.9;

/** Against the energy: how firmly the path is drawn to the way's offset where it stops, and where the route ends. */
const STOP_WEIGHT: f32 = 3;
const FINISH_WEIGHT: f32 = 0.05;

export enum Smoothing {
  Working,
  Sound,
  Failed,
}

enum Stage {
  Seed,
  Prepare,
  Step,
}

/** Where a detour begins. Its x and y count from the Frenet frame's origin. */
@final
@unmanaged
export class Anchor {
  readonly at: CurvePoint = new CurvePoint();
  alongM: f32 = 0;
  /** Whether it is the vehicle itself, and not a point of the path in force. */
  isPose: bool = false;
  /** Whether its curvature is the detour's to choose. */
  mayTurnWheels: bool = false;
  /** What it keeps from the lane's edges and the obstacles. */
  marginM: f32 = 0;
}

/** Takes the place of the paper's spline: the corridor QP, started from the graph's way and held to its sides. */
@final
@unmanaged
export class Smoother {
  /** How far along the road it failed. */
  failedM: f32 = 0;
  /** Where the way ends behind something, or `HUGE`. */
  stopM: f32 = HUGE;
  readonly passing: Passing;
  private stage: Stage = Stage.Seed;
  private spans: i32 = 0;
  private steps: i32 = 0;
  private endOffsetM: f32 = 0;
  private movedM: f32 = 0;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly snapshot: ObstacleSnapshot,
    private readonly search: GraphSearch,
    private readonly gaussNewton: GaussNewton,
    private readonly check: PathCheck,
    private readonly anchor: Anchor,
  ) {
    this.passing = new Passing(vehicle, snapshot, gaussNewton);
  }

  /** Call with the search's way found. An `endOffsetM` of NaN leaves the far end to find the middle of the lane. */
  begin(spans: i32, stopM: f32, endOffsetM: f32): void {
    const snapshot = this.snapshot;
    const frenet = snapshot.frenet;
    const anchor = this.anchor;
    const window = this.gaussNewton.window;
    this.spans = spans;
    this.stopM = stopM;
    this.endOffsetM = endOffsetM;
    this.steps = 0;
    this.stage = Stage.Seed;
    for (let i = 0; i < snapshot.count; i++) {
      const zone = snapshot.zone(i);
      const isPassed = zone.isInRoad && zone.fromM < stopM + this.vehicle.noseM + this.vehicle.marginM;
      zone.side = !isPassed ? 0 : this.search.offsetAt(zone.middleAlongM) > zone.middleOffsetM ? 1 : -1;
    }
    window.restartFrom(anchor.at, frenet.stationMm + metresToMm(anchor.alongM), frenet.originX, frenet.originY);
    this.gaussNewton.ends.resume(window.point(1).stationMm, endOffsetM);
    if (!anchor.isPose) return;
    const laneM = this.check.roomAt(anchor.at, window.lane.first, window.lastSegmentOf(-1));
    anchor.marginM = lesser(anchor.marginM, laneM);
  }

  advance(): Smoothing {
    if (this.stage == Stage.Step) return this.step();
    if (this.stage == Stage.Seed) this.seed();
    else if (this.gaussNewton.window.spans < 1) return this.fail(-1);
    else this.prepare();
    return Smoothing.Working;
  }

  /** The parameter of a span at which the way stops, or above 1 if it goes on. */
  stopIn(span: i32): f32 {
    return this.parameterOf(span, this.stopM);
  }

  private parameterOf(span: i32, alongM: f32): f32 {
    const fromM = this.passing.alongOf(span);
    return (alongM - fromM) / greater(this.passing.alongOf(span + 1) - fromM, 1e-3);
  }

  private seed(): void {
    const window = this.gaussNewton.window;
    const spacingM = this.vehicle.knotSpacingM;
    const anchor = this.anchor;
    for (let i = 0; i < POINTS_PER_SLICE && this.stage == Stage.Seed; i++) {
      const before = window.count;
      const lastM = this.passing.alongOf(before - 2);
      if (window.spans < this.spans && lastM < this.stopM + 3 * spacingM)
        window.grow(this.search.offsetAt(lastM + AIM_SPACINGS * spacingM));
      if (window.count == before) this.stage = Stage.Prepare;
    }
    for (let i = 0; i < window.count; i++) {
      const span = i - FROZEN;
      const gainM: f32 = anchor.isPose ? RECOVERY * spacingM * <f32>(max(span, 0) - 1) : span < 2 ? 0 : HUGE;
      window.point(i).marginM = lesser(greater(anchor.marginM + gainM, LEAST_MARGIN_M), this.vehicle.marginM);
    }
  }

  private prepare(): void {
    const gaussNewton = this.gaussNewton;
    const window = gaussNewton.window;
    const model = gaussNewton.model;
    if (this.anchor.mayTurnWheels && this.steps > 0) {
      // The wheels are set halfway to what the first span ends with, so that the bend is not put off by a span.
      const at = this.anchor.at;
      model.select(0);
      model.moveTo(1);
      at.curvature = clampMagnitude((at.curvature + model.at.curvature) / 2, START_SHARE * this.vehicle.maxCurvature);
      window.freezeAt(at);
    }
    for (let i = 0; i < this.snapshot.count; i++) this.snapshot.zone(i).shapesPath = false;
    window.settle();
    gaussNewton.begin(this.trust);
    this.stage = Stage.Step;
  }

  private step(): Smoothing {
    const gaussNewton = this.gaussNewton;
    const step = gaussNewton.step;
    const spacingM = this.vehicle.knotSpacingM;
    if (!gaussNewton.isLinearised) {
      while (!gaussNewton.endsSlice(ZONE_WORK * this.linearise()));
      return Smoothing.Working;
    }
    const isCalm = this.steps >= PATIENT_STEPS || (this.steps >= LEAST_STEPS && this.movedM < CONVERGED * spacingM);
    if (isCalm && step.worstNearM < RESERVE * spacingM) return Smoothing.Sound;
    if (this.steps == MAX_STEPS) return this.fail(step.worstSpan);
    if (!gaussNewton.solve()) return Smoothing.Working;
    if (!gaussNewton.hasMoved) return this.fail(step.worstSpan);
    this.steps++;
    this.movedM = step.solver.x.maxMagnitude(gaussNewton.window.spans);
    this.stage = Stage.Prepare;
    if (this.steps >= LEAST_STEPS && !this.anchor.mayTurnWheels && this.hasSettled) return Smoothing.Sound;
    const isStuck =
      step.isStalled &&
      step.worstNearM >= RESERVE * spacingM &&
      !gaussNewton.window.easeMarginAround(step.tightestSpan, 1);
    return isStuck ? this.fail(step.tightestSpan) : Smoothing.Working;
  }

  /** A step that is this small and mends all that was wrong needs no second look before the check. */
  private get hasSettled(): bool {
    const step = this.gaussNewton.step;
    const convergedM = CONVERGED * this.vehicle.knotSpacingM;
    const leftM = step.unmendedShare * step.worstNearM;
    return (
      this.movedM < convergedM && step.worstNearM < convergedM / 2 && leftM < (RESERVE * this.vehicle.knotSpacingM) / 4
    );
  }

  /** Where the road bends little, the linearisation holds for longer steps. */
  private get trust(): f32 {
    const frenet = this.snapshot.frenet;
    const spacingM = this.vehicle.knotSpacingM;
    if (this.anchor.mayTurnWheels) return TRUST_LIMIT;
    return clamp(LINEAR_SHARE / (frenet.sharpestBend * spacingM + 1e-6), TRUST_LIMIT, 2 * TRUST_LIMIT);
  }

  /** The next span. Returns how many zones were near it. */
  private linearise(): i32 {
    const gaussNewton = this.gaussNewton;
    const span = gaussNewton.addSpan();
    if (span < 0) return 0;
    const stop = this.stopIn(span);
    const zones = stop > 0 ? this.passing.addRows() : 0;
    if (stop > 0 && stop <= 1) this.passing.addEnd(stop, this.endOffsetM, STOP_WEIGHT);
    const finish = this.parameterOf(span, this.snapshot.frenet.toFinishM);
    if (finish > 0 && finish <= 1 && stop > 1 && !isNaN(this.endOffsetM))
      this.passing.addEnd(finish, this.endOffsetM, FINISH_WEIGHT);
    return zones;
  }

  private fail(span: i32): Smoothing {
    this.failedM = this.passing.alongOf(span);
    return Smoothing.Failed;
  }
}
