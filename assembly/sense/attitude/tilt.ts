import { greater, lesser, square } from "../../base/math/scalar";
import { cos, sin } from "../../base/math/trig";
import { usToSeconds } from "../../base/math/units";
import { Calibration } from "../../image/calibration";
import { Vehicle } from "../../image/vehicle";
import { Attitude } from "./attitude";
import { AngleSeries } from "./series";

/** Without readings, the variance of the roll grows by this per metre, up to that of any field. */
const ROLL_NOISE_PER_M: f32 = 3e-5;
const UNKNOWN_ROLL_VARIANCE: f32 = 0.01;
/** How far back the rate of a tilt is taken from. */
const RATE_US: i32 = 40000;

/** Where the body's tilt puts the antenna, over the ground, at the moment of a measurement. */
@final
@unmanaged
export class AntennaTilt {
  /** From the middle of the rear axle. */
  aheadM: f32 = 0;
  leftM: f32 = 0;
  /** How fast the tilt moves it. */
  aheadMps: f32 = 0;
  leftMps: f32 = 0;
  private rollVariance: f32 = UNKNOWN_ROLL_VARIANCE;
  private blindTurnRad: f32 = 0;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly calibration: Calibration,
    private readonly attitude: Attitude,
  ) {}

  /** Whether the antenna's height is known, so that roll is expected. */
  get isWanted(): bool {
    return this.calibration.antennaZM > 0;
  }

  get isMeasured(): bool {
    return this.isWanted && this.attitude.roll.isLive;
  }

  get isLost(): bool {
    return this.isWanted && !this.attitude.roll.isLive;
  }

  /** Of the antenna's place across the vehicle, for want of roll. In a turn, a slope changes sides. */
  get variance(): f32 {
    if (!this.isWanted) return 0;
    const slope = square(this.attitude.roll.latestRad) + square(this.attitude.pitch.latestRad);
    return square(this.calibration.antennaZM) * (this.rollVariance + slope * lesser(square(this.blindTurnRad), 4));
  }

  /** Whether the reading for a moment has yet to come, as when its sentence follows that of the fix. */
  isDue(timeUs: i32): bool {
    return this.isMeasured && timeUs - this.attitude.roll.latestUs > RATE_US / 4;
  }

  /** Call with each tick's motion. */
  travel(distanceM: f32, turnRad: f32): void {
    const isFresh = this.attitude.roll.ageUs == 0;
    this.rollVariance = isFresh
      ? 0
      : lesser(this.rollVariance + ROLL_NOISE_PER_M * abs(distanceM), UNKNOWN_ROLL_VARIANCE);
    this.blindTurnRad = isFresh ? 0 : this.blindTurnRad + turnRad;
  }

  /** Sets the antenna's place. A tilt that has stopped coming is held. */
  placeAt(timeUs: i32): void {
    const vehicle = this.vehicle;
    this.aheadM = vehicle.antennaXM;
    this.leftM = vehicle.antennaYM;
    if (!this.isWanted) return;
    const rollRad = this.attitude.roll.at(timeUs);
    const pitchRad = this.attitude.pitch.at(timeUs);
    this.aheadM = vehicle.antennaXM * cos(pitchRad) - this.calibration.antennaZM * sin(pitchRad);
    this.leftM = vehicle.antennaYM * cos(rollRad) - this.calibration.antennaZM * sin(rollRad);
  }

  /** Sets its speeds. */
  moveAt(timeUs: i32): void {
    if (!this.isWanted) return;
    this.aheadMps = -this.calibration.antennaZM * rateOf(this.attitude.pitch, timeUs);
    this.leftMps = -this.calibration.antennaZM * rateOf(this.attitude.roll, timeUs);
  }
}

/** A central difference, as far as there are readings after the moment. */
function rateOf(series: AngleSeries, timeUs: i32): f32 {
  if (!series.isLive) return 0;
  const aheadUs = min(series.latestUs - timeUs, RATE_US);
  return (series.at(timeUs + aheadUs) - series.at(timeUs - RATE_US)) / greater(usToSeconds(aheadUs + RATE_US), 0.01);
}
