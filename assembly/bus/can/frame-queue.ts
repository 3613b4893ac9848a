import { older } from "../../base/math/age";
import { Bytes } from "../../base/memory/bytes";
import { Frame } from "../../boundary/calls";
import { CanFrame } from "./frame";

/** A power of two, and a mailbox full. */
const CAPACITY: i32 = 32;
const BURST_GAP_US: i32 = 15000;

/** Frames that can wait until the tick is over, oldest first. */
@final
@unmanaged
export class FrameQueue {
  count: i32 = 0;
  /** For how long frames have come in every tick. */
  burstUs: i32 = 0;
  private newestUs: i32 = 0;
  private head: i32 = 0;
  private readonly frames: Bytes = new Bytes(CAPACITY * Frame.Bytes);
  private readonly timesUs: Bytes = new Bytes(4 * CAPACITY);

  get isFull(): bool {
    return this.count == CAPACITY;
  }

  /** When the oldest came. */
  get oldestUs(): i32 {
    return this.timesUs.read<i32>(4 * this.head);
  }

  /** There must be room. */
  push(frame: CanFrame, timeUs: i32): void {
    const gapUs = timeUs - this.newestUs;
    this.burstUs = <u32>gapUs < <u32>BURST_GAP_US ? older(this.burstUs, gapUs) : 0;
    this.newestUs = timeUs;
    const slot = (this.head + this.count++) & (CAPACITY - 1);
    const to = this.frames.from(slot * Frame.Bytes);
    for (let at = 0; at < Frame.Bytes; at += 4) to.write<i32>(at, changetype<Bytes>(frame).read<i32>(at));
    this.timesUs.write<i32>(4 * slot, timeUs);
  }

  /** There must be one. It stays valid until the next `push`. */
  pop(): CanFrame {
    const frame = CanFrame.at(this.frames, this.head);
    this.head = (this.head + 1) & (CAPACITY - 1);
    this.count--;
    return frame;
  }
}
