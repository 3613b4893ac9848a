import { clamp, clampMagnitude, greater, lesser, square } from "../../base/math/scalar";

/** The error of a receiver's velocity on level ground. */
export const VELOCITY_ERROR_MPS: f32 = 0.04;

/** Innovations slower than this are the model's fault, and faster ones the ground's. */
const SPLIT_S: f32 = 0.5;
/** How long the ground is remembered. */
const MEMORY_S: f32 = 3;
/** A jolt of this many standard deviations is believed at once, as the start of a rut. */
const JOLT: f32 = 3;
/** The antenna's sway over its speed, and how much more it is than the innovations of position show. */
const SWAY_S: f32 = 0.3;
const SWAY_PER_INNOVATION: f32 = 2;
const POSITION_FLOOR: f32 = 1.5;
/** Until the ground has shown otherwise, it is taken to be this rough. */
const FIRST_SWAY_MPS: f32 = 0.2;
const MAX_SWAY_M: f32 = 0.15;
/** The model's noise rises while the mean innovation is beyond this many of its standard deviations, and then falls back. */
const SUSPICIOUS: f32 = 2.2;
const RISE_PER_S: f32 = 2;
const FALL_PER_S: f32 = 0.08;
const MAX_DISTRUST: f32 = 100;

/** One kind of innovation, split into its slow and fast parts. */
@final
@unmanaged
class Innovations {
  /** Of the fast part. */
  variance: f32 = 0;
  private mean: f32 = 0;
  private meanScore: f32 = 0;

  reset(variance: f32): void {
    this.variance = variance;
    this.mean = 0;
    this.meanScore = 0;
  }

  /** `least` is the variance that it has on level ground. */
  noteSize(innovation: f32, least: f32, seconds: f32): void {
    const fast = square(innovation - this.mean);
    this.mean += (innovation - this.mean) * shareOf(seconds, SPLIT_S);
    const isJolt = fast > square(JOLT) * greater(this.variance, least);
    this.variance += (fast - this.variance) * (isJolt ? 0.5 : shareOf(seconds, MEMORY_S));
  }

  /** Takes an innovation in standard deviations. Returns the slow part of those, in its own. */
  noteScore(score: f32, seconds: f32): f32 {
    const share = shareOf(seconds, 2 * SPLIT_S);
    this.meanScore += (clampMagnitude(score, JOLT) - this.meanScore) * share;
    return abs(this.meanScore) * sqrt<f32>((2 - share) / share);
  }
}

function shareOf(seconds: f32, timeConstantS: f32): f32 {
  return seconds / (seconds + timeConstantS);
}

/**
 * Noise that adapts, from the sideways innovations. Rough ground sways the antenna to and fro, so the receiver is then
 * weighed less. A wrong model leaves them on one side, so the model is then weighed less.
 */
@final
@unmanaged
export class AdaptiveNoise {
  /** What the model's process noise is multiplied by. */
  distrust: f32 = 1;
  /** Of the antenna's place across the vehicle. */
  swayVariance: f32 = 0;
  private readonly velocity: Innovations = new Innovations();
  private readonly position: Innovations = new Innovations();
  /** Since each was last noted. */
  private velocityS: f32 = 0;
  private positionS: f32 = 0;

  get velocityVariance(): f32 {
    return greater(this.velocity.variance, square(VELOCITY_ERROR_MPS));
  }

  reset(): void {
    this.distrust = 1;
    this.swayVariance = square(SWAY_S * FIRST_SWAY_MPS);
    this.velocityS = 0;
    this.positionS = 0;
    this.velocity.reset(square(FIRST_SWAY_MPS));
    this.position.reset(0);
  }

  elapse(seconds: f32): void {
    this.velocityS = lesser(this.velocityS + seconds, MEMORY_S);
    this.positionS = lesser(this.positionS + seconds, MEMORY_S);
  }

  /** `predicted` is the variance of the filter's prediction. A velocity's sway is the position's too, unless roll is measured. */
  noteVelocity(innovation: f32, predicted: f32, lagS: f32, isTiltMeasured: bool): void {
    const seconds = clamp(this.velocityS, 0.02, 1);
    const least = square(VELOCITY_ERROR_MPS);
    this.velocityS = 0;
    this.velocity.noteSize(innovation, least + predicted, seconds);
    if (!isTiltMeasured) this.setSway(square(SWAY_S + lagS) * (this.velocity.variance - least));
    this.judge(this.velocity.noteScore(innovation / sqrt<f32>(predicted + this.velocityVariance), seconds), seconds);
  }

  /** `swayM` is the sway that the filter had allowed for. Positions show the ground only if velocities do not. */
  notePosition(innovation: f32, swayM: f32, predicted: f32, noise: f32, isTiltMeasured: bool): void {
    const seconds = clamp(this.positionS, 0.02, 1);
    this.positionS = 0;
    this.position.noteSize(innovation + swayM, predicted + noise, seconds);
    if (isTiltMeasured || this.velocityS == MEMORY_S)
      this.setSway(SWAY_PER_INNOVATION * (this.position.variance - POSITION_FLOOR * noise));
    this.judge(this.position.noteScore(innovation / sqrt<f32>(predicted + noise), seconds), seconds);
    this.distrust = greater(this.distrust * (1 - FALL_PER_S * seconds), 1);
  }

  private setSway(variance: f32): void {
    this.swayVariance = clamp(variance, 0, square(MAX_SWAY_M));
  }

  private judge(score: f32, seconds: f32): void {
    const rise = RISE_PER_S * seconds * greater(score - SUSPICIOUS, 0);
    this.distrust = lesser(this.distrust * (1 + rise), MAX_DISTRUST);
  }
}
