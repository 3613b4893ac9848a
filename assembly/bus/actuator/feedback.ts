import { List } from "../../base/memory/list";
import { SignalLimit } from "../../boundary/actuator";
import { Stream } from "../can/stream";

const MAX_STREAMS: i32 = SignalLimit.Messages - 1;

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
  isReady: bool = true;
  isOverridden: bool = false;
  /** How many of the streams the protocol uses. */
  streamCount: i32 = 1;
  private readonly streams: List<Stream> = new List<Stream>(MAX_STREAMS);

  constructor() {
    for (let i = 0; i < MAX_STREAMS; i++) this.streams.push(new Stream());
  }

  @inline
  stream(index: i32): Stream {
    return this.streams.at(index);
  }

  /** The age of the stalest message. */
  get ageUs(): i32 {
    let ageUs = 0;
    for (let i = 0; i < this.streamCount; i++) ageUs = max(ageUs, this.stream(i).ageUs);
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

  elapse(elapsedUs: i32): void {
    for (let i = 0; i < this.streamCount; i++) this.stream(i).elapse(elapsedUs);
  }
}
