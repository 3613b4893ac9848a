import { greater } from "../base/math/scalar";
import { CalibrationSetting } from "../boundary/calibration";
import { Header } from "../boundary/image";
import { Flash } from "./flash";

/** How the sensors are mounted, and how worn the steering is. An image without these has ideal ones. */
@final
@unmanaged
export class Calibration {
  /** Above the ground; or 0, and then roll and pitch are not used. */
  antennaZM: f32 = 0;
  rollSign: f32 = 1;
  rollZeroRad: f32 = 0;
  pitchSign: f32 = 1;
  pitchZeroRad: f32 = 0;
  yawSign: f32 = 1;
  playRad: f32 = 0;
  deadBandRad: f32 = 0;
  private sensorZeroRad: f32 = 0;
  private sensorScale: f32 = 1;
  private sensorCurvePerRad: f32 = 0;
  private inRange: bool = true;

  constructor(private readonly flash: Flash) {}

  /** Call once the image has been checked. Returns false if a value is one that the firmware cannot work with. */
  open(): bool {
    if (this.flash.word(Header.SettingCount) < CalibrationSetting.End) return true;
    this.antennaZM = this.take(CalibrationSetting.AntennaZM, 0, 10);
    this.rollSign = this.take(CalibrationSetting.RollSign, -1, 1);
    this.rollZeroRad = this.take(CalibrationSetting.RollZeroRad, -0.53, 0.53);
    this.pitchSign = this.take(CalibrationSetting.PitchSign, -1, 1);
    this.pitchZeroRad = this.take(CalibrationSetting.PitchZeroRad, -0.53, 0.53);
    this.yawSign = this.take(CalibrationSetting.YawSign, -1, 1);
    this.sensorZeroRad = this.take(CalibrationSetting.SensorZeroRad, -0.53, 0.53);
    this.sensorScale = this.take(CalibrationSetting.SensorScale, -5, 5);
    this.sensorCurvePerRad = this.take(CalibrationSetting.SensorCurvePerRad, -0.8, 0.8);
    this.playRad = this.take(CalibrationSetting.PlayRad, 0, 0.06);
    this.deadBandRad = this.take(CalibrationSetting.DeadBandRad, 0, 0.06);
    return this.inRange && abs(this.sensorScale) >= 0.2;
  }

  /** What the steering sensor reads for a road-wheel angle: zero + scale (angle + curve angle^2). */
  toSensor(angleRad: f32): f32 {
    return this.sensorZeroRad + this.sensorScale * angleRad * (1 + this.sensorCurvePerRad * angleRad);
  }

  /** The inverse, in a form that is exact for a straight sensor. */
  toWheels(readingRad: f32): f32 {
    const linear = (readingRad - this.sensorZeroRad) / this.sensorScale;
    return (2 * linear) / (1 + sqrt<f32>(greater(1 + 4 * this.sensorCurvePerRad * linear, 0)));
  }

  private take(setting: CalibrationSetting, low: f32, high: f32): f32 {
    const value = this.flash.read(this.flash.word(Header.SettingsAt) + 4 * setting, 4).read<f32>(0);
    if (!(value >= low && value <= high)) this.inRange = false;
    return value;
  }
}
