import { greater, HUGE, lesser } from "../../base/math/scalar";
import { metresToMm } from "../../base/math/units";
import { CurvePoint } from "../../base/spline/cubic";
import { Vehicle } from "../../image/vehicle";
import { Lane, Place } from "./lane";
import { Span } from "./span";

/** Poses per span: 16 cm apart for a car with its body, 3 cm for a point. */
const BODY_POSES: i32 = 32;
const POINT_POSES: i32 = 160;
const SLICES: i32 = 4;
/** Points along each side of the body from the axle to the nose. With the tail's, the outline has ten. */
const SIDE_STEPS: i32 = 3;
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
  private readonly pose: CurvePoint = new CurvePoint();
  private readonly place: Place = new Place();
  private firstSegment: i32 = 0;
  private lastSegment: i32 = 0;
  private marginM: f32 = 0;
  private nextPose: i32 = 0;
  private peakRate: f32 = 0;
  private maxCurvature: f32 = 0;
  private maxRate: f32 = 0;
  private isManeuver: bool = false;
  private hasLane: bool = true;
  private hasOverlap: bool = false;
  /** The least room of the body's left and right sides so far. */
  private leftM: f32 = 0;
  private rightM: f32 = 0;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly lane: Lane,
  ) {}

  /** Starts on a span in the lane's frame, against a stretch of the lane. It must keep its own margin, or the least. */
  begin(span: Span, firstSegment: i32, lastSegment: i32, leastMarginM: f32): void {
    this.reset(span, greater(span.marginM, leastMarginM), HUGE);
    this.firstSegment = firstSegment;
    this.lastSegment = lastSegment;
    this.hasLane = true;
    this.hasOverlap = this.lane.hasOverlap(firstSegment, lastSegment);
  }

  /** Starts on a span of a pass, which has no lane. Only its bends are checked. */
  beginInTheOpen(span: Span): void {
    this.reset(span, span.marginM, OPEN_M);
    this.hasLane = false;
    this.allowForTaught(false);
  }

  private reset(span: Span, marginM: f32, roomM: f32): void {
    this.marginM = marginM;
    this.nextPose = 0;
    this.peakRate = 0;
    this.maxCurvature = this.vehicle.maxCurvature;
    this.maxRate = this.vehicle.maxCurvatureRate;
    this.isManeuver = false;
    this.leftM = roomM;
    this.rightM = roomM;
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
    const vehicle = this.vehicle;
    const pose = this.pose;
    const poses = vehicle.wholeBody ? BODY_POSES : POINT_POSES;
    const last = min(this.nextPose + poses / SLICES, poses);
    for (; this.nextPose <= last; this.nextPose++) {
      span.evaluate(span.from + ((span.to - span.from) * <f32>this.nextPose) / <f32>poses, pose);
      const rate = abs(span.curvatureRate(pose));
      if (!(
        abs(pose.curvature) <= this.maxCurvature &&
        rate <= this.maxRate &&
        (!this.hasLane || this.roomAt(pose, this.firstSegment, this.lastSegment) >= this.marginM)
      ))
        return Verdict.Failed;
      if (abs(pose.curvature) > abs(span.peakCurvature)) span.peakCurvature = pose.curvature;
      this.peakRate = greater(this.peakRate, rate);
    }
    if (last < poses) return Verdict.Pending;
    span.lengthM = span.lengthBetween(span.from, span.to);
    const share: f32 = this.marginM < vehicle.marginM ? TIGHT_SPEED_SHARE : 1;
    span.speedLimitMps = lesser(span.speedLimitMps, share * this.speedLimitMps(abs(span.peakCurvature), this.peakRate));
    if (this.isManeuver && abs(span.peakCurvature) > NEAR_LOCK * vehicle.maxCurvature)
      span.speedLimitMps = lesser(span.speedLimitMps, NEAR_LOCK_MPS);
    const insetM: f32 = vehicle.wholeBody ? 0 : vehicle.halfWidthM;
    span.leftRoomMm = <u16>min(metresToMm(this.leftM - insetM), 0xffff);
    span.rightRoomMm = <u16>min(metresToMm(this.rightM - insetM), 0xffff);
    return Verdict.Passed;
  }

  /** From the body at a pose to the edges of a stretch of the lane. */
  roomAt(pose: CurvePoint, firstSegment: i32, lastSegment: i32): f32 {
    const vehicle = this.vehicle;
    if (!vehicle.wholeBody) return this.roomOf(pose, 0, 0, firstSegment, lastSegment) - vehicle.halfWidthM;
    let roomM = HUGE;
    for (let step = -1; step <= SIDE_STEPS; step++) {
      const aheadM = step < 0 ? -vehicle.tailM : (vehicle.noseM * <f32>step) / <f32>SIDE_STEPS;
      roomM = lesser(roomM, this.roomOf(pose, aheadM, vehicle.halfWidthM, firstSegment, lastSegment));
      roomM = lesser(roomM, this.roomOf(pose, aheadM, -vehicle.halfWidthM, firstSegment, lastSegment));
    }
    return roomM;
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

  private roomOf(pose: CurvePoint, aheadM: f32, leftM: f32, firstSegment: i32, lastSegment: i32): f32 {
    const x = pose.x + aheadM * pose.tangentX - leftM * pose.tangentY;
    const y = pose.y + aheadM * pose.tangentY + leftM * pose.tangentX;
    const place = this.place;
    this.lane.locate(x, y, firstSegment, lastSegment, place);
    if (this.hasOverlap) this.lane.preferRoomier(x, y, firstSegment, lastSegment, place);
    // On the way back of a hairpin, the lane's left is the body's right.
    const side: f32 = place.normalY * pose.tangentX < place.normalX * pose.tangentY ? -1 : 1;
    this.leftM = lesser(this.leftM, place.clearanceM(side));
    this.rightM = lesser(this.rightM, place.clearanceM(-side));
    return place.roomM;
  }
}
