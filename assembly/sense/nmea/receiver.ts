import { FOREVER_US, older } from "../../base/math/age";
import { greater, isNumber } from "../../base/math/scalar";
import { secondsToUs } from "../../base/math/units";
import { Bytes } from "../../base/memory/bytes";
import { Sentence } from "../../boundary/nmea";
import { Vehicle } from "../../image/vehicle";
import { Attitude, Source } from "../attitude/attitude";
import { EpochClock } from "./epoch-clock";
import { Parser } from "./parser";
import { Reading } from "./reading";
import { leastErrorM, Quality } from "./sentences";
import { RelativePositionFramer } from "./ubx";

/** How long a reported error stays in force, and how long after a course any sentence with less is ignored. */
const SENTENCE_LIFE_US: i32 = 1500000;
const MANY_BYTES: i32 = 60;
const MIN_SATELLITES: i32 = 4;
/** With fewer, a receiver has next to nothing to check its ambiguities by, so its RTK fix counts as float. */
const MIN_RTK_SATELLITES: i32 = 6;
/** Headings are thinned to 20 Hz, so that they leave the estimator time for the fixes. */
const HEADING_SPACING_US: i32 = 45000;

/** A measurement that the estimator has yet to take. */
@unmanaged
class Measurement {
  isNew: bool = false;
  /** The moment that it describes. */
  timeUs: i32 = 0;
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

/** Turns the receiver's bytes into its latest position, velocity and heading, each with its time, and its attitude. */
@final
@unmanaged
export class Receiver {
  readonly parser: Parser = new Parser();
  readonly fix: Fix = new Fix();
  readonly velocity: Bearing = new Bearing();
  readonly heading: Bearing = new Bearing();
  /** Whether it has parsed a position, a velocity or many bytes since the last tick. */
  wasBusy: bool = false;
  private readonly clock: EpochClock = new EpochClock();
  private readonly ubx: RelativePositionFramer = new RelativePositionFramer();
  private ubxStartUs: i32 = 0;
  private sentenceStartUs: i32 = 0;
  private reportedErrorM: f32 = 0;
  private reportedErrorAgeUs: i32 = FOREVER_US;
  private rmcAgeUs: i32 = FOREVER_US;
  private courseAgeUs: i32 = FOREVER_US;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly attitude: Attitude,
  ) {}

  get latencyUs(): i32 {
    return secondsToUs(this.vehicle.receiverLatencyS);
  }

  receive(bytes: Bytes, count: i32, timeUs: i32): void {
    const parser = this.parser;
    if (count > MANY_BYTES) this.wasBusy = true;
    for (let i = 0; i < count; i++) {
      if (this.ubx.count == 0) i = parser.framer.pushRun(bytes, i, count);
      if (i == count) break;
      const byte = bytes[i];
      if (this.ubx.count > 0 || byte > 0x7f) this.pushBinary(byte, timeUs);
      const sentence = parser.push(byte);
      if (sentence == Sentence.None) continue;
      this.noteStart(timeUs);
      this.takeSentence(sentence, parser.reading);
    }
    this.noteStart(timeUs);
  }

  elapse(elapsedUs: i32): void {
    this.wasBusy = false;
    this.reportedErrorAgeUs = older(this.reportedErrorAgeUs, elapsedUs);
    this.rmcAgeUs = older(this.rmcAgeUs, elapsedUs);
    this.courseAgeUs = older(this.courseAgeUs, elapsedUs);
  }

  private noteStart(timeUs: i32): void {
    if (this.parser.framer.hasJustBegun) this.sentenceStartUs = timeUs;
    this.parser.framer.hasJustBegun = false;
  }

  private pushBinary(byte: i32, timeUs: i32): void {
    const reading = this.parser.reading;
    if (this.ubx.count == 0) this.ubxStartUs = timeUs;
    if (!this.ubx.push(byte)) return;
    this.ubx.read(reading);
    this.takeAttitude(reading, this.clock.place(reading.timeMs, this.ubxStartUs) - this.latencyUs);
  }

  private takeSentence(sentence: Sentence, reading: Reading): void {
    const clock = this.clock;
    const startUs = this.sentenceStartUs;
    const isAttitude = sentence == Sentence.Pashr || sentence == Sentence.Hpr;
    const timeUs =
      (isAttitude ? clock.place(reading.timeMs, startUs) : clock.stamp(reading.timeMs, startUs)) - this.latencyUs;
    if (sentence == Sentence.Gst) {
      this.reportedErrorM = reading.errorM;
      this.reportedErrorAgeUs = 0;
    }
    if (reading.isFix) this.takeFix(reading, timeUs);
    if (reading.speedMps >= 0) this.takeVelocity(sentence, reading, timeUs);
    if (sentence >= Sentence.Heading) this.takeAttitude(reading, timeUs);
  }

  private takeFix(reading: Reading, timeUs: i32): void {
    const fix = this.fix;
    // Some receivers repeat an epoch for each constellation.
    if (timeUs == fix.timeUs) return;
    const isReal = reading.hasPosition && (reading.satellites < 0 || reading.satellites >= MIN_SATELLITES);
    const isUnproven = reading.quality == Quality.RtkFixed && <u32>reading.satellites < <u32>MIN_RTK_SATELLITES;
    const reportedM: f32 = this.reportedErrorAgeUs < SENTENCE_LIFE_US ? this.reportedErrorM : 0;
    this.wasBusy = true;
    fix.isNew = true;
    fix.timeUs = timeUs;
    fix.latitude = reading.latitude;
    fix.longitude = reading.longitude;
    fix.quality = max(reading.quality, 0);
    fix.errorM = isReal ? greater(leastErrorM(isUnproven ? Quality.RtkFloat : reading.quality), reportedM) : Infinity;
  }

  /** RMC has a time, which VTG lacks; and both have a course, which AgOpenGPS's sentences lack. */
  private takeVelocity(sentence: Sentence, reading: Reading, timeUs: i32): void {
    const hasCourse = sentence != Sentence.Paogi && sentence != Sentence.Panda;
    if (sentence == Sentence.Rmc) this.rmcAgeUs = 0;
    else if ((hasCourse ? this.rmcAgeUs : this.courseAgeUs) < SENTENCE_LIFE_US) return;
    if (hasCourse) this.courseAgeUs = 0;
    if (timeUs != this.velocity.timeUs) this.wasBusy = true;
    takeBearing(this.velocity, timeUs, reading.courseDeg, reading.speedMps);
  }

  private takeAttitude(reading: Reading, timeUs: i32): void {
    const attitude = this.attitude;
    const isSoon = <u32>(timeUs - this.heading.timeUs) < <u32>HEADING_SPACING_US;
    if (reading.headingDeg >= 0 && !isSoon) takeBearing(this.heading, timeUs, reading.headingDeg, 0);
    if (isNumber(reading.elevationDeg)) attitude.takeElevation(timeUs, reading.elevationDeg);
    attitude.takeTilt(Source.Sentence, timeUs, reading.rollDeg, reading.pitchDeg);
    if (reading.yawDeg >= 0) attitude.takeYaw(Source.Sentence, timeUs, reading.yawDeg);
    else attitude.takeYawRate(Source.Sentence, timeUs, reading.yawRateDegps);
  }
}

function takeBearing(bearing: Bearing, timeUs: i32, degrees: f32, speedMps: f32): void {
  if (timeUs == bearing.timeUs) return;
  bearing.isNew = true;
  bearing.timeUs = timeUs;
  bearing.degrees = degrees;
  bearing.speedMps = speedMps;
}
