import { hypot } from "../../base/math/scalar";
import { atan2, RAD_PER_DEG } from "../../base/math/trig";
import { Bytes } from "../../base/memory/bytes";
import { Reading } from "./reading";

/** B5 62, class 01 and id 3C, and a length of 64, with the first byte lowest. */
const HEADER: u64 = 0x00403c0162b5;
const HEADER_BYTES: i32 = 6;
const SYNC_BYTES: i32 = 2;
const PAYLOAD_BYTES: i32 = 64;

enum At {
  Version = 0,
  WeekMs = 4,
  /** North, east and down: i32 in cm, and i8 of what is left in 0.1 mm. */
  Centimetres = 8,
  Remainders = 32,
  Heading = 24,
  Flags = 60,
}

/** The baseline is valid, its carrier phase is fixed and not float, and its heading is valid. */
const FLAG_MASK: i32 = 0x11c;
const GOOD_FLAGS: i32 = 0x114;

/** Finds UBX NAV-RELPOSNED among a receiver's bytes. It is the only way in which a pair of u-blox F9Ps gives a heading. */
@final
@unmanaged
export class RelativePositionFramer {
  /** How much of a frame has come. */
  count: i32 = 0;
  private readonly payload: Bytes = new Bytes(PAYLOAD_BYTES);
  /** Fletcher's two sums. */
  private sumA: i32 = 0;
  private sumB: i32 = 0;

  /** Returns true when the byte completes a frame whose checksum is right. */
  push(byte: i32): bool {
    const at = this.count++;
    if (at < HEADER_BYTES && byte != ((<i32>(HEADER >> (8 * at))) & 0xff)) {
      this.count = byte == ((<i32>HEADER) & 0xff) ? 1 : 0;
    } else if (at < HEADER_BYTES + PAYLOAD_BYTES) {
      if (at >= HEADER_BYTES) this.payload[at - HEADER_BYTES] = byte;
      this.sumA = at < SYNC_BYTES ? 0 : (this.sumA + byte) & 0xff;
      this.sumB = at < SYNC_BYTES ? 0 : (this.sumB + this.sumA) & 0xff;
    } else if (at > HEADER_BYTES + PAYLOAD_BYTES) {
      this.count = 0;
      return byte == this.sumB;
    } else if (byte != this.sumA) {
      this.count = 0;
    }
    return false;
  }

  /** Its time is GPS time, which differs from UTC by whole seconds. */
  read(out: Reading): void {
    const payload = this.payload;
    out.clear();
    if (payload[At.Version] != 1 || (payload.read<i32>(At.Flags) & FLAG_MASK) != GOOD_FLAGS) return;
    out.timeMs = <i32>(payload.read<u32>(At.WeekMs) % 1000);
    out.headingDeg = <f32>(payload.read<u32>(At.Heading) % 36000000) * 1e-5;
    out.elevationDeg = atan2(-this.lengthCm(2), hypot(this.lengthCm(0), this.lengthCm(1))) / RAD_PER_DEG;
  }

  private lengthCm(axis: i32): f32 {
    return (
      <f32>this.payload.read<i32>(At.Centimetres + 4 * axis) + <f32>this.payload.read<i8>(At.Remainders + axis) / 100
    );
  }
}
