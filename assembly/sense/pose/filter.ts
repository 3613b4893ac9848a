import { Pose } from "../../base/geometry/pose";
import { Kalman } from "../../base/math/kalman";
import { clampMagnitude, greater, isNumber, lesser, square } from "../../base/math/scalar";
import { cos, sin, wrapAngle } from "../../base/math/trig";
import { gridToMetres, metresToGrid, usToSeconds } from "../../base/math/units";
import { Vehicle } from "../../image/vehicle";
import { History, Travel } from "./history";

enum Of {
  X,
  Y,
  Heading,
  Speed,
  Accel,
  /** Errors of the curvature that the steering angle implies: a zero offset, and a wrong ratio or understeer. */
  Bias,
  Gain,
  Count,
}

// Process noise, as variance gained per metre or per second.
const POSITION_NOISE_PER_M: f32 = 1e-5;
const HEADING_NOISE_PER_M: f32 = 1e-7;
const BIAS_NOISE_PER_M: f32 = 1e-9;
const GAIN_NOISE_PER_RAD: f32 = 1e-4;
const JERK_NOISE_PER_S: f32 = 2;
/** Without a steering angle, the bias has to stand in for all of the turning. */
const BLIND_BIAS_NOISE_PER_M: f32 = 1e-4;
/** Without news, an acceleration is taken to fade over this time. */
const ACCEL_LIFE_S: f32 = 2;
const MAX_GAIN: f32 = 0.3;

const VELOCITY_ERROR_MPS: f32 = 0.05;
const HEADING_ERROR_RAD: f32 = 0.01;
/** In standard deviations: a measurement further than this from the prediction is refused. */
const GATE: f32 = 5;
/** An error along the path matters far less to steering than one across it. */
const ALONG_WEIGHT: f32 = 0.1;

/**
 * An extended Kalman filter for the rear axle's pose. It lives at the time of the latest measurement, in the past, and
 * the history carries it forward to now.
 */
