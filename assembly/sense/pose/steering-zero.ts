import { Kalman } from "../../base/math/kalman";
import { clampMagnitude, square } from "../../base/math/scalar";
import { tan, wrapAngle } from "../../base/math/trig";
import { Vehicle } from "../../image/vehicle";
import { Estimator } from "./estimator";

enum Of {
  /** The heading that the steering angle leads to. */
  Heading,
  Zero,
  Creep,
  Count,
}

// Standard deviations at the start. The creep is that of a steering wheel on hydraulic steering, at the road wheels.
const ZERO_RAD: f32 = 0.5;
const CREEP_RADPS: f32 = 0.002;
/** Of the estimator's heading, whose errors last for several steps. */
const HEADING_RAD: f32 = 0.015;
/** While the estimator has no steering angle, its heading in a bend may be this far behind. */
const BLIND_LAG_M: f32 = 1.5;

// Process noise, as variance gained per metre, radian or second. Turning teaches little: the ratio is never exact.
const HEADING_NOISE_PER_M: f32 = 2e-6;
const HEADING_NOISE_PER_RAD: f32 = 2e-3;
const ZERO_NOISE_PER_M: f32 = 1e-8;
const CREEP_NOISE_PER_S: f32 = 1e-8;
/** At rest nothing shows whether the creep goes on, so it is let fade. */
const CREEP_LIFE_S: f32 = 60;
const MOVING_MPS: f32 = 0.1;

/** The zero counts as known from the first standard deviation, until the second. The estimator learns the rest. */
const KNOWN_RAD: f32 = 0.012;
const LOST_RAD: f32 = 0.05;
/** Bends alone never get it so far. After this distance it is known as well as they allow, which is enough to steer by. */
const PATIENCE_M: f32 = 20;
const ENOUGH_RAD: f32 = 0.03;
const MAX_ANGLE_RAD: f32 = 1.2;

const STEP_S: f32 = 0.09;
/** It steps this long after a fix, when the estimator has done with that; and learns only from headings that rest on one. */
const AFTER_FIX_US: i32 = 30000;
const FRESH_FIX_US: i32 = 60000;
/** Longer than between any receiver's fixes. */
const LONGEST_STEP_S: f32 = 1.5;

/**
 * Where straight ahead is, for a motor that counts from wherever it was switched on, and how fast that creeps. It is a small
 * Kalman filter that compares how the vehicle turns with how the count says that it should, whoever is steering.
 */
@final
@unmanaged
export class SteeringZero {
  isKnown: bool = false;
  private readonly kalman: Kalman = new Kalman(Of.Count);
  private hasHeading: bool = false;
  /** Driven with a heading, while it was not known. */
  private learntM: f32 = 0;
  /** Since the last step. */
  private seconds: f32 = 0;
  private distanceM: f32 = 0;

  constructor(private readonly vehicle: Vehicle) {
    this.forget();
  }

  /** What the motor reads with the wheels straight. */
  get zeroRad(): f32 {
    return this.kalman.state[Of.Zero] + this.kalman.state[Of.Creep] * this.seconds;
  }

  /** For when the motor may have been switched off. */
  forget(): void {
    this.kalman.reset(Of.Zero, 0, ZERO_RAD);
    this.kalman.reset(Of.Creep, 0, CREEP_RADPS);
    this.isKnown = false;
    this.learntM = 0;
    this.hasHeading = false;
  }

  /** `angleRad` is the motor's reading, less `zeroRad`. */
  tick(seconds: f32, angleRad: f32, estimator: Estimator): void {
    const speedMps = estimator.pose.speedMps;
    const tangent = tan(clampMagnitude(angleRad, MAX_ANGLE_RAD));
    const lengthM = this.vehicle.effectiveWheelbaseM(speedMps);
    const isAfterFix = estimator.fixAgeUs >= AFTER_FIX_US && estimator.fixAgeUs < FRESH_FIX_US;
    this.kalman.state[Of.Heading] += (speedMps * seconds * tangent) / lengthM;
    this.seconds += seconds;
    this.distanceM += speedMps * seconds;
    if (this.seconds < STEP_S || !(isAfterFix || this.seconds > LONGEST_STEP_S)) return;
    this.predict(tangent, lengthM);
    if (!estimator.hasHeading || !isAfterFix) this.hasHeading = false;
    else if (abs(speedMps) > MOVING_MPS) this.correct(estimator.pose.headingRad, tangent / lengthM);
    const limitRad = this.isKnown ? LOST_RAD : this.learntM > PATIENCE_M ? ENOUGH_RAD : KNOWN_RAD;
    this.isKnown = this.kalman.variance(Of.Zero) < square(limitRad);
  }

  private predict(tangent: f32, lengthM: f32): void {
    const kalman = this.kalman;
    const distanceM = this.distanceM;
    const seconds = this.seconds;
    kalman.blank()[Of.Zero] = (-distanceM * (1 + square(tangent))) / lengthM;
    kalman.shear(Of.Heading);
    kalman.blank()[Of.Creep] = seconds;
    kalman.shear(Of.Zero);
    kalman.state[Of.Zero] = this.zeroRad;
    kalman.addNoise(
      Of.Heading,
      abs(distanceM) * (HEADING_NOISE_PER_M + (HEADING_NOISE_PER_RAD * abs(tangent)) / lengthM),
    );
    kalman.addNoise(Of.Zero, ZERO_NOISE_PER_M * abs(distanceM));
    if (abs(distanceM) > MOVING_MPS * seconds) kalman.addNoise(Of.Creep, CREEP_NOISE_PER_S * seconds);
    else kalman.fade(Of.Creep, 1 / (1 + seconds / CREEP_LIFE_S), square(CREEP_RADPS));
    this.learntM = this.isKnown || !this.hasHeading ? 0 : this.learntM + abs(distanceM);
    this.seconds = 0;
    this.distanceM = 0;
  }

  private correct(headingRad: f32, curvature: f32): void {
    const kalman = this.kalman;
    if (this.hasHeading) {
      kalman.state[Of.Heading] = wrapAngle(kalman.state[Of.Heading]);
      const lagRad: f32 = this.isKnown ? 0 : BLIND_LAG_M * curvature;
      kalman.blank()[Of.Heading] = 1;
      kalman.update(
        wrapAngle(headingRad - kalman.state[Of.Heading]),
        kalman.prepare() + square(HEADING_RAD) + square(lagRad),
      );
    } else {
      kalman.reset(Of.Heading, headingRad, 4 * HEADING_RAD);
      this.hasHeading = true;
    }
  }
}
