import { COMMAND_TICKS } from "../../base/capacity";
import { Pose } from "../../base/geometry/pose";
import { clampMagnitude, greater, roundToInt, square } from "../../base/math/scalar";
import { cos, sin, tan } from "../../base/math/trig";
import { copyRecord } from "../../base/memory/records";
import { ActuatorModel, TICK_S } from "../../bus/actuator/model";
import { Calibration } from "../../image/calibration";
import { Vehicle } from "../../image/vehicle";
import { Cursor } from "../../plan/path/cursor";
import { Path } from "../../plan/path/path";
import { BicycleModel } from "../../sense/pose/bicycle-model";
import { Deviations } from "../../sense/pose/deviations";
import { Estimator } from "../../sense/pose/estimator";
import { Of } from "../../sense/pose/states";
import { radPerMps2 } from "../supervisor/limits";
import { GainSchedule } from "./gain-schedule";
import { Join } from "./join";
import { Trim } from "./trim";

/** Errors die away over the distance driven in this time, or over a wheelbase if that is longer. */
const SETTLING_S: f32 = 0.48;
/** In wheelbases: a manoeuvre's legs are short, and its accuracy matters more than a calm wheel. */
const MANEUVER_SETTLING: f32 = 0.45;
/** The approach to the path is never steeper than about this. */
const MAX_APPROACH_RAD: f32 = 0.4;
const EASING_S: f32 = 0.09;
const PREDICTION_STEPS: i32 = 4;

/**
 * The Lyapunov path tracker of Gim 2014. With y and theta the errors of offset and heading, and k the path's curvature,
 *
 *     curvature = k cos(theta) / (1 - k y) - k1 y sin(theta) / theta - k2 theta
 *
 * makes V = (k1 y^2 + theta^2) / 2 fall at the rate k2 v theta^2. The gains k1 = 1 / D^2 and k2 = 2 / D damp it
 * critically over a distance D that grows with speed. The law is applied to where the vehicle will be when the command
 * takes effect. In reverse it steers a vehicle that faces the way of travel, whose curvature has the other sign.
 */
