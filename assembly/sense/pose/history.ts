import { MOTION_TICKS } from "../../base/capacity";
import { usToSeconds } from "../../base/math/units";
import { Records } from "../../base/memory/records";
import { BicycleModel } from "./bicycle-model";

@final
@unmanaged
class Sample {
  /** The end of the interval that it describes. */
  timeUs: i32 = 0;
  curvature: f32 = 0;
  slip: f32 = 0;
}

/** A stretch of motion, in the frame of the pose that it starts from. */
@final
@unmanaged
export class Travel {
  /** Going in: the state at the start. Afterwards, speed and acceleration are those at the end. */
  speedMps: f32 = 0;
  accelMps2: f32 = 0;
  curvatureBias: f32 = 0;
  curvatureGain: f32 = 0;

  forwardM: f32 = 0;
  leftM: f32 = 0;
  turnRad: f32 = 0;
  distanceM: f32 = 0;
  /** At the end. */
  curvature: f32 = 0;
  slip: f32 = 0;
}

/** What the bicycle model did on each recent tick, so that a fix from the past can be carried forward to now. */
@final
@unmanaged
export class History {
  private readonly samples: Records<Sample> = new Records<Sample>(MOTION_TICKS);
  private newest: i32 = 0;

  record(timeUs: i32, bicycle: BicycleModel): void {
    const sample = this.sample(++this.newest);
    sample.timeUs = timeUs;
    sample.curvature = bicycle.curvature;
    sample.slip = bicycle.rearSlip;
  }

  integrate(fromUs: i32, toUs: i32, travel: Travel): void {
    let back = 0;
    while (back < MOTION_TICKS - 1 && this.isAfter(back + 1, fromUs)) back++;
    let timeUs = fromUs;
    let speed = travel.speedMps;
    let forward: f32 = 0;
    let left: f32 = 0;
    let turn: f32 = 0;
    let distance: f32 = 0;
    let cosine: f32 = 1;
    let sine: f32 = 0;
    let accel = travel.accelMps2;
    let curvature: f32 = 0;
    let slip: f32 = 0;
    const gain: f32 = 1 + travel.curvatureGain;
    const bias = travel.curvatureBias;
    for (; back >= 0; back--) {
      const sample = this.sample(this.newest - back);
      const endUs = back == 0 || sample.timeUs - toUs >= 0 ? toUs : sample.timeUs;
      const seconds = usToSeconds(endUs - timeUs);
      let nextSpeed = speed + accel * seconds;
      // Braking ends at a standstill; it does not go on into reverse.
      if (nextSpeed * speed < 0) {
        nextSpeed = 0;
        accel = 0;
      }
      const step: f32 = ((speed + nextSpeed) / 2) * seconds;
      curvature = sample.curvature * gain + bias;
      slip = sample.slip;
      const angle = step * curvature;
      const drift: f32 = angle / 2 + slip;
      forward += step * (cosine - drift * sine);
      left += step * (sine + drift * cosine);
      const shrink: f32 = 1 - (angle * angle) / 2;
      const nextCosine = cosine * shrink - sine * angle;
      sine = sine * shrink + cosine * angle;
      cosine = nextCosine;
      turn += angle;
      distance += step;
      speed = nextSpeed;
      timeUs = endUs;
      if (endUs == toUs) break;
    }
    travel.speedMps = speed;
    travel.accelMps2 = accel;
    travel.curvature = curvature;
    travel.slip = slip;
    travel.forwardM = forward;
    travel.leftM = left;
    travel.turnRad = turn;
    travel.distanceM = distance;
  }

  /** Samples must also run backwards in time: those from before the first tick, or a jump of the clock, do not. */
  @inline
  private isAfter(back: i32, timeUs: i32): bool {
    const sampleUs = this.sample(this.newest - back).timeUs;
    return sampleUs - timeUs > 0 && this.sample(this.newest).timeUs - sampleUs > 0;
  }

  @inline
  private sample(number: i32): Sample {
    return this.samples.at(number & (MOTION_TICKS - 1));
  }
}
