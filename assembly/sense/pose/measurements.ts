import { greater, lesser, square } from "../../base/math/scalar";
import { cos, sin, wrapAngle } from "../../base/math/trig";
import { gridToMetres, usToSeconds } from "../../base/math/units";
import { AntennaTilt } from "../attitude/tilt";
import { VELOCITY_ERROR_MPS } from "./adaptive-noise";
import { PoseFilter } from "./filter";
import { Of } from "./states";

/** In standard deviations: a measurement is weighed less beyond the first, and dropped beyond the second. */
const DOUBTED: f32 = 3;
const GATE: f32 = 5;
const DROPPED: f32 = 10;
/** No step smaller than this is called a jump: an antenna sways as much in a rut. */
const LEAST_JUMP_M: f32 = 0.2;
/** Of a fix's variance, the share that wanders slowly. */
const WANDER_SHARE: f32 = 0.55;
/** Smaller accelerations, sideways and ahead, are mostly noise, and tell nothing of the velocity's lag. */
const TELLING_MPS2: f32 = 0.2;
const TELLING_AHEAD_MPS2: f32 = 0.5;
const HEADING_ERROR_RAD: f32 = 0.007;
/** How far two antennas may at first be from the way that the axle moves. */
const SLIP_RAD: f32 = 0.03;
const WHEEL_SLIP: f32 = 0.1;
const GYRO_ERROR_RAD: f32 = 0.002;
const GYRO_BIAS_RADPS: f32 = 0.005;

/** What each sensor says of the filter's states. Each method takes a measurement for the filter's time. */
@final
@unmanaged
export class Measurements {
  /** The antenna's acceleration as the receiver's smoothing would show it, and what it was last worked out from. */
  private laggedLeftMps2: f32 = 0;
  private laggedAheadMps2: f32 = 0;
  private lastUs: i32 = 0;
  private lastSwingMps: f32 = 0;

  constructor(
    private readonly filter: PoseFilter,
    private readonly antenna: AntennaTilt,
  ) {}

  /** Believes an antenna position on the map grid outright, whatever came before. */
  moveTo(x: i32, y: i32, errorM: f32): void {
    const filter = this.filter;
    const kalman = filter.kalman;
    const antenna = this.antenna;
    antenna.placeAt(filter.timeUs);
    filter.pose.originX = x;
    filter.pose.originY = y;
    this.restartWander(errorM);
    kalman.reset(Of.Sway, 0, sqrt<f32>(filter.noise.swayVariance));
    kalman.reset(Of.Ahead, -antenna.aheadM, errorM);
    kalman.reset(Of.Left, -antenna.leftM, errorM);
    kalman.blank()[Of.Heading] = antenna.leftM;
    kalman.sensitivity[Of.WanderAhead] = -1;
    kalman.shear(Of.Ahead);
    kalman.blank()[Of.Heading] = -antenna.aheadM;
    kalman.sensitivity[Of.WanderLeft] = -1;
    kalman.sensitivity[Of.Sway] = -1;
    kalman.shear(Of.Left);
    filter.settle();
  }

  /** Takes an antenna position on the map grid. Returns false, and moves nothing, if the vehicle cannot be there. */
  position(x: i32, y: i32, errorM: f32): bool {
    const filter = this.filter;
    const kalman = filter.kalman;
    const state = kalman.state;
    const antenna = this.antenna;
    const wanderVariance = WANDER_SHARE * square(errorM);
    const noise = square(errorM) - wanderVariance;
    // A solution of another kind has an error of its own.
    if (wanderVariance > 4 * filter.wanderVariance || wanderVariance * 4 < filter.wanderVariance)
      this.restartWander(errorM);
    antenna.placeAt(filter.timeUs);
    const dx = gridToMetres(x - filter.pose.originX) - filter.pose.x;
    const dy = gridToMetres(y - filter.pose.originY) - filter.pose.y;
    const aheadM = dx * filter.cosine + dy * filter.sine - antenna.aheadM;
    const leftM = dy * filter.cosine - dx * filter.sine - antenna.leftM - state[Of.WanderLeft] - state[Of.Sway];
    const aheadNoise = noise + filter.noise.swayVariance;
    if (isJump(aheadM - state[Of.WanderAhead], this.aheadVariance() + aheadNoise, 2 * LEAST_JUMP_M)) return false;

    const row = kalman.blank();
    row[Of.Left] = 1;
    row[Of.Heading] = antenna.aheadM;
    row[Of.WanderLeft] = 1;
    row[Of.Sway] = 1;
    const predicted = kalman.prepare();
    if (isJump(leftM, predicted + noise, LEAST_JUMP_M)) return false;
    if (filter.knowsSteering) filter.noise.notePosition(leftM, state[Of.Sway], predicted, noise, antenna.isMeasured);
    this.weigh(leftM, predicted + noise);

    kalman.blank()[Of.Ahead] = 1;
    row[Of.Heading] = -antenna.leftM;
    row[Of.WanderAhead] = 1;
    kalman.update(aheadM - row.dot(state, Of.Count), kalman.prepare() + aheadNoise);
    filter.wanderVariance = wanderVariance;
    filter.settle();
    return true;
  }

