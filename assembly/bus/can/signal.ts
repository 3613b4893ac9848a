import { clampMagnitude, HUGE, isNumber, roundToInt } from "../../base/math/scalar";
import { Bytes } from "../../base/memory/bytes";
import { Role, SignalField } from "../../boundary/actuator";

/** A view of one field of the image: a signal as a DBC file describes it, and its role. */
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

  get a(): i32 {
    return this.bytes.read<i32>(SignalField.A);
  }

  get b(): i32 {
    return this.bytes.read<i32>(SignalField.B);
  }

  set b(value: i32) {
    this.bytes.write<i32>(SignalField.B, value);
  }

  get firstByte(): i32 {
    return this.bytes[SignalField.StartBit] >> 3;
  }

  /** Whether it lies within a frame of this length, and has what its role needs. */
  isSound(length: i32): bool {
    const bitCount = this.bitCount;
    const firstBit = this.isBigEndian ? 64 - this.shift - bitCount : this.shift;
    if (bitCount < (this.isFloat ? 32 : 1) || bitCount > 32 || firstBit + bitCount > 8 * length) return false;
    if (this.role == Role.Counter) return this.a >= 2 && this.b == 0 && !this.isSigned;
    const isQuantity = this.role == Role.Angle || this.role == Role.Torque || this.role == Role.Effort;
    return !isQuantity || (this.factor != 0 && isNumber(this.factor + this.offset));
  }

  /** Its raw value; with 32 bits, just those bits. */
  read(data: Bytes): i32 {
    const spare = 32 - this.bitCount;
    const top = (<i32>(this.word(data) >> this.shift)) << spare;
    return this.isSigned ? top >> spare : top >>> spare;
  }

  write(data: Bytes, raw: i32): void {
    const word = (this.word(data) & ~(this.mask << this.shift)) | (((<u64>raw) & this.mask) << this.shift);
    data.write<u64>(0, this.isBigEndian ? bswap<u64>(word) : word);
  }

  /** A quantity's value. A float may hold a NaN or an infinity. */
  readValue(data: Bytes): f32 {
    const raw = this.read(data);
    if (this.isFloat) return reinterpret<f32>(raw) * this.factor + this.offset;
    const steps = this.widen(raw) - this.widen(this.b);
    return <f32>(<i32>max<i64>(min<i64>(steps, i32.MAX_VALUE), i32.MIN_VALUE)) * this.factor + this.offset;
  }

  /** Writes the nearest that a quantity can hold. */
  writeValue(data: Bytes, value: f32): void {
    const steps = (value - this.offset) / this.factor;
    const lowest: i64 = this.isSigned ? (<i64>-1) << (this.bitCount - 1) : 0;
    const raw = max<i64>(min<i64>(<i64>roundToInt(steps) + this.widen(this.b), lowest + <i64>this.mask), lowest);
    this.write(data, this.isFloat ? reinterpret<i32>(clampMagnitude(steps, HUGE)) : <i32>raw);
  }

  /** Whether a condition holds. */
  holds(data: Bytes): bool {
    const bytes = this.bytes;
    const n = <u32>((this.read(data) & bytes.read<i32>(SignalField.Mask)) - bytes.read<i32>(SignalField.Lowest));
    const isListed = n <= <u32>this.b && ((this.a >>> min<u32>(n, 31)) & 1) != 0;
    return isListed != (bytes[SignalField.IsInverted] != 0);
  }

  private widen(raw: i32): i64 {
    return this.isSigned ? <i64>raw : <i64>(<u32>raw);
  }

  private get factor(): f32 {
    return this.bytes.read<f32>(SignalField.Factor);
  }

  private get offset(): f32 {
    return this.bytes.read<f32>(SignalField.Offset);
  }

  private get bitCount(): i32 {
    return this.bytes[SignalField.BitCount];
  }

  private get isSigned(): bool {
    return this.bytes[SignalField.IsSigned] != 0;
  }

  get isFloat(): bool {
    return this.bytes[SignalField.IsFloat] != 0;
  }

  private get isBigEndian(): bool {
    return this.bytes[SignalField.IsBigEndian] != 0;
  }

  private get mask(): u64 {
    return <u64>((<u32>-1) >>> (32 - this.bitCount));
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
