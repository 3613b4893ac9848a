import { Pose } from "../../base/geometry/pose";
import { FOREVER_US, older } from "../../base/math/age";
import { isNumber } from "../../base/math/scalar";
import { tan } from "../../base/math/trig";
import { secondsToUs, usToSeconds } from "../../base/math/units";
import { FixState, Gear } from "../../boundary/status";
import { Geodesy } from "../../image/geodesy";
import { Vehicle } from "../../image/vehicle";
import { Bearing, Fix, Receiver } from "../nmea/receiver";
import { BicycleModel } from "./bicycle-model";
import { PoseFilter } from "./filter";
import { FirstHeading, MIN_COURSE_SPEED_MPS } from "./first-heading";
import { History } from "./history";

/** The filter waits this long past the receiver's latency for a late sentence, then moves on by itself in steps. */
const PATIENCE_US: i32 = 300000;
const COAST_STEP_US: i32 = 100000;
/** A fix older than this counts as missing. Receivers must send at least one a second. */
const FIX_LIFE_US: i32 = 1200000;
/** Fixes must have agreed with the motion for this long before the pose is trusted. */
const SETTLING_US: i32 = 1000000;
/** After this long without a fix that fits, and only while not steering, the fixes are believed over the filter. */
const RELOCK_US: i32 = 2000000;
const GIVE_UP_US: i32 = 10000000;
/** Refused courses or headings, less accepted ones, that show the filter's heading to be wrong. */
const MAX_DISSENT: i32 = 10;
const MAX_HEADING_ERROR_RAD: f32 = 0.05;
/** No step smaller than this is called a jump: an antenna sways as much on a rough field. */
const LEAST_JUMP_M: f32 = 0.15;
/** In gear, the filter's speed may be this far the wrong way before its heading is taken to be flipped. */
const WRONG_WAY_MPS: f32 = 0.7;
const AGAINST_GEAR_MPS: f32 = 0.05;

/** Where the vehicle is now, from fixes that are late, sparse and sometimes wrong, and from the steering angle. */
@final
@unmanaged
export class Estimator {
  /** The pose now. Until there is a heading it holds just the antenna's last position. */
  readonly pose: Pose = new Pose();
  readonly bicycle: BicycleModel;
  readonly filter: PoseFilter;
  hasPosition: bool = false;
  /** Two standard deviations across the path; infinite while the filter is not running. */
  errorM: f32 = Infinity;
  /** Since the last fix that was used. */
  fixAgeUs: i32 = FOREVER_US;
  poorFixes: i32 = 0;
  jumps: i32 = 0;

  /** Set by the caller before each tick. */
  gear: Gear = Gear.Unknown;
  isSteering: bool = false;
  knowsSteering: bool = false;