@final
@unmanaged
export class Tracker {
  readonly join: Join;
  private readonly pose: Pose = new Pose();
  private readonly bicycle: BicycleModel = new BicycleModel();
  private readonly trim: Trim = new Trim();
  private readonly schedule: GainSchedule = new GainSchedule();
  private readonly deviations: Deviations;
  private readonly cursor: Cursor;
  private lastRad: f32 = 0;
  private lastChangeRad: f32 = 0;
  private heldRad: f32 = 0;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly calibration: Calibration,
    private readonly estimator: Estimator,
    private readonly model: ActuatorModel,
    path: Path,
  ) {
    this.cursor = new Cursor(path);
    this.deviations = new Deviations(vehicle, estimator.filter.kalman.state);
    this.join = new Join(vehicle);
  }

  /** The angle to ask for, with the sensor's learnt zero in it. `holdS` is the actuator's mean wait for its next command. */
  steer(place: Cursor, holdS: f32, isManeuver: bool): f32 {
    const vehicle = this.vehicle;
    const cursor = this.cursor;
    const direction = place.span.direction;
    const speedMps = direction * this.estimator.pose.speedMps;
    const beside = this.join.at;
    const delayS = vehicle.actuatorDeadTimeS + vehicle.actuatorLagS + holdS;
    const deviations = this.deviations;
    deviations.set(this.estimator.pose.speedMps, direction, true);
    this.predict(delayS);
    cursor.copyFrom(place);
    cursor.move(speedMps * delayS);
    cursor.follow(this.pose);
    this.join.look(speedMps * delayS);

    // The rear tyres slip, so the body must point inside a bend, and up a slope, for the axle to run along the path.
    const slipRad = abs(deviations.slipPerCurvatureM) * cursor.at.curvature - deviations.straightSlip;
    const theta = cursor.headingErrorOf(this.pose) - slipRad - beside.headingRad;
    const distanceM = greater(
      isManeuver ? MANEUVER_SETTLING * vehicle.wheelbaseM : vehicle.wheelbaseM,
      (SETTLING_S + this.schedule.extraS) * abs(speedMps),
    );
    const y = clampMagnitude(cursor.offsetM - beside.y, 2 * MAX_APPROACH_RAD * distanceM);
    const sinc: f32 = abs(theta) > 1e-3 ? sin(theta) / theta : 1;
    const feedback = (y * sinc) / square(distanceM) + (2 * theta) / distanceM;

    // The tyres take time to build up their force, so the feed-forward looks that much further ahead.
    const lengthM = vehicle.effectiveWheelbaseM(speedMps);
    const tyreLagS =
      (abs(speedMps) * (vehicle.frontCompliance + vehicle.rearCompliance) * vehicle.wheelbaseM) / lengthM;
    cursor.move(speedMps * tyreLagS);
    const k = cursor.at.curvature;
    const curvature =
      direction * ((k * cos(theta)) / greater(1 - k * (y + beside.y), 0.5) + beside.curvature - feedback);

    const angleRad = this.eased(deviations.angleFor(curvature, speedMps));
    const wheelsRad = this.estimator.backlash.wheelsRad;
    this.trim.step(this.model.angleRad - wheelsRad, angleRad - wheelsRad, this.calibration.deadBandRad, TICK_S);
    return angleRad + this.trim.angleRad;
  }

  /** Call before `steer`, with what the supervisor was last asked for. */
  adapt(askedRad: f32): void {
    const estimator = this.estimator;
    const jerkRadps = this.vehicle.lateralJerkMps3 * radPerMps2(this.vehicle, estimator.pose.speedMps);
    const isJerkLimited = estimator.isSteering && jerkRadps < this.vehicle.steerRateRadps;
    const lostRad = estimator.learnt(Of.Play) + 2 * this.calibration.deadBandRad;
    this.schedule.step(
      lostRad,
      askedRad - this.model.commandAfter(COMMAND_TICKS),
      isJerkLimited ? jerkRadps : Infinity,
      TICK_S,
    );
  }

  /** Each measurement makes the estimate step. Those steps alone are eased in, which calms the wheel and adds no lag to the loop. */
  private eased(angleRad: f32): f32 {
    const changeRad = angleRad - this.lastRad;
    if (this.estimator.filter.wasCorrected) this.heldRad += changeRad - this.lastChangeRad;
    else this.lastChangeRad = changeRad;
    this.heldRad = this.estimator.isSteering ? this.heldRad * (1 - TICK_S / EASING_S) : 0;
    this.lastRad = angleRad;
    return angleRad - this.heldRad;
  }

  /** Runs the vehicle's model through the commands already on their way (a Smith predictor). */
  private predict(delayS: f32): void {
    const deviations = this.deviations;
    const pose = this.pose;
    const bicycle = this.bicycle;
    const stepS = greater(delayS, TICK_S) / <f32>PREDICTION_STEPS;
    let angleRad = this.estimator.backlash.wheelsRad;
    copyRecord<Pose>(pose, this.estimator.pose);
    copyRecord<BicycleModel>(bicycle, this.estimator.bicycle);
    for (let i = 0; i < PREDICTION_STEPS; i++) {
      const commandRad = this.model.commandAfter(roundToInt(((<f32>i + 0.5) * stepS) / TICK_S));
      angleRad = this.model.approach(angleRad, commandRad - this.trim.angleRad, stepS);
      const curvatureBefore = bicycle.curvature;
      const slipBefore = bicycle.rearSlip;
      bicycle.step(this.vehicle, tan(angleRad), pose.speedMps, stepS);
      const modelled: f32 = (curvatureBefore + bicycle.curvature) / 2;
      const curvature = deviations.curvature(modelled);
      pose.advance(
        pose.speedMps * stepS,
        curvature,
        deviations.slip((slipBefore + bicycle.rearSlip) / 2, modelled, curvature),
      );
    }
  }
}
