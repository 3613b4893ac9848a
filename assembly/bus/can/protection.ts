// Every message of the default protocol has 8 bytes under AUTOSAR E2E profile 1: a CRC in byte 0, with the identifier
// as its data ID, and a counter from 0 to 14 in the low half of byte 1.
import { clamp, roundToInt } from "../../base/math/scalar";
import { profile1Crc } from "./checksums";
import { CanFrame, Outbox } from "./frame";
import { Stream } from "./stream";

const LENGTH: i32 = 8;
export const COUNTS: i32 = 15;

export function isWhole(frame: CanFrame): bool {
  return frame.length == LENGTH && frame.data[0] == profile1Crc(frame, 0, frame.id);
}

export function admitProtected(stream: Stream, frame: CanFrame): bool {
  return stream.admitCounted(isWhole(frame), frame.data[1] & 15, COUNTS);
}

/** A value in steps of `unit`, kept within a 16-bit signal. */
export function toSigned(value: f32, unit: f32): i16 {
  return <i16>roundToInt(clamp(value / unit, -32767, 32767));
}

/** Infinity, and anything else too large, comes out as all ones. */
export function toUnsigned(value: f32, unit: f32, allOnes: i32): i32 {
  return roundToInt(clamp(value / unit, 0, <f32>allOnes));
}

/** Sends one message. */
@final
@unmanaged
export class Sender {
  counter: i32 = 0;

  constructor(private readonly id: i32) {}

  /** Adds a frame with `nibble` in the high half of byte 1, for the caller to fill in from byte 2 and then `seal`. */
  begin(outbox: Outbox, nibble: i32): CanFrame {
    const frame = outbox.add(this.id, LENGTH);
    frame.data[1] = this.counter | (nibble << 4);
    this.counter = (this.counter + 1) % COUNTS;
    return frame;
  }
}

export function seal(frame: CanFrame): void {
  frame.data[0] = profile1Crc(frame, 0, frame.id);
}
