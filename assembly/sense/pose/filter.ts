import { Pose } from "../../base/geometry/pose";
import { Kalman } from "../../base/math/kalman";
import { clamp, clampMagnitude, isNumber, lesser, square } from "../../base/math/scalar";
import { cos, sin, wrapAngle } from "../../base/math/trig";
import { gridToMetres, metresToGrid, usToSeconds } from "../../base/math/units";
import { Vehicle } from "../../image/vehicle";
import { AdaptiveNoise } from "./adaptive-noise";
import { Deviations } from "./deviations";
import { History, Travel } from "./history";
import { Of } from "./states";

// Standard deviations at the start.
const ZERO_RAD: f32 = 0.025;
const GAIN: f32 = 0.08;
const ASYMMETRY: f32 = 0.15;
/** As shares of the front and the rear tyres' compliance; the second doubles on soil. */
const UNDERSTEER: f32 = 0.25;
const REAR_COMPLIANCE: f32 = 0.3;
const PLAY_RAD: f32 = 0.006;
/** On a field's slope. The faster a vehicle is than `FIELD_MPS`, the less of that it can expect. */
const PUSH_MPS2: f32 = 1.5;
const ROAD_SHARE: f32 = 0.05;
const FIELD_MPS: f32 = 5;
const VELOCITY_LAG_S: f32 = 0.15;

// Process noise, as variance gained per metre, second or radian. The first three grow while the model is distrusted.
const POSITION_NOISE_PER_M: f32 = 3e-6;
const HEADING_NOISE_PER_M: f32 = 1e-7;
const DISTURBANCE_NOISE_PER_M: f32 = 5e-9;
const DISTURBANCE_NOISE_PER_RAD: f32 = 3e-6;
const ALONG_NOISE_PER_M: f32 = 2e-5;
const ZERO_NOISE_PER_M: f32 = 2e-9;
const GAIN_NOISE_PER_RAD: f32 = 8e-4;
const LAG_NOISE_PER_RAD: f32 = 1e-5;
const PLAY_NOISE_PER_M: f32 = 1e-8;
const PUSH_NOISE_PER_M: f32 = 2e-4;
const SLIP_NOISE_PER_M: f32 = 1e-6;
const JERK_NOISE_PER_S: f32 = 2;
const GYRO_NOISE_PER_S: f32 = 1e-6;
const GYRO_BIAS_NOISE_PER_S: f32 = 1e-8;
/** Without a steering angle, the disturbance has to stand in for all of the turning. */
const BLIND_NOISE_PER_M: f32 = 1.5e-4;

// What the states that fade do so over.
const ACCEL_LIFE_S: f32 = 2;
const WANDER_LIFE_S: f32 = 30;
const SWAY_LIFE_S: f32 = 0.6;
const SWAY_LIFE_M: f32 = 1.8;
const DISTURBANCE_LIFE_M: f32 = 10;

// How far the learnt states may go.
const MAX_ZERO_RAD: f32 = 0.15;
const MAX_GAIN: f32 = 0.35;
const MAX_ASYMMETRY: f32 = 0.5;
const MAX_PLAY_RAD: f32 = 0.06;
const MAX_PUSH_MPS2: f32 = 6;
const MAX_SLIP: f32 = 0.25;
const MAX_LAG_S: f32 = 1;

/** An error along the path matters far less to steering than one across it. */
const ALONG_WEIGHT: f32 = 0.1;
const MOVING_MPS: f32 = 0.1;

/**
 * An extended Kalman filter for the rear axle's pose: its states, and how they move on. It lives at the time of the
 * latest measurement, in the past, and the history carries it forward to now. measurements.ts corrects it.
 */
