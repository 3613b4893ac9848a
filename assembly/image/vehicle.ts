import { greater, hypot } from "../base/math/scalar";
import { Bytes } from "../base/memory/bytes";
import { Setting } from "../boundary/image";

/** The vehicle and its limits, from the image's settings. */
@final
@unmanaged
export class Vehicle {
  wheelbaseM: f32 = 0;
  halfWidthM: f32 = 0;
  /** From the rear axle to the ends of the body that lead and trail: the front and the rear, unless `travel` says so. */
  noseM: f32 = 0;
  tailM: f32 = 0;
  maxCurvature: f32 = 0;
  steerRateRadps: f32 = 0;
  lateralAccelMps2: f32 = 0;
  lateralJerkMps3: f32 = 0;
  brakingMps2: f32 = 0;
  topSpeedMps: f32 = 0;
  marginM: f32 = 0;
  /** What the margin may shrink to in a corner that cannot be taken otherwise. */
  tightMarginM: f32 = 0;
  knotSpacingM: f32 = 0;
  wholeBody: bool = false;
  /** Tyre slip angle per lateral acceleration, in rad per m/s^2. */
  frontCompliance: f32 = 0;
  rearCompliance: f32 = 0;
  actuatorDeadTimeS: f32 = 0;
  actuatorLagS: f32 = 0;
  antennaXM: f32 = 0;
  antennaYM: f32 = 0;
  receiverLatencyS: f32 = 0;
  headingOffsetRad: f32 = 0;
  maxPositionErrorM: f32 = 0;
  minEngageSpeedMps: f32 = 0;
  overrideTorqueNm: f32 = 0;
  /** How much further from the path than usual it may engage. */
  joinDistanceM: f32 = 0;
  /** In assist mode, how far the driver wants the wheels to turn per Nm that they push with. */
  assistRadPerNm: f32 = 0;
  engagesByPin: bool = false;
  requiresSensor: bool = false;
  /** As given to `travel`. */
  direction: f32 = 1;
  private inRange: bool = false;

  /** Returns false if a value is one that the firmware cannot work with. */
  load(settings: Bytes, count: i32 = Setting.Count): bool {
    this.inRange = true;
    this.assistRadPerNm = count > Setting.AssistRadPerNm ? this.take(settings, Setting.AssistRadPerNm, 0, 1) : 0.05;
    this.requiresSensor = count > Setting.RequiresSensor && this.take(settings, Setting.RequiresSensor, 0, 1) != 0;
    this.wheelbaseM = this.take(settings, Setting.WheelbaseM, 0.1, 15);
    this.halfWidthM = this.take(settings, Setting.WidthM, 0.05, 10) / 2;
    this.noseM = this.wheelbaseM + this.take(settings, Setting.FrontOverhangM, 0, 10);
    this.tailM = this.take(settings, Setting.RearOverhangM, 0, 10);
    this.maxCurvature = 1 / this.take(settings, Setting.MinRadiusM, 0.3, 50);
    this.steerRateRadps = this.take(settings, Setting.SteerRateRadps, 0.05, 10);
    this.lateralAccelMps2 = this.take(settings, Setting.LateralAccelMps2, 0.1, 10);
    this.lateralJerkMps3 = this.take(settings, Setting.LateralJerkMps3, 0.5, 20);
    this.brakingMps2 = this.take(settings, Setting.BrakingMps2, 0.1, 10);
    this.topSpeedMps = this.take(settings, Setting.TopSpeedMps, 0.3, 40);
    this.marginM = this.take(settings, Setting.MarginM, 0, 10);
    this.tightMarginM = this.take(settings, Setting.TightMarginM, 0, this.marginM);
    this.knotSpacingM = this.take(settings, Setting.KnotSpacingM, 0.25, 20);
    this.wholeBody = this.take(settings, Setting.WholeBody, 0, 1) != 0;
    this.frontCompliance = this.take(settings, Setting.FrontCompliance, 0, 0.1);
    this.rearCompliance = this.take(settings, Setting.RearCompliance, 0, this.frontCompliance);
    this.actuatorDeadTimeS = this.take(settings, Setting.ActuatorDeadTimeS, 0, 0.3);
    this.actuatorLagS = this.take(settings, Setting.ActuatorLagS, 0, 0.3);
    this.antennaXM = this.take(settings, Setting.AntennaXM, -15, 15);
    this.antennaYM = this.take(settings, Setting.AntennaYM, -5, 5);
    this.receiverLatencyS = this.take(settings, Setting.ReceiverLatencyS, 0, 0.3);
    this.headingOffsetRad = this.take(settings, Setting.HeadingOffsetRad, -3.15, 3.15);
    this.maxPositionErrorM = this.take(settings, Setting.MaxPositionErrorM, 0.05, 10);
    this.minEngageSpeedMps = this.take(settings, Setting.MinEngageSpeedMps, 0, 40);
    this.overrideTorqueNm = this.take(settings, Setting.OverrideTorqueNm, 0.1, 50);
    this.joinDistanceM = this.take(settings, Setting.JoinDistanceM, 0, 20);
    this.engagesByPin = this.take(settings, Setting.EngagesByPin, 0, 1) != 0;
    return this.inRange;
  }

  /** A leg of a route that is driven in reverse is planned as if forwards, for a body that is turned round. */
  travel(direction: f32): void {
    if (direction == this.direction) return;
    const noseM = this.noseM;
    this.noseM = this.tailM;
    this.tailM = noseM;
    this.direction = direction;
  }

  /** What the steering rate allows at the speed of the tightest turn (Daniel 2011, eq 2 and 28). */
  get maxCurvatureRate(): f32 {
    const corneringMps = sqrt<f32>(this.lateralAccelMps2 / this.maxCurvature);
    return this.steerRateRadps / (this.wheelbaseM * corneringMps);
  }

  /** What is kept between the nose and an obstacle that cannot be passed: the body's length. */
  get followingM(): f32 {
    return this.noseM + this.tailM;
  }

  /** From the rear axle to the body's furthest corner. */
  get bodyRadiusM(): f32 {
    return hypot(greater(this.noseM, this.tailM), this.halfWidthM);
  }

  /** tan(steering angle) per unit of steady curvature: the wheelbase, lengthened by understeer. */
  effectiveWheelbaseM(speedMps: f32): f32 {
    return this.wheelbaseM + (this.frontCompliance - this.rearCompliance) * speedMps * speedMps;
  }

  private take(settings: Bytes, setting: Setting, low: f32, high: f32): f32 {
    const value = settings.read<f32>(setting * 4);
    if (!(value >= low && value <= high)) this.inRange = false;
    return value;
  }
}
