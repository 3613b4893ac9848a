import { SERIES_SAMPLES } from "../../base/capacity";
import { FOREVER_US, older } from "../../base/math/age";
import { wrapAngle } from "../../base/math/trig";
import { Records } from "../../base/memory/records";

/** Samples are kept at least this far apart, so that a fast sensor's reach back past the receiver's latency. */
const SPACING_US: i32 = 19000;
/** A sensor that has been silent for this long gives way to any other. */
const SILENT_US: i32 = 1200000;

@final
@unmanaged
class Sample {
  timeUs: i32 = 0;
  angleRad: f32 = 0;
}

/** The recent readings of one angle, from one sensor, so that it can be looked up for the moment of a fix. */
@final
@unmanaged
export class AngleSeries {
  /** Since the last reading came. */
  ageUs: i32 = FOREVER_US;
  private readonly samples: Records<Sample> = new Records<Sample>(SERIES_SAMPLES);
  private newest: i32 = 0;
  private count: i32 = 0;
  private source: i32 = 0;

  get isLive(): bool {
    return this.ageUs < SILENT_US;
  }

  get latestUs(): i32 {
    return this.sample(0).timeUs;
  }

  get latestRad(): f32 {
    return this.sample(0).angleRad;
  }

  elapse(elapsedUs: i32): void {
    this.ageUs = older(this.ageUs, elapsedUs);
  }

  /** Whether it would take a sensor's reading. It keeps to the one with the highest `source`, as two never quite agree. */
  admits(source: i32): bool {
    return source >= this.source || !this.isLive;
  }

  add(source: i32, timeUs: i32, angleRad: f32): void {
    if (!this.admits(source)) return;
    if (source != this.source || !this.isLive || timeUs - this.latestUs < 0) this.count = 0;
    if (this.count < 2 || this.latestUs - this.sample(1).timeUs >= SPACING_US) {
      this.newest++;
      this.count = min(this.count + 1, SERIES_SAMPLES);
    }
    this.sample(0).timeUs = timeUs;
    this.sample(0).angleRad = angleRad;
    this.source = source;
    this.ageUs = 0;
  }

  /** Between readings it is interpolated, and beyond them held. */
  at(timeUs: i32): f32 {
    let back = 0;
    while (back + 1 < this.count && this.sample(back).timeUs - timeUs > 0) back++;
    const before = this.sample(back);
    if (back == 0 || before.timeUs - timeUs > 0) return before.angleRad;
    const after = this.sample(back - 1);
    const share = <f32>(timeUs - before.timeUs) / <f32>(after.timeUs - before.timeUs);
    return before.angleRad + share * wrapAngle(after.angleRad - before.angleRad);
  }

  @inline
  private sample(back: i32): Sample {
    return this.samples.at((this.newest - back) & (SERIES_SAMPLES - 1));
  }
}
