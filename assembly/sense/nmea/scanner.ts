import { Framer } from "./framer";

/** The value of an empty field, for a number that cannot be negative. */
export const EMPTY: i32 = -1;
const MAX_DIGITS: i32 = 9;
const POINT: i32 = 0x2e;
const PLUS: i32 = 0x2b;
const MINUS: i32 = 0x2d;

export enum Letter {
  A = 0x41,
  D = 0x44,
  E = 0x45,
  F = 0x46,
  N = 0x4e,
  P = 0x50,
  R = 0x52,
  S = 0x53,
  T = 0x54,
  W = 0x57,
}

/** Reads the fields of one sentence. A field that makes no sense clears `isSound`, and the sentence is then dropped. */
@final
@unmanaged
export class Scanner {
  isSound: bool = true;
  /** The last number's digits: before the point, after it (up to nine), and how many came after. */
  whole: i32 = 0;
  fraction: i32 = 0;
  decimals: i32 = 0;

  constructor(private readonly framer: Framer) {}

  get fieldCount(): i32 {
    return this.framer.fieldCount;
  }

  expect(condition: bool): void {
    if (!condition) this.isSound = false;
  }

  /** One of a field's characters, or 0 if there is no such. */
  letter(field: i32, index: i32 = 0): i32 {
    const framer = this.framer;
    if (field >= framer.fieldCount) return 0;
    const at = framer.startOf(field) + index;
    return at < framer.endOf(field) ? framer.text[at] : 0;
  }

  /** Splits an unsigned decimal into its digits, leaving out `skipped` characters. Returns false if there are none. */
  number(field: i32, skipped: i32 = 0): bool {
    const text = this.framer.text;
    const start = this.framer.startOf(field) + skipped;
    const end = this.framer.endOf(field);
    let whole = 0;
    let fraction = 0;
    let decimals = -1;
    for (let i = start; i < end; i++) {
      const digit = text[i] - 0x30;
      if (digit == POINT - 0x30 && decimals < 0 && end - start > 1) decimals = 0;
      else if (<u32>digit > 9 || whole >= 100000000) this.isSound = false;
      else if (decimals < 0) whole = whole * 10 + digit;
      else if (decimals < MAX_DIGITS) {
        fraction = fraction * 10 + digit;
        decimals++;
      }
    }
    this.whole = whole;
    this.fraction = fraction;
    this.decimals = max(decimals, 0);
    return start < end;
  }

  integer(field: i32): i32 {
    if (!this.number(field)) return EMPTY;
    this.expect(this.decimals == 0);
    return this.whole;
  }

  real(field: i32): f32 {
    return this.number(field) ? <f32>this.whole + <f32>this.billionths() * 1e-9 : <f32>EMPTY;
  }

  /** In another unit. */
  scaled(field: i32, factor: f32): f32 {
    const value = this.real(field);
    return value < 0 ? value : value * factor;
  }

  /** NaN if the field is empty. */
  signed(field: i32): f32 {
    const isNegative = this.letter(field) == MINUS;
    if (!this.magnitude(field)) return NaN;
    const value = <f32>this.whole + <f32>this.billionths() * 1e-9;
    return isNegative ? -value : value;
  }

  /** Signed decimal degrees, in 1e-9 degree. */
  degrees(field: i32, maxDegrees: i32): i64 {
    this.magnitude(field);
    const nanodegrees = <i64>this.whole * 1000000000 + <i64>this.billionths();
    this.expect(nanodegrees <= <i64>maxDegrees * 1000000000);
    return this.letter(field) == MINUS ? -nanodegrees : nanodegrees;
  }

  /** Degrees from north, 0 to 360. */
  bearing(field: i32): f32 {
    const degrees = this.real(field);
    this.expect(degrees <= 360);
    return degrees;
  }

  /** hhmmss.sss, as milliseconds of the day. */
  time(field: i32, skipped: i32 = 0): i32 {
    if (!this.number(field, skipped)) return EMPTY;
    const hours = this.whole / 10000;
    const minutes = (this.whole / 100) % 100;
    const seconds = this.whole % 100;
    this.expect(hours < 24 && minutes < 60 && seconds <= 60);
    return ((hours * 60 + minutes) * 60 + seconds) * 1000 + this.billionths() / 1000000;
  }

  /** dddmm.mmmmmmmmm and the hemisphere that follows it, in 1e-9 degree, rounded. No digit is lost on the way. */
  coordinate(field: i32, positive: i32, negative: i32, maxDegrees: i32): i64 {
    this.number(field);
    const minutes = this.whole % 100;
    // 1e9 / 60 is 16666666 and 40/60; splitting it keeps the division in 32 bits.
    const part = minutes * 16666666 + (minutes * 40 + this.billionths() + 30) / 60;
    const nanodegrees = <i64>(this.whole / 100) * 1000000000 + <i64>part;
    const hemisphere = this.letter(field + 1);
    // One receiver writes 90 degrees as 8960.000000.
    this.expect(minutes < 60 || (minutes == 60 && this.fraction == 0));
    this.expect(nanodegrees <= <i64>maxDegrees * 1000000000 && (hemisphere == positive || hemisphere == negative));
    return hemisphere == negative ? -nanodegrees : nanodegrees;
  }

  private magnitude(field: i32): bool {
    const first = this.letter(field);
    return this.number(field, first == MINUS || first == PLUS ? 1 : 0);
  }

  private billionths(): i32 {
    let value = this.fraction;
    for (let i = this.decimals; i < MAX_DIGITS; i++) value *= 10;
    return value;
  }
}