@final
@unmanaged
export class PoseFilter {
  timeUs: i32 = 0;
  private originX: i32 = 0;
  private originY: i32 = 0;
  private readonly kalman: Kalman = new Kalman();
  private readonly travel: Travel = new Travel();
  /** At the filter's time. */
  private curvature: f32 = 0;
  private slip: f32 = 0;
  private cosine: f32 = 0;
  private sine: f32 = 0;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly history: History,
  ) {}

  get curvatureBias(): f32 {
    return this.kalman.state[Of.Bias];
  }

  get curvatureGain(): f32 {
    return this.kalman.state[Of.Gain];
  }

  get speedMps(): f32 {
    return this.kalman.state[Of.Speed];
  }

  get headingErrorRad(): f32 {
    return sqrt<f32>(this.kalman.row(Of.Heading)[Of.Heading]);
  }

  get isSound(): bool {
    const kalman = this.kalman;
    return isNumber(kalman.state.dot(kalman.state, Of.Count) + this.headingErrorRad + this.errorM(0));
  }

  /** Starts from an antenna position on the map grid. */
  start(timeUs: i32, x: i32, y: i32, errorM: f32, headingRad: f32, headingErrorRad: f32, speedMps: f32): void {
    const kalman = this.kalman;
    this.timeUs = timeUs;
    kalman.reset(Of.Heading, wrapAngle(headingRad), headingErrorRad);
    kalman.reset(Of.Speed, speedMps, 0.5);
    kalman.reset(Of.Accel, 0, 1.5);
    kalman.reset(Of.Bias, 0, 0.03 * this.vehicle.maxCurvature);
    kalman.reset(Of.Gain, 0, 0.05);
    this.settle();
    this.predict(timeUs, true);
    this.moveTo(x, y, errorM);
  }

  /** Believes an antenna position outright, whatever came before. */
  moveTo(x: i32, y: i32, errorM: f32): void {
    const kalman = this.kalman;
    this.originX = x;
    this.originY = y;
    kalman.reset(Of.X, -this.armX(), errorM);
    kalman.reset(Of.Y, -this.armY(), errorM);
    kalman.blank()[Of.Heading] = this.armY();
    kalman.shear(Of.X);
    kalman.blank()[Of.Heading] = -this.armX();
    kalman.shear(Of.Y);
  }

  predict(timeUs: i32, knowsSteering: bool): void {
    const kalman = this.kalman;
    const state = kalman.state;
    const seconds = usToSeconds(timeUs - this.timeUs);
    const travel = this.travelTo(timeUs);
    const dx = travel.forwardM * this.cosine - travel.leftM * this.sine;
    const dy = travel.forwardM * this.sine + travel.leftM * this.cosine;
    this.timeUs = timeUs;
    this.curvature = travel.curvature;
    this.slip = travel.slip;
    if (seconds <= 0) return;

    this.spreadPosition(Of.X, this.cosine, -dy, seconds);
    this.spreadPosition(Of.Y, this.sine, dx, seconds);
    const turning = kalman.blank();
    turning[Of.Speed] = travel.curvature * seconds;
    turning[Of.Bias] = travel.distanceM;
    turning[Of.Gain] = travel.turnRad - state[Of.Bias] * travel.distanceM;
    kalman.shear(Of.Heading);
    kalman.blank()[Of.Accel] = seconds;
    kalman.shear(Of.Speed);

    const distanceM = abs(travel.distanceM) + 0.1 * seconds;
    kalman.addNoise(Of.X, POSITION_NOISE_PER_M * distanceM);
    kalman.addNoise(Of.Y, POSITION_NOISE_PER_M * distanceM);
    kalman.addNoise(Of.Heading, HEADING_NOISE_PER_M * distanceM);
    kalman.addNoise(Of.Speed, (JERK_NOISE_PER_S * seconds * seconds * seconds) / 3);
    kalman.addNoise(Of.Accel, JERK_NOISE_PER_S * seconds);
    kalman.addNoise(Of.Bias, (knowsSteering ? BIAS_NOISE_PER_M : BLIND_BIAS_NOISE_PER_M) * distanceM);
    kalman.addNoise(Of.Gain, GAIN_NOISE_PER_RAD * abs(travel.turnRad));

    state[Of.X] += dx;
    state[Of.Y] += dy;
    state[Of.Heading] += travel.turnRad;
    state[Of.Speed] = travel.speedMps;
    state[Of.Accel] = travel.accelMps2 * (1 - lesser(seconds / ACCEL_LIFE_S, 1));
    this.settle();
  }

  /** Takes an antenna position on the map grid. Returns false, and changes nothing, if the vehicle cannot be there. */
  correctPosition(x: i32, y: i32, errorM: f32, leastJumpM: f32): bool {
    const kalman = this.kalman;
    const state = kalman.state;
    const dx = gridToMetres(x - this.originX) - state[Of.X] - this.armX();
    const dy = gridToMetres(y - this.originY) - state[Of.Y] - this.armY();
    const alongM = dx * this.cosine + dy * this.sine;
    const acrossM = dy * this.cosine - dx * this.sine;
    if (square(alongM) > greater(square(GATE) * this.preparePosition(false, errorM), square(2 * leastJumpM)))
      return false;
    if (square(acrossM) > greater(square(GATE) * this.preparePosition(true, errorM), square(leastJumpM))) return false;

    const before = this.antennaAlongM();
    kalman.update(acrossM);
    this.preparePosition(false, errorM);
    kalman.update(alongM - (this.antennaAlongM() - before));
    this.settle();
    return true;
  }

  /** Takes the antenna's velocity on the map. Returns false if it is refused. */
  correctVelocity(courseRad: f32, speedMps: f32, errorScale: f32): bool {
    const kalman = this.kalman;
    const state = kalman.state;
    const vehicle = this.vehicle;
    const speed = state[Of.Speed];
    const forwardShare: f32 = 1 - this.curvature * vehicle.antennaYM;
    const leftShare = this.slip + this.curvature * vehicle.antennaXM;
    const angle = courseRad - state[Of.Heading];
    const variance = square(errorScale * VELOCITY_ERROR_MPS);

    const sideways = kalman.blank();
    sideways[Of.Heading] = speed * forwardShare;
    sideways[Of.Speed] = leftShare;
    sideways[Of.Bias] = speed * vehicle.antennaXM;
    sideways[Of.Gain] = speed * vehicle.antennaXM * (this.curvature - state[Of.Bias]);
    if (!this.correct(speedMps * sin(angle) - speed * leftShare, variance)) return false;

    kalman.blank()[Of.Speed] = forwardShare;
    const isUsed = this.correct(
      speedMps * cos(courseRad - state[Of.Heading]) - state[Of.Speed] * forwardShare,
      variance,
    );
    this.settle();
    return isUsed;
  }

  /** Takes a speed that is too low to have a course. `direction` is 1 or -1, or 0 if that is not known. */
  correctCreep(speedMps: f32, direction: f32): void {
    const state = this.kalman.state;
    // Noise on two axes adds to a speed, and never takes from it.
    const trueMps = sqrt<f32>(greater(square(speedMps) - square(VELOCITY_ERROR_MPS), 0));
    const doubtMps: f32 = direction == 0 ? 2 * speedMps : 0;
    this.kalman.blank()[Of.Speed] = 1;
    this.correct(direction * trueMps - state[Of.Speed], square(VELOCITY_ERROR_MPS) + square(doubtMps));
    // Braking ends with the stop. Carried on, it would look like rolling back.
    if (speedMps < 2 * VELOCITY_ERROR_MPS) state[Of.Accel] = 0;
    this.settle();
  }

  correctHeading(headingRad: f32): bool {
    this.kalman.blank()[Of.Heading] = 1;
    const isUsed = this.correct(wrapAngle(headingRad - this.kalman.state[Of.Heading]), square(HEADING_ERROR_RAD));
    this.settle();
    return isUsed;
  }

  /** Carries the pose forward to a time. Returns its error there, as two standard deviations. */
  poseAt(timeUs: i32, out: Pose): f32 {
    const state = this.kalman.state;
    const travel = this.travelTo(timeUs);
    out.originX = this.originX;
    out.originY = this.originY;
    out.x = state[Of.X] + travel.forwardM * this.cosine - travel.leftM * this.sine;
    out.y = state[Of.Y] + travel.forwardM * this.sine + travel.leftM * this.cosine;
    out.headingRad = wrapAngle(state[Of.Heading] + travel.turnRad);
    out.speedMps = travel.speedMps;
    return this.errorM(travel.distanceM);
  }

  private errorM(distanceM: f32): f32 {
    const kalman = this.kalman;
    const x = kalman.row(Of.X);
    const y = kalman.row(Of.Y);
    const heading = kalman.row(Of.Heading);
    const across = square(this.sine) * x[Of.X] - 2 * this.sine * this.cosine * x[Of.Y] + square(this.cosine) * y[Of.Y];
    const along = x[Of.X] + y[Of.Y] - across;
    const swing: f32 = 2 * (this.cosine * heading[Of.Y] - this.sine * heading[Of.X]) + distanceM * heading[Of.Heading];
    return 2 * sqrt<f32>(abs(across + distanceM * swing + square(ALONG_WEIGHT) * along));
  }

  private correct(innovation: f32, noiseVariance: f32): bool {
    const isPlausible = square(innovation) <= square(GATE) * this.kalman.prepare(noiseVariance);
    if (isPlausible) this.kalman.update(innovation);
    return isPlausible;
  }

  private preparePosition(isAcross: bool, errorM: f32): f32 {
    const sensitivity = this.kalman.blank();
    sensitivity[Of.X] = isAcross ? -this.sine : this.cosine;
    sensitivity[Of.Y] = isAcross ? this.cosine : this.sine;
    sensitivity[Of.Heading] = isAcross ? this.vehicle.antennaXM : -this.vehicle.antennaYM;
    return this.kalman.prepare(square(errorM));
  }

  /** Linear in the state, as `preparePosition` has it. */
  private antennaAlongM(): f32 {
    const state = this.kalman.state;
    return state[Of.X] * this.cosine + state[Of.Y] * this.sine - state[Of.Heading] * this.vehicle.antennaYM;
  }

  /** One coordinate's part of the motion's Jacobian. `swingM` is how far it moves per radian of heading. */
  private spreadPosition(coordinate: Of, share: f32, swingM: f32, seconds: f32): void {
    const sensitivity = this.kalman.blank();
    sensitivity[Of.Heading] = swingM;
    sensitivity[Of.Speed] = share * seconds;
    sensitivity[Of.Accel] = (share * seconds * seconds) / 2;
    sensitivity[Of.Bias] = (swingM * this.travel.distanceM) / 2;
    this.kalman.shear(coordinate);
  }

  private travelTo(timeUs: i32): Travel {
    const state = this.kalman.state;
    const travel = this.travel;
    travel.speedMps = state[Of.Speed];
    travel.accelMps2 = state[Of.Accel];
    travel.curvatureBias = state[Of.Bias];
    travel.curvatureGain = state[Of.Gain];
    this.history.integrate(this.timeUs, timeUs, travel);
    return travel;
  }

  /** After a change of state: keeps the origin under the vehicle, and each state in its range. */
  private settle(): void {
    const state = this.kalman.state;
    const shiftX = metresToGrid(state[Of.X]);
    const shiftY = metresToGrid(state[Of.Y]);
    this.originX += shiftX;
    this.originY += shiftY;
    state[Of.X] -= gridToMetres(shiftX);
    state[Of.Y] -= gridToMetres(shiftY);
    state[Of.Heading] = wrapAngle(state[Of.Heading]);
    state[Of.Bias] = clampMagnitude(state[Of.Bias], 1.5 * this.vehicle.maxCurvature);
    state[Of.Gain] = clampMagnitude(state[Of.Gain], MAX_GAIN);
    this.cosine = cos(state[Of.Heading]);
    this.sine = sin(state[Of.Heading]);
  }

  private armX(): f32 {
    return this.vehicle.antennaXM * this.cosine - this.vehicle.antennaYM * this.sine;
  }

  private armY(): f32 {
    return this.vehicle.antennaXM * this.sine + this.vehicle.antennaYM * this.cosine;
  }
}
