import { FOREVER_US, older } from "../../base/math/age";
import { greater } from "../../base/math/scalar";
import { Bytes } from "../../base/memory/bytes";
import { Sentence } from "../../boundary/nmea";
import { EpochClock } from "./epoch-clock";
import { Parser } from "./parser";
import { Reading } from "./sentences";

/** How long a reported error stays in force, and how long after an RMC the same velocity in VTG is ignored. */
const SENTENCE_LIFE_US: i32 = 1500000;
const MIN_SATELLITES: i32 = 4;

/** The least error, as one standard deviation, to believe of each GGA quality. Receivers flatter themselves. */
function leastErrorM(quality: i32): f32 {
  if (quality == 4) return 0.02; // RTK fixed
  if (quality == 5) return 0.2; // RTK float
  if (quality == 2) return 0.3; // differential
  return quality == 1 || quality == 3 ? 1 : Infinity; // alone; or none, dead reckoning, manual, simulated
}

/** A measurement that the estimator has yet to take. */
@unmanaged
class Measurement {
  isNew: bool = false;
  /** When its epoch's first byte arrived. */
  arrivalUs: i32 = 0;
}

@final
@unmanaged
export class Fix extends Measurement {
  latitude: i64 = 0;
  longitude: i64 = 0;
  quality: i32 = 0;
  /** One standard deviation; infinite if there is no real fix. */
  errorM: f32 = 0;
}

@final
@unmanaged
export class Bearing extends Measurement {
  /** Clockwise from north, or negative if the receiver gives none. */
  degrees: f32 = 0;
  speedMps: f32 = 0;
}

/** Turns the receiver's bytes into its latest position, velocity and heading, each with its time. */
@final
@unmanaged
export class Receiver {
  readonly parser: Parser = new Parser();
  readonly fix: Fix = new Fix();
  readonly velocity: Bearing = new Bearing();
  readonly heading: Bearing = new Bearing();
  private readonly clock: EpochClock = new EpochClock();
  private sentenceStartUs: i32 = 0;
  private reportedErrorM: f32 = 0;
  private reportedErrorAgeUs: i32 = FOREVER_US;
  private rmcAgeUs: i32 = FOREVER_US;

  receive(bytes: Bytes, count: i32, timeUs: i32): void {
    const parser = this.parser;
    for (let i = parser.framer.pushRun(bytes, 0, count); i < count; i = parser.framer.pushRun(bytes, i + 1, count)) {
      const sentence = parser.push(bytes[i]);
      if (sentence == Sentence.None) continue;
      this.noteStart(timeUs);
      this.take(sentence, parser.reading, this.clock.stamp(parser.reading.timeMs, this.sentenceStartUs));
    }
    this.noteStart(timeUs);
  }

  elapse(elapsedUs: i32): void {
    this.reportedErrorAgeUs = older(this.reportedErrorAgeUs, elapsedUs);
    this.rmcAgeUs = older(this.rmcAgeUs, elapsedUs);
  }

  private noteStart(timeUs: i32): void {
    if (this.parser.framer.hasJustBegun) this.sentenceStartUs = timeUs;
    this.parser.framer.hasJustBegun = false;
  }

  private take(sentence: Sentence, reading: Reading, arrivalUs: i32): void {
    if (sentence == Sentence.Gga) {
      this.takeFix(reading, arrivalUs);
    } else if (sentence == Sentence.Gst) {
      this.reportedErrorM = reading.errorM;
      this.reportedErrorAgeUs = 0;
    } else if (sentence == Sentence.Heading) {
      if (reading.bearingDeg >= 0) takeBearing(this.heading, reading, arrivalUs);
    } else if (reading.speedMps >= 0 && (sentence == Sentence.Rmc || this.rmcAgeUs > SENTENCE_LIFE_US)) {
      if (sentence == Sentence.Rmc) this.rmcAgeUs = 0;
      takeBearing(this.velocity, reading, arrivalUs);
    }
  }

  private takeFix(reading: Reading, arrivalUs: i32): void {
    const fix = this.fix;
    // Some receivers repeat an epoch for each constellation.
    if (arrivalUs == fix.arrivalUs) return;
    const isReal = reading.hasPosition && (reading.satellites < 0 || reading.satellites >= MIN_SATELLITES);
    const reportedM: f32 = this.reportedErrorAgeUs < SENTENCE_LIFE_US ? this.reportedErrorM : 0;
    fix.isNew = true;
    fix.arrivalUs = arrivalUs;
    fix.latitude = reading.latitude;
    fix.longitude = reading.longitude;
    fix.quality = max(reading.quality, 0);
    fix.errorM = isReal ? greater(leastErrorM(reading.quality), reportedM) : Infinity;
  }
}

function takeBearing(bearing: Bearing, reading: Reading, arrivalUs: i32): void {
  if (arrivalUs == bearing.arrivalUs) return;
  bearing.isNew = true;
  bearing.arrivalUs = arrivalUs;
  bearing.degrees = reading.bearingDeg;
  bearing.speedMps = reading.speedMps;
}