  /** Takes the antenna's velocity on the map, as a vector, which needs no special case for reverse. */
  velocity(courseRad: f32, speedMps: f32, errorScale: f32): void {
    const filter = this.filter;
    const kalman = filter.kalman;
    const state = kalman.state;
    const antenna = this.antenna;
    const travel = filter.travel;
    const speed = state[Of.Speed];
    const lagS = state[Of.VelocityLag];
    const curvature = filter.deviations.curvature(travel.curvature);
    const aheadShare: f32 = 1 - curvature * antenna.leftM;
    const leftShare = filter.deviations.slip(travel.slip, travel.curvature, curvature) + curvature * antenna.aheadM;
    const angle = courseRad - filter.pose.headingRad;
    antenna.moveAt(filter.timeUs);
    this.followAcceleration(speed * (travel.slip + travel.curvature * antenna.aheadM));

    const row = kalman.blank();
    row[Of.Heading] = speed * aheadShare;
    row[Of.Speed] = leftShare;
    row[Of.VelocityLag] = abs(this.laggedLeftMps2) > TELLING_MPS2 ? -this.laggedLeftMps2 : 0;
    filter.deviations.differentiate(row, speed * antenna.aheadM, speed, travel.curvature, travel.playSide);
    const leftMps = speedMps * sin(angle) - speed * leftShare - antenna.leftMps + lagS * this.laggedLeftMps2;
    const predicted = kalman.prepare();
    const swayBefore = filter.noise.swayVariance;
    if (errorScale == 1) filter.noise.noteVelocity(leftMps, predicted, lagS, antenna.isMeasured);
    const noise = square(errorScale) * filter.noise.velocityVariance;
    this.weigh(leftMps, predicted + noise);
    // A rut does not wait for the sway's own time.
    kalman.addNoise(Of.Sway, greater(filter.noise.swayVariance - swayBefore, 0));

    kalman.blank()[Of.Speed] = aheadShare;
    if (abs(this.laggedAheadMps2) > TELLING_AHEAD_MPS2) row[Of.VelocityLag] = -this.laggedAheadMps2;
    const aheadMps = speedMps * cos(angle) - antenna.aheadMps + lagS * this.laggedAheadMps2;
    this.weigh(aheadMps - state[Of.Speed] * aheadShare, kalman.prepare() + noise);
    filter.settle();
  }

  /** Takes a speed that has no course. `direction` is 1 or -1, or 0 if that is not known. */
  speed(speedMps: f32, direction: f32): void {
    const kalman = this.filter.kalman;
    const state = kalman.state;
    const antenna = this.antenna;
    const curvature = this.filter.deviations.curvature(this.filter.travel.curvature);
    const share = sqrt<f32>(square(1 - curvature * antenna.leftM) + square(curvature * antenna.aheadM));
    // Noise on two axes adds to a speed, and never takes from it.
    const trueMps = sqrt<f32>(greater(square(speedMps) - 1.5 * square(VELOCITY_ERROR_MPS), 0));
    const doubtMps: f32 = direction == 0 ? 2 * speedMps : 0.05 * speedMps;
    antenna.moveAt(this.filter.timeUs);
    const swayVariance = square(antenna.aheadMps) + square(antenna.leftMps);
    kalman.blank()[Of.Speed] = share;
    const variance = kalman.prepare() + square(VELOCITY_ERROR_MPS) + square(doubtMps) + swayVariance;
    this.weigh(direction * trueMps - antenna.aheadMps - share * state[Of.Speed], variance);
    // A standstill ends any braking.
    if (speedMps < 2.5 * VELOCITY_ERROR_MPS) state[Of.Accel] = 0;
    this.filter.settle();
  }