@final
@unmanaged
export class PoseFilter {
  readonly kalman: Kalman;
  readonly noise: AdaptiveNoise = new AdaptiveNoise();
  readonly deviations: Deviations;
  /** The motion that led up to the filter's time. */
  readonly travel: Travel = new Travel();
  /** At the filter's time. */
  readonly pose: Pose = new Pose();
  timeUs: i32 = 0;
  cosine: f32 = 0;
  sine: f32 = 0;
  knowsSteering: bool = false;
  /** Set by each measurement, which makes the estimate step. */
  wasCorrected: bool = false;
  /** The steady variance of the receiver's wander, on each axis. */
  wanderVariance: f32 = 0;
  /** The length of a prediction that has yet to be finished, or 0. */
  private unfinishedS: f32 = 0;
  private readonly ahead: Travel = new Travel();
  private direction: f32 = 1;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly history: History,
  ) {
    const kalman = new Kalman(Of.Count);
    this.kalman = kalman;
    this.deviations = new Deviations(vehicle, kalman.state);
  }

  get speedMps(): f32 {
    return this.kalman.state[Of.Speed];
  }

  get isPredicting(): bool {
    return this.unfinishedS > 0;
  }

  get headingErrorRad(): f32 {
    return sqrt<f32>(this.kalman.variance(Of.Heading));
  }

  get isSound(): bool {
    // A correction that is no number spoils every state, so a few stand for all.
    return isNumber(this.pose.x + this.speedMps + this.headingErrorRad + this.kalman.variance(Of.Left));
  }

  /** From 1 for a vehicle that works in fields, to next to nothing for one that needs a road. */
  private get fieldShare(): f32 {
    return clamp(1 - 2 * (this.vehicle.topSpeedMps / FIELD_MPS - 1), ROAD_SHARE, 1);
  }

  /** Forgets all that was learnt. The position is then for a fix to set. */
  start(timeUs: i32, headingRad: f32, headingErrorRad: f32, speedMps: f32, playRad: f32): void {
    const kalman = this.kalman;
    this.timeUs = timeUs;
    this.pose.headingRad = headingRad;
    this.pose.x = 0;
    this.pose.y = 0;
    this.unfinishedS = 0;
    kalman.clear();
    kalman.addNoise(Of.Heading, square(headingErrorRad));
    kalman.addNoise(Of.Speed, 0.25);
    kalman.addNoise(Of.Accel, 2);
    kalman.addNoise(Of.Zero, square(ZERO_RAD));
    kalman.addNoise(Of.Gain, square(GAIN));
    kalman.addNoise(Of.Asymmetry, square(ASYMMETRY));
    kalman.addNoise(Of.Understeer, square(UNDERSTEER * this.vehicle.frontCompliance));
    kalman.addNoise(Of.RearCompliance, square(REAR_COMPLIANCE * (1 + this.fieldShare) * this.vehicle.rearCompliance));
    kalman.addNoise(Of.Play, square(PLAY_RAD));
    kalman.addNoise(Of.PushAhead, square(this.fieldShare * PUSH_MPS2));
    kalman.addNoise(Of.PushLeft, square(this.fieldShare * PUSH_MPS2));
    kalman.addNoise(Of.VelocityLag, square(VELOCITY_LAG_S));
    kalman.state[Of.Speed] = speedMps;
    kalman.state[Of.Play] = playRad;
    this.noise.reset();
    this.settle();
    this.travelTo(timeUs, this.travel);
  }

  /**
   * The disturbance has stood in for all of the turning, which the steering angle explains from now on. The history
   * lacks that angle until now, so the heading takes the turn since the filter's time.
   */
  regainSteering(nowUs: i32): void {
    const kalman = this.kalman;
    const turnRad = kalman.state[Of.Disturbance] * this.speedMps * usToSeconds(nowUs - this.timeUs);
    kalman.state[Of.Heading] = turnRad;
    kalman.addNoise(Of.Heading, square(turnRad / 2));
    kalman.reset(Of.Disturbance, 0, 0);
    this.knowsSteering = true;
    this.settle();
  }

  /** Moves on to a later time. That is too much for one tick, so `finishPrediction` must follow before any measurement. */
  predict(timeUs: i32): void {
    const state = this.kalman.state;
    const pose = this.pose;
    const seconds = usToSeconds(timeUs - this.timeUs);
    const travel = this.travelTo(timeUs, this.travel);
    this.timeUs = timeUs;
    this.propagate(travel, seconds);
    this.unfinishedS = seconds;
    pose.x += travel.forwardM * this.cosine - travel.leftM * this.sine;
    pose.y += travel.forwardM * this.sine + travel.leftM * this.cosine;
    pose.headingRad += travel.turnRad;
    state[Of.Speed] = travel.speedMps;
    state[Of.Accel] = travel.accelMps2 * (1 - lesser(seconds / ACCEL_LIFE_S, 1));
    state[Of.GyroOffset] += state[Of.GyroBias] * seconds;
    this.noise.elapse(seconds);
    this.settle();
  }

  /** Turns the covariance with the vehicle, and adds the noise. */
  finishPrediction(): void {
    const kalman = this.kalman;
    const travel = this.travel;
    const seconds = this.unfinishedS;
    const cosine = cos(travel.turnRad);
    const sine = sin(travel.turnRad);
    this.unfinishedS = 0;
    kalman.turn(Of.Ahead, cosine, sine);
    kalman.turn(Of.PushAhead, cosine, sine);
    kalman.turn(Of.WanderAhead, cosine, sine);
    this.addNoise(abs(travel.distanceM) + 0.1 * seconds, abs(travel.turnRad), seconds);
    this.deviations.set(this.speedMps, this.direction, this.knowsSteering);
  }

  /** Carries the pose forward to a time. Returns its variance across the path there. */
  poseAt(timeUs: i32, out: Pose): f32 {
    const kalman = this.kalman;
    const pose = this.pose;
    const travel = this.travelTo(timeUs, this.ahead);
    out.originX = pose.originX;
    out.originY = pose.originY;
    out.x = pose.x + travel.forwardM * this.cosine - travel.leftM * this.sine;
    out.y = pose.y + travel.forwardM * this.sine + travel.leftM * this.cosine;
    out.headingRad = wrapAngle(pose.headingRad + travel.turnRad);
    out.speedMps = travel.speedMps;
    const swing: f32 = 2 * kalman.covariance(Of.Heading, Of.Left) + travel.distanceM * kalman.variance(Of.Heading);
    return abs(kalman.variance(Of.Left) + travel.distanceM * swing + square(ALONG_WEIGHT) * kalman.variance(Of.Ahead));
  }

  /** After a change of state: folds the corrections into the pose, keeps its origin under it, and each state in its range. */
  settle(): void {
    const state = this.kalman.state;
    const pose = this.pose;
    pose.x += state[Of.Ahead] * this.cosine - state[Of.Left] * this.sine;
    pose.y += state[Of.Ahead] * this.sine + state[Of.Left] * this.cosine;
    pose.headingRad = wrapAngle(pose.headingRad + state[Of.Heading]);
    state.clear(Of.Speed);
    const rearCompliance = this.vehicle.rearCompliance;
    const shiftX = metresToGrid(pose.x);
    const shiftY = metresToGrid(pose.y);
    pose.originX += shiftX;
    pose.originY += shiftY;
    pose.x -= gridToMetres(shiftX);
    pose.y -= gridToMetres(shiftY);
    this.cosine = cos(pose.headingRad);
    this.sine = sin(pose.headingRad);
    state[Of.Zero] = clampMagnitude(state[Of.Zero], MAX_ZERO_RAD);
    state[Of.Gain] = clampMagnitude(state[Of.Gain], MAX_GAIN);
    state[Of.Asymmetry] = clampMagnitude(state[Of.Asymmetry], MAX_ASYMMETRY);
    state[Of.RearCompliance] = clamp(state[Of.RearCompliance], -0.8 * rearCompliance, 3 * rearCompliance);
    state[Of.Play] = clamp(state[Of.Play], 0, MAX_PLAY_RAD);
    state[Of.Disturbance] = clampMagnitude(state[Of.Disturbance], 1.5 * this.vehicle.maxCurvature);
    state[Of.Slip] = clampMagnitude(state[Of.Slip], MAX_SLIP);
    state[Of.PushLeft] = clampMagnitude(state[Of.PushLeft], MAX_PUSH_MPS2);
    state[Of.VelocityLag] = clamp(state[Of.VelocityLag], 0, MAX_LAG_S);
    // Braking ends with the stop. Carried on, it would look like rolling back.
    if (state[Of.Speed] * this.direction < 0) state[Of.Accel] = 0;
    if (abs(state[Of.Speed]) > MOVING_MPS) this.direction = state[Of.Speed] < 0 ? -1 : 1;
    this.deviations.set(state[Of.Speed], this.direction, this.knowsSteering);
  }

  /** The covariance follows the motion's Jacobian a state at a time. */
  private propagate(travel: Travel, seconds: f32): void {
    const kalman = this.kalman;
    const distanceM = travel.distanceM;
    const row = kalman.blank();
    row[Of.Heading] = -travel.leftM;
    row[Of.Speed] = seconds;
    row[Of.Accel] = square(seconds) / 2;
    kalman.shear(Of.Ahead);
    kalman.blank()[Of.Heading] = travel.forwardM;
    this.deviations.differentiate(row, square(distanceM) / 2, distanceM, travel.meanCurvature, travel.meanPlaySide);
    kalman.shear(Of.Left);
    kalman.blank()[Of.Speed] = travel.meanCurvature * seconds;
    this.deviations.differentiate(row, distanceM, 0, travel.meanCurvature, travel.meanPlaySide);
    kalman.shear(Of.Heading);
    kalman.blank()[Of.Accel] = seconds;
    kalman.shear(Of.Speed);
    if (kalman.variance(Of.GyroBias) > 0) {
      kalman.blank()[Of.GyroBias] = seconds;
      kalman.shear(Of.GyroOffset);
      kalman.addNoise(Of.GyroOffset, GYRO_NOISE_PER_S * seconds);
      kalman.addNoise(Of.GyroBias, GYRO_BIAS_NOISE_PER_S * seconds);
    }
  }

  private addNoise(distanceM: f32, turnRad: f32, seconds: f32): void {
    const kalman = this.kalman;
    const doubtedM = distanceM * this.noise.distrust;
    const pushNoise = PUSH_NOISE_PER_M * doubtedM * square(this.fieldShare);
    kalman.addNoise(Of.Ahead, ALONG_NOISE_PER_M * distanceM);
    kalman.addNoise(Of.Left, POSITION_NOISE_PER_M * doubtedM);
    kalman.addNoise(Of.Heading, HEADING_NOISE_PER_M * doubtedM);
    kalman.addNoise(Of.Speed, (JERK_NOISE_PER_S * seconds * seconds * seconds) / 3);
    kalman.addNoise(Of.Accel, JERK_NOISE_PER_S * seconds);
    kalman.addNoise(Of.Zero, ZERO_NOISE_PER_M * distanceM);
    kalman.addNoise(Of.Gain, GAIN_NOISE_PER_RAD * turnRad);
    kalman.addNoise(Of.Asymmetry, GAIN_NOISE_PER_RAD * turnRad);
    kalman.addNoise(Of.Play, PLAY_NOISE_PER_M * distanceM);
    kalman.addNoise(Of.VelocityLag, LAG_NOISE_PER_RAD * turnRad * this.noise.distrust);
    kalman.addNoise(Of.PushAhead, pushNoise);
    kalman.addNoise(Of.PushLeft, pushNoise);
    if (kalman.variance(Of.Slip) > 0) kalman.addNoise(Of.Slip, SLIP_NOISE_PER_M * distanceM);
    kalman.fade(Of.WanderAhead, keptOf(seconds / WANDER_LIFE_S), this.wanderVariance);
    kalman.fade(Of.WanderLeft, keptOf(seconds / WANDER_LIFE_S), this.wanderVariance);
    kalman.fade(Of.Sway, keptOf(lesser(seconds / SWAY_LIFE_S, distanceM / SWAY_LIFE_M)), this.noise.swayVariance);
    if (this.knowsSteering) kalman.fade(Of.Disturbance, keptOf(distanceM / DISTURBANCE_LIFE_M), 0);
    kalman.addNoise(
      Of.Disturbance,
      this.knowsSteering
        ? DISTURBANCE_NOISE_PER_M * doubtedM + DISTURBANCE_NOISE_PER_RAD * turnRad
        : BLIND_NOISE_PER_M * distanceM,
    );
  }

  private travelTo(timeUs: i32, travel: Travel): Travel {
    const state = this.kalman.state;
    travel.speedMps = state[Of.Speed];
    travel.accelMps2 = state[Of.Accel];
    this.history.integrate(this.timeUs, timeUs, this.deviations, travel);
    return travel;
  }
}

/** About exp(-x). */
function keptOf(x: f32): f32 {
  return 1 / (1 + x + square(x) / 2);
}
