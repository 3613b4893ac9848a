import { greater, HUGE, lesser, square } from "../../base/math/scalar";
import { metresToMm } from "../../base/math/units";
import { Records } from "../../base/memory/records";
import { CurvePoint } from "../../base/spline/cubic";
import { Vehicle } from "../../image/vehicle";
import { Lane } from "./lane";
import { LaneClearance } from "./lane-clearance";
import { Span } from "./span";

/** A span is taken in so many intervals. Where an interval's ends prove nothing, poses within it are looked at. */
const INTERVALS: i32 = 4;
/** Those are 16 cm apart for a car with its body, and 3 cm for a point. */
const BODY_POSES: i32 = 8;
const POINT_POSES: i32 = 40;
/** Below this share of the limits at the ends of all intervals, and with its pace as even as this, a cubic hides no bend. */
const MILD_SHARE: f32 = 0.7;
const EVEN_PACE: f32 = 0.05;
/** On top of the bend at those ends, for what lies between. */
const BEND_SHARE: f32 = 1.25;
/** In the units of `Stretch`. */
const SLICE_WORK: i32 = 500;
const POSE_WORK: i32 = 4;
/** The share of the steering rate and of the jerk that following the path may use. The rest is for corrections. */
const RATE_SHARE: f32 = 0.65;
const NEWTON_STEPS: i32 = 8;
/** Where margin has been given up, going slower makes up for it in accuracy. */
const TIGHT_SPEED_SHARE: f32 = 0.7;

/** A taught path's cubics overshoot the curvature of its arcs by half of this. */
const TAUGHT_CURVATURE: f32 = 1.01;
/** Its curvature may change this much faster than a planned path's, at a speed that is as much lower. */
const TAUGHT_RATE: f32 = 2;
/** A taught path that reverses is a manoeuvre, whose steering need only keep up with this speed. */
const MANEUVER_MPS: f32 = 0.3;
/** Beyond this share of the lock, a manoeuvre has none left for understeer, and so goes no faster than this. */
const NEAR_LOCK: f32 = 0.9;
const NEAR_LOCK_MPS: f32 = 1;

/** The room beside a pass. */
const OPEN_M: f32 = 60;

export enum Verdict {
  Pending,
  Passed,
  Failed,
}

/**
 * The gate that every span passes before it is published, whichever planner made it. It knows the lane and the
 * vehicle, and nothing of how the span came about. Every test is written so that a NaN fails it.
 */
@final
@unmanaged
export class PathCheck {
  private readonly clearance: LaneClearance;
  /** The ends of the intervals, and a pose within one. */
  private readonly ends: Records<CurvePoint> = new Records<CurvePoint>(INTERVALS + 1);
  private readonly pose: CurvePoint = new CurvePoint();
  /** The one in hand, or -1 before the survey. */
  private interval: i32 = 0;
  private isMild: bool = false;
  /** Over an interval: how far a point of the body can go, and how far it can bow out from a straight line. */
  private trackM: f32 = 0;
  private bowM: f32 = 0;
  /** The next pose within the interval, or 0 if its ends come first. */
  private nextPose: i32 = 0;
  private peakRate: f32 = 0;
  private maxCurvature: f32 = 0;
  private maxRate: f32 = 0;
  private isManeuver: bool = false;
  private hasLane: bool = true;

  constructor(
    private readonly vehicle: Vehicle,
    lane: Lane,
  ) {
    this.clearance = new LaneClearance(vehicle, lane);
  }

  /** Starts on a span in the lane's frame, which is to keep a margin in a stretch of the lane. */
  begin(span: Span, firstSegment: i32, lastSegment: i32, marginM: f32): void {
    this.reset(span, true);
    this.clearance.begin(firstSegment, lastSegment, marginM);
  }

  /** Starts on a span of a pass, which has no lane. Only its bends are checked. */
  beginInTheOpen(span: Span): void {
    this.reset(span, false);
    this.allowForTaught(false);
  }

  private reset(span: Span, hasLane: bool): void {
    this.hasLane = hasLane;
    this.interval = -1;
    this.nextPose = 0;
    this.peakRate = 0;
    this.maxCurvature = this.vehicle.maxCurvature;
    this.maxRate = this.vehicle.maxCurvatureRate;
    this.isManeuver = false;
    span.peakCurvature = 0;
  }

  /** Call after `begin` for a span of a taught path. */
  allowForTaught(isManeuver: bool): void {
    const vehicle = this.vehicle;
    this.isManeuver = isManeuver;
    this.maxCurvature *= TAUGHT_CURVATURE;
    const creepingRate = vehicle.steerRateRadps / (vehicle.wheelbaseM * MANEUVER_MPS);
    this.maxRate = TAUGHT_CURVATURE * greater(TAUGHT_RATE * this.maxRate, isManeuver ? creepingRate : 0);
  }

