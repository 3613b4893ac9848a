import { cos, RAD_PER_DEG, sin, wrapAngle } from "../../base/math/trig";
import { usToSeconds } from "../../base/math/units";
import { Calibration } from "../../image/calibration";
import { Vehicle } from "../../image/vehicle";
import { AngleSeries } from "./series";

/** Where there are several, the later is used. A J1939 sensor's address is added to its kind. */
export enum Source {
  Baseline = 1,
  Sentence = 2,
  J1939 = 3,
}

/** A vehicle that is steered does not tilt or turn more than this; a reading that says so is a sensor's fault. */
const MAX_TILT_DEG: f32 = 45;
const MAX_YAW_RATE_DEGPS: f32 = 250;
/** A baseline shows roll if at least this share of it lies across the vehicle, and otherwise pitch. */
const ACROSS_SHARE: f32 = 0.7;

/** Roll, pitch and a gyro's yaw from any sensor, with its mounting undone. A NaN is no reading. */
@final
@unmanaged
export class Attitude {
  /** With the right side down, with the nose up, and counter-clockwise from anywhere. */
  readonly roll: AngleSeries = new AngleSeries();
  readonly pitch: AngleSeries = new AngleSeries();
  readonly yaw: AngleSeries = new AngleSeries();
  private yawRateRadps: f32 = 0;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly calibration: Calibration,
  ) {}

  elapse(elapsedUs: i32): void {
    this.roll.elapse(elapsedUs);
    this.pitch.elapse(elapsedUs);
    this.yaw.elapse(elapsedUs);
  }

  takeTilt(source: i32, timeUs: i32, rollDeg: f32, pitchDeg: f32): void {
    if (abs(rollDeg) < MAX_TILT_DEG)
      this.roll.add(source, timeUs, this.calibration.rollSign * (rollDeg * RAD_PER_DEG - this.calibration.rollZeroRad));
    if (abs(pitchDeg) < MAX_TILT_DEG)
      this.pitch.add(
        source,
        timeUs,
        this.calibration.pitchSign * (pitchDeg * RAD_PER_DEG - this.calibration.pitchZeroRad),
      );
  }

  /** Takes how far the baseline between two antennas points up. */
  takeElevation(timeUs: i32, elevationDeg: f32): void {
    const leftShare = sin(this.vehicle.headingOffsetRad);
    if (abs(leftShare) > ACROSS_SHARE) this.takeTilt(Source.Baseline, timeUs, elevationDeg / leftShare, NaN);
    else this.takeTilt(Source.Baseline, timeUs, NaN, elevationDeg / cos(this.vehicle.headingOffsetRad));
  }

  /** Takes a gyro's clockwise heading. */
  takeYaw(source: i32, timeUs: i32, yawDeg: f32): void {
    this.yaw.add(source, timeUs, wrapAngle(-this.calibration.yawSign * yawDeg * RAD_PER_DEG));
  }

  /** Takes a clockwise rate, and integrates it. */
  takeYawRate(source: i32, timeUs: i32, rateDegps: f32): void {
    const yaw = this.yaw;
    if (!(abs(rateDegps) < MAX_YAW_RATE_DEGPS) || !yaw.admits(source)) return;
    const rateRadps = -this.calibration.yawSign * rateDegps * RAD_PER_DEG;
    const seconds: f32 = yaw.isLive ? usToSeconds(timeUs - yaw.latestUs) : 0;
    yaw.add(source, timeUs, wrapAngle(yaw.latestRad + ((this.yawRateRadps + rateRadps) / 2) * seconds));
    this.yawRateRadps = rateRadps;
  }
}
