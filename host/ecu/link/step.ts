// The encoding of steps and frames, on the link and in recordings. See assembly/boundary/link.ts.
import { Link } from "../../../assembly/boundary/link.js";
import type { CanFrame } from "../../formats/can/frame.js";

/** One tick and all that led up to it, in the order of the firmware's calls. */
export interface Step {
  /** Calls of `plan` at most; they stop when it has nothing to do. */
  slices: number;
  gnss: Buffer;
  /** How long before the tick the first of those bytes arrived. */
  gnssAgeUs: number;
  frames: readonly CanFrame[];
  timeUs: number;
}

/** A step as it happened, with its answer. */
export interface StepRecord extends Step {
  sent: readonly CanFrame[];
}

export const MAX_GNSS_AGE_US = 0xffff;
const STEP_HEAD_BYTES = 9;

export function encodeFrames(frames: readonly CanFrame[]): Buffer {
  const bytes = Buffer.allocUnsafe(frames.reduce((sum, frame) => sum + 5 + frame.data.length, 1));
  let at = bytes.writeUInt8(frames.length);
  for (const { id, data } of frames) {
    at = bytes.writeUInt8(data.length, bytes.writeInt32LE(id, at));
    at += data.copy(bytes, at);
  }
  return bytes;
}

export function encodeStep(step: Step, isOnReceiverPort = false): Buffer {
  const head = Buffer.allocUnsafe(STEP_HEAD_BYTES);
  head.writeUInt32LE(step.timeUs >>> 0, 0);
  head.writeUInt8(step.slices, 4);
  head.writeUInt16LE(step.gnss.length | (isOnReceiverPort ? Link.OnReceiverPort : 0), 5);
  head.writeUInt16LE(step.gnssAgeUs, 7);
  return Buffer.concat(
    isOnReceiverPort ? [head, encodeFrames(step.frames)] : [head, step.gnss, encodeFrames(step.frames)],
  );
}

/** Reads fields one after another. Running out of bytes throws a RangeError. */
export class Reader {
  constructor(
    private readonly bytes: Buffer,
    private at = 0,
  ) {}

  get isDone(): boolean {
    return this.at >= this.bytes.length;
  }

  take(count: number): Buffer {
    if (this.at + count > this.bytes.length) throw new RangeError("it ends too soon");
    return this.bytes.subarray(this.at, (this.at += count));
  }

  frames(): CanFrame[] {
    return Array.from({ length: this.take(1)[0] }, () => {
      const head = this.take(5);
      if (head[4] > 8) throw new RangeError("a frame is too long");
      return { id: head.readInt32LE(0), data: this.take(head[4]) };
    });
  }

  record(): StepRecord {
    const head = this.take(STEP_HEAD_BYTES);
    const gnss = this.take(head.readUInt16LE(5));
    const frames = this.frames();
    return {
      timeUs: head.readUInt32LE(0),
      slices: head[4],
      gnssAgeUs: head.readUInt16LE(7),
      gnss,
      frames,
      sent: this.frames(),
    };
  }
}
