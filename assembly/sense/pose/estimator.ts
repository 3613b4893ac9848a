import { Pose } from "../../base/geometry/pose";
import { FOREVER_US, older } from "../../base/math/age";
import { clamp, clampMagnitude, greater, isNumber, lesser } from "../../base/math/scalar";
import { tan } from "../../base/math/trig";
import { usToSeconds } from "../../base/math/units";
import { FixState, Gear } from "../../boundary/status";
import { Calibration } from "../../image/calibration";
import { Geodesy } from "../../image/geodesy";
import { Vehicle } from "../../image/vehicle";
import { Attitude } from "../attitude/attitude";
import { AntennaTilt } from "../attitude/tilt";
import { Bearing, Fix, Receiver } from "../nmea/receiver";
import { Backlash } from "./backlash";
import { BicycleModel } from "./bicycle-model";
import { PoseFilter } from "./filter";
import { FirstHeading, MIN_COURSE_SPEED_MPS } from "./first-heading";
import { GyroCheck } from "./gyro-check";
import { History } from "./history";
import { Measurements } from "./measurements";
import { Of } from "./states";

/** The filter waits this long past the receiver's latency for a late sentence, then moves on by itself in steps. */
const PATIENCE_US: i32 = 300000;
const COAST_STEP_US: i32 = 100000;
/** An epoch's work gives way in so many busy ticks at the most. */
const MOST_DEFERRED_TICKS: i32 = 4;
/** Fixes that come more often than this leave a prediction only one tick. */
const HURRIED_US: i32 = 80000;
/** A fix waits this long for the roll of its moment. */
const ROLL_PATIENCE_US: i32 = 30000;
/** A fix older than this counts as missing. Receivers must send at least one a second. */
const FIX_LIFE_US: i32 = 1200000;
/** Fixes must have agreed with the motion for this long before the pose is trusted. */
const SETTLING_US: i32 = 1000000;
/** After this long without a fix that fits, and only while not steering, the fixes are believed over the filter. */
const RELOCK_US: i32 = 2000000;
const GIVE_UP_US: i32 = 10000000;
/** Dropped headings, less used ones, after which the two antennas get the benefit of the doubt. */
const MAX_DISSENT: i32 = 10;
/** On rough ground the first metres can teach a wrong zero. It is phased in from this distance to twice that. */
const PROVING_M: f32 = 25;
const MAX_HEADING_ERROR_RAD: f32 = 0.07;
/** In gear, the filter's speed may be this far the wrong way before its heading is taken to be flipped. */
const WRONG_WAY_MPS: f32 = 0.7;
const AGAINST_GEAR_MPS: f32 = 0.05;

/** Where the vehicle is now, from fixes that are late, sparse and sometimes wrong, and from the steering angle. */
@final
@unmanaged
export class Estimator {
  /** The pose now. Until there is a heading it holds just the antenna's last position. */
  readonly pose: Pose = new Pose();
  readonly backlash: Backlash = new Backlash();
  readonly bicycle: BicycleModel;
  readonly filter: PoseFilter;
  readonly antenna: AntennaTilt;
  hasPosition: bool = false;
  /** Whether there is a pose to steer by. */
  isRunning: bool = false;
  /** Two standard deviations across the path: in all, and added since a fix was due or roll last came. Infinite while it is not running. */
  errorM: f32 = Infinity;
  driftM: f32 = Infinity;
  /** Of the rear axle's track now, and its sideways speed over its forward speed. */
  curvature: f32 = 0;
  slip: f32 = 0;
  /** Since the last fix that was used. */
  fixAgeUs: i32 = FOREVER_US;
  poorFixes: i32 = 0;
  jumps: i32 = 0;

  /** Set by the caller before each tick. */
  gear: Gear = Gear.Unknown;
  isSteering: bool = false;
  knowsSteering: bool = false;
  /** A tractor's own, or NaN. Its wheels slip, so it is used only while fixes are overdue. */
  wheelSpeedMps: f32 = NaN;
  /** Set by the caller for a tick that has much other work. */
  isBusy: bool = false;

