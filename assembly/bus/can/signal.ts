import { Bytes } from "../../base/memory/bytes";
import { Role, SignalField } from "../../boundary/actuator";

/** A view of one field of the image's actuator section: a signal as a DBC file describes it, and its role. */
@final
@unmanaged
export class Signal {
  @inline
  static at(fields: Bytes, index: i32): Signal {
    return changetype<Signal>(fields.from(index * SignalField.Bytes));
  }

  @inline
  private get bytes(): Bytes {
    return changetype<Bytes>(this);
  }

  get message(): i32 {
    return this.bytes[SignalField.Message];
  }

  get role(): Role {
    return this.bytes[SignalField.Role];
  }

  get factor(): f32 {
    return this.bytes.read<f32>(SignalField.Factor);
  }

  get offset(): f32 {
    return this.bytes.read<f32>(SignalField.Offset);
  }

  get a(): i32 {
    return this.bytes.read<i32>(SignalField.A);
  }

  get b(): i32 {
    return this.bytes.read<i32>(SignalField.B);
  }

  get firstByte(): i32 {
    return this.bytes[SignalField.StartBit] >> 3;
  }

  get bitCount(): i32 {
    return this.bytes[SignalField.BitCount];
  }

  get lowest(): i32 {
    return this.bytes[SignalField.IsSigned] != 0 ? -1 << (this.bitCount - 1) : 0;
  }

  get highest(): i32 {
    return this.lowest + (1 << this.bitCount) - 1;
  }

  /** Whether it lies within a frame of this length, and its raw values are exact in f32. */
  fits(length: i32): bool {
    const firstBit = this.isBigEndian ? 64 - this.shift - this.bitCount : this.shift;
    return this.bitCount >= 1 && this.bitCount <= 24 && firstBit + this.bitCount <= 8 * length;
  }

  read(data: Bytes): i32 {
    const unsigned = <i32>((this.word(data) >> this.shift) & this.mask);
    return unsigned > this.highest ? unsigned - (1 << this.bitCount) : unsigned;
  }

  write(data: Bytes, raw: i32): void {
    const word = (this.word(data) & ~(this.mask << this.shift)) | (((<u64>raw) & this.mask) << this.shift);
    data.write<u64>(0, this.isBigEndian ? bswap<u64>(word) : word);
  }

  private get isBigEndian(): bool {
    return this.bytes[SignalField.IsBigEndian] != 0;
  }

  private get mask(): u64 {
    return <u64>((1 << this.bitCount) - 1);
  }

  /** Where its lowest bit is in `word`. A big-endian signal's start bit is its highest. */
  private get shift(): i32 {
    const start = this.bytes[SignalField.StartBit];
    return this.isBigEndian ? 56 - (start & ~7) + (start & 7) + 1 - this.bitCount : start;
  }

  private word(data: Bytes): u64 {
    return this.isBigEndian ? bswap<u64>(data.read<u64>(0)) : data.read<u64>(0);
  }
}