  /** Takes the wheels' speed, from some seconds after the filter's time. */
  wheelSpeed(speedMps: f32, laterS: f32): void {
    const kalman = this.filter.kalman;
    kalman.blank()[Of.Speed] = 1;
    kalman.sensitivity[Of.Accel] = laterS;
    const variance = kalman.prepare() + square(VELOCITY_ERROR_MPS) + square(WHEEL_SLIP * speedMps);
    this.weigh(speedMps - kalman.state[Of.Speed] - laterS * kalman.state[Of.Accel], variance);
    this.filter.settle();
  }

  /** Takes the body's heading. Returns false if it is dropped. */
  heading(headingRad: f32): bool {
    const kalman = this.filter.kalman;
    if (kalman.variance(Of.Slip) == 0) {
      // What was called the heading has been the way that the axle moves.
      kalman.reset(Of.Slip, 0, SLIP_RAD);
      kalman.blank()[Of.Slip] = -1;
      kalman.shear(Of.Heading);
    }
    kalman.blank()[Of.Heading] = 1;
    const innovation = wrapAngle(headingRad - this.filter.pose.headingRad);
    const variance = kalman.prepare() + square(HEADING_ERROR_RAD);
    if (isJump(innovation, variance, 0)) return false;
    this.weigh(innovation, variance);
    this.filter.settle();
    return true;
  }

  /** Takes a gyro's yaw, which counts from anywhere. If it has jumped, or `isNew`, the count begins afresh. */
  yaw(yawRad: f32, isNew: bool): void {
    const kalman = this.filter.kalman;
    const offsetRad = wrapAngle(yawRad - this.filter.pose.headingRad);
    const innovation = wrapAngle(offsetRad - kalman.state[Of.GyroOffset]);
    kalman.blank()[Of.Heading] = 1;
    kalman.sensitivity[Of.GyroOffset] = 1;
    const variance = kalman.prepare() + square(GYRO_ERROR_RAD);
    if (isNew || kalman.variance(Of.GyroBias) == 0 || isJump(innovation, variance, 0)) {
      kalman.reset(Of.GyroBias, 0, GYRO_BIAS_RADPS);
      kalman.reset(Of.GyroOffset, offsetRad, GYRO_ERROR_RAD);
      kalman.blank()[Of.Heading] = -1;
      kalman.shear(Of.GyroOffset);
    } else {
      this.weigh(innovation, variance);
      this.filter.settle();
    }
  }

  /** Huber's weighting of the prepared measurement: beyond `DOUBTED`, it pulls no harder for being further. */
  private weigh(innovation: f32, variance: f32): void {
    const score = abs(innovation) / sqrt<f32>(variance);
    this.filter.wasCorrected = true;
    if (score < DROPPED) this.filter.kalman.update(innovation, variance * greater(score / DOUBTED, 1));
  }

  private restartWander(errorM: f32): void {
    const filter = this.filter;
    filter.wanderVariance = WANDER_SHARE * square(errorM);
    filter.kalman.reset(Of.WanderAhead, 0, sqrt<f32>(filter.wanderVariance));
    filter.kalman.reset(Of.WanderLeft, 0, sqrt<f32>(filter.wanderVariance));
  }

  private aheadVariance(): f32 {
    const kalman = this.filter.kalman;
    const cross = kalman.covariance(Of.WanderAhead, Of.Ahead);
    const swing = square(this.antenna.leftM) * kalman.variance(Of.Heading);
    return kalman.variance(Of.Ahead) + 2 * cross + kalman.variance(Of.WanderAhead) + swing;
  }

  /** A smoothed velocity is the true one less the time constant times the acceleration, smoothed alike. */
  private followAcceleration(swingMps: f32): void {
    const filter = this.filter;
    const state = filter.kalman.state;
    const travel = filter.travel;
    const seconds = lesser(greater(usToSeconds(filter.timeUs - this.lastUs), 0.01), 1);
    const yawRateRadps = state[Of.Speed] * filter.deviations.curvature(travel.meanCurvature);
    const leftMps2 = state[Of.Speed] * yawRateRadps + (swingMps - this.lastSwingMps) / seconds;
    const share = lesser(seconds / (greater(state[Of.VelocityLag], 0) + seconds / 2), 1);
    this.laggedAheadMps2 += yawRateRadps * seconds * this.laggedLeftMps2;
    this.laggedAheadMps2 += share * (state[Of.Accel] - yawRateRadps * swingMps - this.laggedAheadMps2);
    this.laggedLeftMps2 += share * (leftMps2 - this.laggedLeftMps2);
    this.lastUs = filter.timeUs;
    this.lastSwingMps = swingMps;
  }
}

function isJump(innovation: f32, variance: f32, least: f32): bool {
  return !(square(innovation) <= greater(square(GATE) * variance, square(least)));
}
