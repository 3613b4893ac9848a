import { MOTION_SAMPLES } from "../../base/capacity";
import { usToSeconds } from "../../base/math/units";
import { Records } from "../../base/memory/records";
import { BicycleModel } from "./bicycle-model";
import { Deviations } from "./deviations";

/** A sample takes in ticks until it is this long. */
const SAMPLE_US: i32 = 25000;

/** The mean over an interval. */
@final
@unmanaged
class Sample {
  endUs: i32 = 0;
  curvature: f32 = 0;
  slip: f32 = 0;
  playSide: f32 = 0;
}

/** A stretch of motion, in the frame of the pose that it starts from. */
@final
@unmanaged
export class Travel {
  /** Going in: the state at the start. Afterwards, that at the end. */
  speedMps: f32 = 0;
  accelMps2: f32 = 0;

  forwardM: f32 = 0;
  leftM: f32 = 0;
  turnRad: f32 = 0;
  distanceM: f32 = 0;
  /** The means of the model's curvature and of the side of the play. */
  meanCurvature: f32 = 0;
  meanPlaySide: f32 = 0;
  /** The model's at the end. */
  curvature: f32 = 0;
  slip: f32 = 0;
  playSide: f32 = 0;
}

/** What the bicycle model did lately, so that a fix from the past can be carried forward to now. */
@final
@unmanaged
export class History {
  private readonly samples: Records<Sample> = new Records<Sample>(MOTION_SAMPLES);
  private newest: i32 = 0;
  /** In the newest sample. */
  private ticks: f32 = 0;

  record(timeUs: i32, bicycle: BicycleModel, playSide: f32): void {
    const isFull = <u32>(this.sample(0).endUs - this.sample(1).endUs) >= <u32>SAMPLE_US;
    if (isFull) this.newest++;
    const sample = this.sample(0);
    this.ticks = isFull ? 1 : this.ticks + 1;
    const kept: f32 = 1 - 1 / this.ticks;
    sample.endUs = timeUs;
    sample.curvature = bicycle.curvature + kept * (sample.curvature - bicycle.curvature);
    sample.slip = bicycle.rearSlip + kept * (sample.slip - bicycle.rearSlip);
    sample.playSide = playSide;
  }

  integrate(fromUs: i32, toUs: i32, deviations: Deviations, travel: Travel): void {
    let back = 0;
    while (back < MOTION_SAMPLES - 1 && this.isAfter(back + 1, fromUs)) back++;
    let timeUs = fromUs;
    let speed = travel.speedMps;
    let accel = travel.accelMps2;
    let forward: f32 = 0;
    let left: f32 = 0;
    let turn: f32 = 0;
    let distance: f32 = 0;
    let cosine: f32 = 1;
    let sine: f32 = 0;
    let curvatures: f32 = 0;
    let playSides: f32 = 0;
    let count: f32 = 0;
    let sample = this.sample(back);
    for (; back >= 0; back--) {
      sample = this.sample(back);
      const endUs = back == 0 || sample.endUs - toUs >= 0 ? toUs : sample.endUs;
      const seconds = usToSeconds(endUs - timeUs);
      let nextSpeed = speed + accel * seconds;
      // Braking ends at a standstill; it does not go on into reverse.
      if (nextSpeed * speed < 0) {
        nextSpeed = 0;
        accel = 0;
      }
      const step: f32 = ((speed + nextSpeed) / 2) * seconds;
      const curvature = deviations.curvature(sample.curvature);
      const angle = step * curvature;
      const drift: f32 = angle / 2 + deviations.slip(sample.slip, sample.curvature, curvature);
      forward += step * (cosine - drift * sine);
      left += step * (sine + drift * cosine);
      const shrink: f32 = 1 - (angle * angle) / 2;
      const nextCosine = cosine * shrink - sine * angle;
      sine = sine * shrink + cosine * angle;
      cosine = nextCosine;
      turn += angle;
      distance += step;
      curvatures += sample.curvature;
      playSides += sample.playSide;
      count++;
      speed = nextSpeed;
      timeUs = endUs;
      if (endUs == toUs) break;
    }
    travel.speedMps = speed;
    travel.accelMps2 = accel;
    travel.forwardM = forward;
    travel.leftM = left;
    travel.turnRad = turn;
    travel.distanceM = distance;
    travel.meanCurvature = curvatures / count;
    travel.meanPlaySide = playSides / count;
    travel.curvature = sample.curvature;
    travel.slip = sample.slip;
    travel.playSide = sample.playSide;
  }

  /** Samples must also run backwards in time: those from before the first tick, or a jump of the clock, do not. */
  @inline
  private isAfter(back: i32, timeUs: i32): bool {
    const sampleUs = this.sample(back).endUs;
    return sampleUs - timeUs > 0 && this.sample(0).endUs - sampleUs > 0;
  }

  @inline
  private sample(back: i32): Sample {
    return this.samples.at((this.newest - back) & (MOTION_SAMPLES - 1));
  }
}