  /** Checks the next part of it. A span that passes has its length, bend, room and speed filled in. */
  advance(span: Span): Verdict {
    const stretch = this.clearance.stretch;
    const poses = this.vehicle.wholeBody ? BODY_POSES : POINT_POSES;
    stretch.work = 0;
    if (this.interval < 0 && !this.survey(span)) return Verdict.Failed;
    for (this.interval = max(this.interval, 0); this.interval < INTERVALS; stretch.work += POSE_WORK) {
      if (stretch.work >= SLICE_WORK) return Verdict.Pending;
      if (!(this.nextPose == 0 ? this.checkEnds(poses) : this.checkWithin(span, poses))) return Verdict.Failed;
      if (this.nextPose < poses) continue;
      this.nextPose = 0;
      this.interval++;
    }
    this.fillIn(span);
    return Verdict.Passed;
  }

  /** From the body at a pose to the edges of a stretch of the lane. Not while a span is being checked. */
  roomAt(pose: CurvePoint, firstSegment: i32, lastSegment: i32): f32 {
    this.clearance.begin(firstSegment, lastSegment, 0);
    return this.clearance.roomAt(pose);
  }

  /** The bends at the ends of all intervals come first, as they bound how the body moves over the whole span. */
  private survey(span: Span): bool {
    const ends = this.ends;
    const width = (span.to - span.from) / <f32>INTERVALS;
    let paceM: f32 = 0;
    let isEven = true;
    for (let i = 0; i <= INTERVALS; i++) {
      const end = ends.at(i);
      if (!this.checkBend(span, <f32>i, end)) return false;
      if (!(abs(end.paceSlope) * width < EVEN_PACE * end.pace)) isEven = false;
      paceM = greater(paceM, end.pace);
    }
    const bend = abs(span.peakCurvature);
    const armM = this.vehicle.bodyRadiusM;
    this.isMild = isEven && bend < MILD_SHARE * this.maxCurvature && this.peakRate < MILD_SHARE * this.maxRate;
    this.trackM = paceM * width * (1 + bend * armM);
    this.bowM = isEven
      ? (BEND_SHARE * square(paceM * width) * (bend + armM * (this.peakRate + bend * bend))) / 8
      : HUGE;
    const count = <f32>INTERVALS;
    if (this.hasLane)
      this.clearance.tryWhole(ends.at(0), ends.at(INTERVALS), count * this.trackM, square(count) * this.bowM);
    return true;
  }

  private checkEnds(poses: i32): bool {
    const interval = this.interval;
    const clearance = this.clearance;
    this.nextPose = this.isMild ? poses : 1;
    if (!this.hasLane) return true;
    if (!clearance.checkEnds(this.ends.at(interval), this.ends.at(interval + 1), interval, this.trackM, this.bowM))
      return false;
    if (clearance.hasDoubts) this.nextPose = 1;
    return true;
  }

  private checkWithin(span: Span, poses: i32): bool {
    const next = this.nextPose++;
    if (!this.checkBend(span, <f32>this.interval + <f32>next / <f32>poses, this.pose)) return false;
    return !this.hasLane || this.clearance.checkDoubts(this.pose);
  }

  /** So many intervals along the span. */
  private checkBend(span: Span, intervals: f32, pose: CurvePoint): bool {
    span.evaluate(span.from + ((span.to - span.from) * intervals) / <f32>INTERVALS, pose);
    const rate = abs(span.curvatureRate(pose));
    if (abs(pose.curvature) > abs(span.peakCurvature)) span.peakCurvature = pose.curvature;
    this.peakRate = greater(this.peakRate, rate);
    return abs(pose.curvature) <= this.maxCurvature && rate <= this.maxRate;
  }

  private fillIn(span: Span): void {
    const vehicle = this.vehicle;
    span.lengthM = span.lengthBetween(span.from, span.to);
    const share: f32 = span.marginM < vehicle.marginM ? TIGHT_SPEED_SHARE : 1;
    span.speedLimitMps = lesser(span.speedLimitMps, share * this.speedLimitMps(abs(span.peakCurvature), this.peakRate));
    if (this.isManeuver && abs(span.peakCurvature) > NEAR_LOCK * vehicle.maxCurvature)
      span.speedLimitMps = lesser(span.speedLimitMps, NEAR_LOCK_MPS);
    span.leftRoomMm = <u16>min(metresToMm(this.hasLane ? this.clearance.leftM : OPEN_M), 0xffff);
    span.rightRoomMm = <u16>min(metresToMm(this.hasLane ? this.clearance.rightM : OPEN_M), 0xffff);
  }

  /** Daniel 2011, eq 3 and 28, solved for the speed; and the same for lateral jerk, which is speed^3 * rate. */
  private speedLimitMps(curvature: f32, rate: f32): f32 {
    const vehicle = this.vehicle;
    const gripMps = lesser(vehicle.topSpeedMps, sqrt<f32>(vehicle.lateralAccelMps2 / curvature));
    const steeringMps = (RATE_SHARE * vehicle.steerRateRadps) / (vehicle.effectiveWheelbaseM(gripMps) * rate);
    let speedMps = lesser(gripMps, steeringMps);
    const cube = (RATE_SHARE * vehicle.lateralJerkMps3) / rate;
    for (let i = 0; i < NEWTON_STEPS && speedMps * speedMps * speedMps > cube; i++) {
      speedMps = (2 * speedMps + cube / (speedMps * speedMps)) / 3;
    }
    return speedMps;
  }
}