  private readonly history: History;
  private readonly measurements: Measurements;
  private readonly firstHeading: FirstHeading;
  private readonly gyro: GyroCheck = new GyroCheck();
  private verdict: FixState = FixState.Missing;
  private verdictAgeUs: i32 = FOREVER_US;
  private agreedUs: i32 = 0;
  private fixPeriodUs: i32 = 0;
  private waitedUs: i32 = 0;
  private fixedVariance: f32 = 0;
  private dissent: i32 = 0;
  private drivenM: f32 = 0;
  private deferredTicks: i32 = 0;
  private hasRelocked: bool = false;
  private isYawDue: bool = false;
  private isWheelSpeedDue: bool = false;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly calibration: Calibration,
    private readonly receiver: Receiver,
    private readonly attitude: Attitude,
    private readonly geodesy: Geodesy,
  ) {
    const history = new History();
    const bicycle = new BicycleModel();
    const filter = new PoseFilter(vehicle, history);
    const antenna = new AntennaTilt(vehicle, calibration, attitude);
    this.history = history;
    this.bicycle = bicycle;
    this.filter = filter;
    this.antenna = antenna;
    this.measurements = new Measurements(filter, antenna);
    this.firstHeading = new FirstHeading(vehicle, bicycle);
  }

  get hasHeading(): bool {
    const limitRad: f32 = this.isSteering ? 2 * MAX_HEADING_ERROR_RAD : MAX_HEADING_ERROR_RAD;
    return this.isRunning && this.filter.headingErrorRad < limitRad && !this.isWrongWay;
  }

  get fixState(): FixState {
    if (this.verdictAgeUs > FIX_LIFE_US) return FixState.Missing;
    return this.verdict == FixState.Used && this.agreedUs < SETTLING_US ? FixState.Settling : this.verdict;
  }

  /** Two standard deviations. */
  get speedErrorMps(): f32 {
    return this.isRunning ? 2 * sqrt<f32>(abs(this.filter.kalman.variance(Of.Speed))) : 0;
  }

  /** One of the filter's states, or 0 while it is not running. */
  learnt(state: Of): f32 {
    return this.isRunning ? this.filter.kalman.state[state] : 0;
  }

  /** The steering sensor's zero, less what is in doubt of it: for limits, which must not move with its noise. */
  get provenZeroRad(): f32 {
    const zeroRad = this.learnt(Of.Zero);
    const doubtRad: f32 = 3 * sqrt<f32>(abs(this.filter.kalman.variance(Of.Zero)));
    const share = clamp(this.drivenM / PROVING_M - 1, 0, 1);
    return this.isRunning ? share * (zeroRad - clampMagnitude(zeroRad, doubtRad)) : 0;
  }

  tick(nowUs: i32, elapsedUs: i32, steerRad: f32): void {
    const seconds = usToSeconds(max(elapsedUs, 1000));
    const filter = this.filter;
    const bicycle = this.bicycle;
    this.fixAgeUs = older(this.fixAgeUs, elapsedUs);
    this.verdictAgeUs = older(this.verdictAgeUs, elapsedUs);
    this.waitedUs = this.receiver.fix.isNew ? older(this.waitedUs, elapsedUs) : 0;
    this.agreedUs = this.fixAgeUs > FIX_LIFE_US && !this.isSteering ? 0 : older(this.agreedUs, elapsedUs);
    if (this.isRunning && this.knowsSteering && !filter.knowsSteering) filter.regainSteering(nowUs);
    filter.knowsSteering = this.knowsSteering;
    this.backlash.follow(steerRad, this.learnt(Of.Play));
    bicycle.step(this.vehicle, this.knowsSteering ? tan(this.backlash.wheelsRad) : 0, this.pose.speedMps, seconds);
    this.history.record(nowUs, bicycle, this.backlash.side);
    this.antenna.travel(this.pose.speedMps * seconds, this.curvature * this.pose.speedMps * seconds);

    const lagUs = nowUs - filter.timeUs - this.receiver.latencyUs;
    if (this.isRunning && (abs(lagUs) >= 2 * PATIENCE_US || this.fixAgeUs >= GIVE_UP_US)) this.stop();
    if (this.isRunning && !this.isSteering && this.isWrongWay) this.startOver();
    filter.wasCorrected = false;
    this.work(lagUs);
    if (this.isRunning && !filter.isSound) this.stop();
    if (!this.isRunning) return;
    this.drivenM = lesser(this.drivenM + abs(this.pose.speedMps) * seconds, 2 * PROVING_M);
    const variance = filter.poseAt(nowUs, this.pose);
    if (this.fixAgeUs <= this.fixPeriodUs) this.fixedVariance = variance;
    const tiltVariance = this.antenna.variance;
    this.errorM = 2 * sqrt<f32>(variance + tiltVariance);
    this.driftM = 2 * sqrt<f32>(greater(variance - this.fixedVariance, 0) + tiltVariance);
    this.curvature = filter.deviations.curvature(bicycle.curvature);
    this.slip = filter.deviations.slip(bicycle.rearSlip, bicycle.curvature, this.curvature);
  }

  /** A tick's share, which is small if the tick is busy. */
  private work(lagUs: i32): void {
    const receiver = this.receiver;
    const defers = (this.isBusy || receiver.wasBusy) && this.deferredTicks < MOST_DEFERRED_TICKS;
    this.isBusy = false;
    if (this.isRunning && this.filter.isPredicting) this.filter.finishPrediction();
    else if (defers) this.takeSmallStep();
    else this.takeOneStep(lagUs);
    if (this.isRunning && this.filter.isPredicting && this.fixPeriodUs < HURRIED_US) this.filter.finishPrediction();
    if (defers) this.deferredTicks++;
    else if (!receiver.fix.isNew && !receiver.velocity.isNew) this.deferredTicks = 0;
  }

  /** One a tick, which spreads an epoch's work over several. */
  private takeOneStep(lagUs: i32): void {
    const receiver = this.receiver;
    const heading = receiver.heading;
    const velocity = receiver.velocity;
    const fix = receiver.fix;
    const isWaiting = this.antenna.isDue(fix.timeUs) && this.waitedUs <= ROLL_PATIENCE_US;
    // A heading between two fixes is referred to the filter's time, rather than take the filter past the next fix.
    const isAhead = heading.timeUs - this.filter.timeUs > 2 * COAST_STEP_US;
    if (heading.isNew && !fix.isNew && !velocity.isNew) {
      if (!isAhead || this.hasReached(heading.timeUs)) this.takeHeading(heading);
    } else if (fix.isNew) {
      if (this.hasReached(fix.timeUs) && !isWaiting) this.takeFix(fix);
    } else if (velocity.isNew) {
      if (this.hasReached(velocity.timeUs)) this.takeVelocity(velocity);
    } else if (this.isRunning && this.isYawDue) {
      this.takeYaw();
    } else if (this.isRunning && lagUs > PATIENCE_US) {
      this.filter.predict(this.filter.timeUs + COAST_STEP_US);
      this.isWheelSpeedDue = true;
    } else if (this.isRunning && this.isWheelSpeedDue && isNumber(this.wheelSpeedMps)) {
      this.isWheelSpeedDue = false;
      this.measurements.wheelSpeed(this.wheelSpeedMps, usToSeconds(lagUs + this.receiver.latencyUs));
    } else {
      this.geodesy.review();
    }
  }

  /** A heading or a yaw, if the filter has reached its time. */
  private takeSmallStep(): void {
    const heading = this.receiver.heading;
    if (!this.isRunning) return;
    if (heading.isNew && heading.timeUs - this.filter.timeUs < COAST_STEP_US / 4) this.takeHeading(heading);
    else if (this.isYawDue) this.takeYaw();
  }

  /** If the filter has yet to reach a time, it is taken there. */
  private hasReached(timeUs: i32): bool {
    if (!this.isRunning || timeUs - this.filter.timeUs <= 0) return true;
    this.filter.predict(timeUs);
    return false;
  }

  private isTooOld(timeUs: i32): bool {
    return this.filter.timeUs - timeUs >= COAST_STEP_US / 2;
  }

  private takeFix(fix: Fix): void {
    const geodesy = this.geodesy;
    fix.isNew = false;
    this.fixPeriodUs = min(this.verdictAgeUs + this.verdictAgeUs / 8, FIX_LIFE_US);
    this.verdictAgeUs = 0;
    if (
      !isNumber(fix.errorM) ||
      !geodesy.convert(fix.latitude, fix.longitude) ||
      fix.errorM * 2 > this.vehicle.maxPositionErrorM
    ) {
      this.verdict = FixState.Poor;
      this.poorFixes++;
    } else if (!this.isRunning) {
      this.startFrom(fix);
    } else if (!this.isTooOld(fix.timeUs) && this.measurements.position(geodesy.x, geodesy.y, fix.errorM)) {
      this.useFix();
      if (this.agreedUs > 2 * RELOCK_US) this.hasRelocked = false;
    } else if (this.fixAgeUs > RELOCK_US && !this.isSteering) {
      this.relock(fix);
    } else {
      this.verdict = FixState.Jumped;
      this.jumps++;
    }
  }

  private startFrom(fix: Fix): void {
    const first = this.firstHeading;
    const geodesy = this.geodesy;
    this.useFix();
    this.hasPosition = true;
    this.pose.originX = geodesy.x;
    this.pose.originY = geodesy.y;
    first.noteFix(fix.timeUs, geodesy.x, geodesy.y, fix.errorM, this.gear);
    if (!first.isKnownAt(fix.timeUs)) return;
    this.filter.start(fix.timeUs, first.headingRad, first.errorRad, first.speedMps, this.calibration.playRad);
    this.measurements.moveTo(geodesy.x, geodesy.y, fix.errorM);
    this.isRunning = true;
  }

  /** Fixes that have jumped are believed. If they part from the filter again at once, its heading was wrong. */
  private relock(fix: Fix): void {
    if (this.hasRelocked) {
      this.startOver();
      return;
    }
    this.measurements.moveTo(this.geodesy.x, this.geodesy.y, fix.errorM);
    this.hasRelocked = true;
    this.agreedUs = 0;
    this.useFix();
  }

  private takeVelocity(velocity: Bearing): void {
    const hasCourse = velocity.degrees >= 0 && velocity.speedMps >= MIN_COURSE_SPEED_MPS;
    const courseRad = this.geodesy.toMapAngle(velocity.degrees);
    velocity.isNew = false;
    if (!this.isRunning) {
      if (hasCourse) this.firstHeading.noteCourse(velocity.timeUs, courseRad, velocity.speedMps, this.gear);
    } else if (!this.isTooOld(velocity.timeUs)) {
      if (hasCourse) this.measurements.velocity(courseRad, velocity.speedMps, this.verdict == FixState.Poor ? 3 : 1);
      else this.measurements.speed(velocity.speedMps, this.direction());
    }
  }

  /** The filter's, if it is plainly moving; else the gear's, unless the vehicle is rolling against it. */
  private direction(): f32 {
    const speedMps = this.filter.speedMps;
    if (abs(speedMps) > 2 * MIN_COURSE_SPEED_MPS) return speedMps < 0 ? -1 : 1;
    const direction: f32 = this.gear == Gear.Forward ? 1 : this.gear == Gear.Reverse ? -1 : 0;
    return direction * speedMps < -AGAINST_GEAR_MPS ? 0 : direction;
  }

  private takeHeading(heading: Bearing): void {
    const first = this.firstHeading;
    const headingRad = this.geodesy.toMapAngle(heading.degrees) - this.vehicle.headingOffsetRad;
    heading.isNew = false;
    if (!this.isRunning) {
      first.noteHeading(heading.timeUs, headingRad);
    } else if (this.filter.timeUs - heading.timeUs < 2 * COAST_STEP_US) {
      const turnRad = this.curvature * this.pose.speedMps * usToSeconds(this.filter.timeUs - heading.timeUs);
      this.dissent = min(
        max(this.dissent + (this.measurements.heading(headingRad + turnRad) ? -1 : 2), 0),
        MAX_DISSENT,
      );
      if (this.dissent == MAX_DISSENT && !this.isSteering && first.trustsAntennas) this.stop();
    }
  }

  private takeYaw(): void {
    const yaw = this.attitude.yaw;
    const timeUs = this.filter.timeUs;
    this.isYawDue = false;
    if (timeUs - yaw.latestUs > ROLL_PATIENCE_US / 2) return;
    const wasTrusted = this.gyro.isTrusted;
    const yawRad = yaw.at(timeUs);
    this.gyro.note(timeUs, yawRad, this.filter.pose.headingRad);
    if (this.gyro.isTrusted) this.measurements.yaw(yawRad, !wasTrusted);
  }

  private get isWrongWay(): bool {
    const speedMps = this.filter.speedMps;
    return this.gear == Gear.Forward
      ? speedMps < -WRONG_WAY_MPS
      : this.gear == Gear.Reverse && speedMps > WRONG_WAY_MPS;
  }

  /** The motion has shown the heading to be wrong, and with it whatever that came from. */
  private startOver(): void {
    this.firstHeading.trustsAntennas = !this.firstHeading.isDirect;
    this.stop();
  }

  private stop(): void {
    this.isRunning = false;
    this.hasRelocked = false;
    this.errorM = Infinity;
    this.driftM = Infinity;
    this.curvature = 0;
    this.slip = 0;
    this.dissent = 0;
    this.drivenM = 0;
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
    this.isYawDue = this.attitude.yaw.isLive;
    this.isWheelSpeedDue = false;
  }
}
