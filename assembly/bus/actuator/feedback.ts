import { List } from "../../base/memory/list";
import { SignalLimit } from "../../boundary/actuator";
import { Stream } from "../can/stream";

const MAX_STREAMS: i32 = SignalLimit.FeedbackMessages;
/** An actuator that has been silent this long may have been switched off. */
export const RESTART_US: i32 = 200000;
/** So that one spike is no override. */
const STRAINED_SAMPLES: i32 = 2;

/** What any actuator reports, whatever its protocol. */
@final
@unmanaged
export class Feedback {
  /** At the road wheels, positive to the left. */
  angleRad: f32 = 0;
  hasNewAngle: bool = false;
  hasTorque: bool = false;
  torqueNm: f32 = 0;
  isFaulted: bool = false;
  /** It would steer if it were asked. */
  isReady: bool = true;
  /** It says that it is not steering. Many say so until they are asked, and some never say. */
  isIdle: bool = false;
  reportsOverride: bool = false;
  /** False if its messages come, but say that the angle is not available. */
  hasAngle: bool = true;
  /** How many of the streams the protocol uses. */
  streamCount: i32 = 1;
  private strainedSamples: i32 = 0;
  private readonly streams: List<Stream> = new List<Stream>(MAX_STREAMS);

  constructor() {
    for (let i = 0; i < MAX_STREAMS; i++) this.streams.push(new Stream());
  }

  @inline
  stream(index: i32): Stream {
    return this.streams.at(index);
  }

  get isOverridden(): bool {
    return this.reportsOverride || this.strainedSamples == STRAINED_SAMPLES;
  }

  /** The age of the stalest message, less its slack. */
  get ageUs(): i32 {
    let ageUs = 0;
    for (let i = 0; i < this.streamCount; i++) ageUs = max(ageUs, this.stream(i).ageUs - this.stream(i).slackUs);
    return ageUs;
  }

  get isCorrupt(): bool {
    for (let i = 0; i < this.streamCount; i++) {
      if (this.stream(i).isCorrupt) return true;
    }
    return false;
  }

  get badFrames(): i32 {
    let count = 0;
    for (let i = 0; i < this.streamCount; i++) count += this.stream(i).badFrames;
    return count;
  }

  setAngle(angleRad: f32): void {
    this.angleRad = angleRad;
    this.hasNewAngle = true;
  }

  /** Takes the motor's current or torque, as a share of what means that it is fighting the driver. */
  setEffort(share: f32): void {
    this.strainedSamples = abs(share) > 1 ? min(this.strainedSamples + 1, STRAINED_SAMPLES) : 0;
  }

  elapse(elapsedUs: i32): void {
    for (let i = 0; i < this.streamCount; i++) this.stream(i).elapse(elapsedUs);
  }
}