  private readonly history: History;
  private readonly firstHeading: FirstHeading;
  private isRunning: bool = false;
  private verdict: FixState = FixState.Missing;
  private verdictAgeUs: i32 = FOREVER_US;
  private agreedUs: i32 = 0;
  private dissent: i32 = 0;
  private nowUs: i32 = 0;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly receiver: Receiver,
    private readonly geodesy: Geodesy,
  ) {
    const history = new History();
    const bicycle = new BicycleModel();
    this.history = history;
    this.bicycle = bicycle;
    this.filter = new PoseFilter(vehicle, history);
    this.firstHeading = new FirstHeading(vehicle, bicycle);
  }

  get hasHeading(): bool {
    return this.isRunning && (this.isSteering || this.filter.headingErrorRad < MAX_HEADING_ERROR_RAD);
  }

  get fixState(): FixState {
    if (this.verdictAgeUs > FIX_LIFE_US) return FixState.Missing;
    return this.verdict == FixState.Used && this.agreedUs < SETTLING_US ? FixState.Settling : this.verdict;
  }

  tick(nowUs: i32, elapsedUs: i32, steerRad: f32): void {
    this.nowUs = nowUs;
    this.fixAgeUs = older(this.fixAgeUs, elapsedUs);
    this.verdictAgeUs = older(this.verdictAgeUs, elapsedUs);
    this.agreedUs = this.fixAgeUs > FIX_LIFE_US && !this.isSteering ? 0 : older(this.agreedUs, elapsedUs);
    this.bicycle.step(
      this.vehicle,
      this.knowsSteering ? tan(steerRad) : 0,
      this.pose.speedMps,
      usToSeconds(max(elapsedUs, 1000)),
    );
    this.history.record(nowUs, this.bicycle);
    if (this.isRunning && !this.isCredible()) this.stop();
    this.takeOneMeasurement();
    if (this.isRunning) this.errorM = this.filter.poseAt(nowUs, this.pose);
  }

  /** One a tick, which spreads an epoch's work over three ticks. */
  private takeOneMeasurement(): void {
    const receiver = this.receiver;
    if (receiver.fix.isNew) this.takeFix(receiver.fix);
    else if (receiver.heading.isNew) this.takeHeading(receiver.heading);
    else if (receiver.velocity.isNew) this.takeVelocity(receiver.velocity);
    else if (this.isRunning && this.lagUs() > PATIENCE_US) this.catchUp(this.filter.timeUs + COAST_STEP_US);
    else this.geodesy.review();
  }

  private takeFix(fix: Fix): void {
    const geodesy = this.geodesy;
    const timeUs = this.measuredUs(fix.arrivalUs);
    fix.isNew = false;
    this.verdictAgeUs = 0;
    if (
      !isNumber(fix.errorM) ||
      !geodesy.convert(fix.latitude, fix.longitude) ||
      fix.errorM * 2 > this.vehicle.maxPositionErrorM
    ) {
      this.verdict = FixState.Poor;
      this.poorFixes++;
    } else if (!this.isRunning) {
      this.startFrom(fix, timeUs);
    } else if (this.catchUp(timeUs) && this.filter.correctPosition(geodesy.x, geodesy.y, fix.errorM, LEAST_JUMP_M)) {
      this.useFix();
    } else if (this.fixAgeUs > RELOCK_US && !this.isSteering) {
      this.filter.moveTo(geodesy.x, geodesy.y, fix.errorM);
      this.agreedUs = 0;
      this.useFix();
    } else {
      this.verdict = FixState.Jumped;
      this.jumps++;
    }
  }

  private startFrom(fix: Fix, timeUs: i32): void {
    const first = this.firstHeading;
    const geodesy = this.geodesy;
    this.useFix();
    this.hasPosition = true;
    this.pose.originX = geodesy.x;
    this.pose.originY = geodesy.y;
    first.noteFix(timeUs, geodesy.x, geodesy.y, fix.errorM, this.gear);
    if (!first.isKnownAt(timeUs)) return;
    this.filter.start(timeUs, geodesy.x, geodesy.y, fix.errorM, first.headingRad, first.errorRad, first.speedMps);
    this.isRunning = true;
  }

  private takeVelocity(velocity: Bearing): void {
    const timeUs = this.measuredUs(velocity.arrivalUs);
    const hasCourse = velocity.degrees >= 0 && velocity.speedMps >= MIN_COURSE_SPEED_MPS;
    const courseRad = this.geodesy.toMapAngle(velocity.degrees);
    velocity.isNew = false;
    if (!this.isRunning) {
      if (hasCourse) this.firstHeading.noteCourse(timeUs, courseRad, velocity.speedMps, this.gear);
    } else if (this.catchUp(timeUs)) {
      const errorScale: f32 = this.verdict == FixState.Poor ? 3 : 1;
      if (hasCourse) this.noteAgreement(this.filter.correctVelocity(courseRad, velocity.speedMps, errorScale));
      else if (velocity.speedMps < MIN_COURSE_SPEED_MPS)
        this.filter.correctCreep(velocity.speedMps, this.creepDirection());
    }
  }

  /** The gear's, unless the vehicle is plainly rolling against it. */
  private creepDirection(): f32 {
    const direction: f32 = this.gear == Gear.Forward ? 1 : this.gear == Gear.Reverse ? -1 : 0;
    return direction * this.filter.speedMps < -AGAINST_GEAR_MPS ? 0 : direction;
  }

  private takeHeading(heading: Bearing): void {
    const timeUs = this.measuredUs(heading.arrivalUs);
    const headingRad = this.geodesy.toMapAngle(heading.degrees) - this.vehicle.headingOffsetRad;
    heading.isNew = false;
    if (!this.isRunning) this.firstHeading.noteHeading(timeUs, headingRad);
    else if (this.catchUp(timeUs)) this.noteAgreement(this.filter.correctHeading(headingRad));
  }

  /** Brings the filter to a time. Returns false if that is too far in its past. */
  private catchUp(timeUs: i32): bool {
    const aheadUs = timeUs - this.filter.timeUs;
    if (aheadUs > 0) this.filter.predict(timeUs, this.knowsSteering);
    return aheadUs > -COAST_STEP_US / 2;
  }

  private isCredible(): bool {
    const speedMps = this.filter.speedMps;
    const isWrongWay =
      this.gear == Gear.Forward ? speedMps < -WRONG_WAY_MPS : this.gear == Gear.Reverse && speedMps > WRONG_WAY_MPS;
    const isInTime = abs(this.lagUs()) < 2 * PATIENCE_US;
    return isInTime && !isWrongWay && this.dissent < MAX_DISSENT && this.fixAgeUs < GIVE_UP_US && this.filter.isSound;
  }

  private stop(): void {
    this.isRunning = false;
    this.errorM = Infinity;
    this.dissent = 0;
    this.agreedUs = 0;
    this.pose.x = 0;
    this.pose.y = 0;
    this.pose.headingRad = 0;
    this.pose.speedMps = 0;
    this.bicycle.reset();
    this.firstHeading.forget();
  }

  private useFix(): void {
    this.verdict = FixState.Used;
    this.fixAgeUs = 0;
  }

  private noteAgreement(agrees: bool): void {
    this.dissent = max(this.dissent + (agrees ? -1 : 2), 0);
  }

  private measuredUs(arrivalUs: i32): i32 {
    return this.nowUs - max(this.nowUs - arrivalUs, 0) - secondsToUs(this.vehicle.receiverLatencyS);
  }

  /** How much further behind than the receiver's latency the filter is. */
  private lagUs(): i32 {
    return this.nowUs - this.filter.timeUs - secondsToUs(this.vehicle.receiverLatencyS);
  }
}
