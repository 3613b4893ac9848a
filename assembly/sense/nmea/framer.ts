import { SENTENCE_CHARS, SENTENCE_FIELDS } from "../../base/capacity";
import { Bytes } from "../../base/memory/bytes";

const DOLLAR: i32 = 0x24;
const STAR: i32 = 0x2a;
const COMMA: i32 = 0x2c;

enum Phase {
  Idle,
  Body,
  FirstDigit,
  SecondDigit,
}

function hexValue(byte: i32): i32 {
  if (byte >= 0x30 && byte <= 0x39) return byte - 0x30;
  const letter = byte | 0x20;
  return letter >= 0x61 && letter <= 0x66 ? letter - 0x57 : -1;
}

/** Finds checksummed sentences in a stream that may also hold binary. A `$` always starts afresh. */
@final
@unmanaged
export class Framer {
  readonly text: Bytes = new Bytes(SENTENCE_CHARS);
  /** Fields, counting the address. Only the first `SENTENCE_FIELDS` can be read. */
  fieldCount: i32 = 0;
  badChecksums: i32 = 0;
  /** Whether the last byte began a sentence. */
  hasJustBegun: bool = false;
  private readonly ends: Bytes = new Bytes(SENTENCE_FIELDS);
  private phase: Phase = Phase.Idle;
  private length: i32 = 0;
  private checksum: i32 = 0;

  /** Takes the plain characters and commas that come next in a sentence, faster than `push`. Returns where it stopped. */
  pushRun(bytes: Bytes, from: i32, end: i32): i32 {
    if (this.phase != Phase.Body) return from;
    const text = this.text;
    let length = this.length;
    let checksum = this.checksum;
    for (end = min(end, from + SENTENCE_CHARS - length); from < end; from++) {
      const byte = bytes[from];
      if (byte < COMMA || byte >= 0x7f) break;
      if (byte == COMMA) this.endField(length);
      text[length++] = byte;
      checksum ^= byte;
    }
    this.length = length;
    this.checksum = checksum;
    return from;
  }

  @inline
  startOf(field: i32): i32 {
    return field == 0 ? 0 : this.ends[field - 1] + 1;
  }

  @inline
  endOf(field: i32): i32 {
    return this.ends[field];
  }

  /** Returns true when the byte completes a sentence whose checksum is right. */
  push(byte: i32): bool {
    if (byte == DOLLAR) {
      this.phase = Phase.Body;
      this.length = 0;
      this.checksum = 0;
      this.fieldCount = 0;
      this.hasJustBegun = true;
    } else if (this.phase == Phase.Body) {
      this.pushBody(byte);
    } else if (this.phase != Phase.Idle) {
      return this.pushChecksumDigit(hexValue(byte));
    }
    return false;
  }

  private endField(at: i32): void {
    if (this.fieldCount < SENTENCE_FIELDS) this.ends[this.fieldCount] = at;
    this.fieldCount++;
  }

  private pushBody(byte: i32): void {
    if (byte == COMMA || byte == STAR) this.endField(this.length);
    if (byte == STAR) this.phase = Phase.FirstDigit;
    else if (byte < 0x20 || byte >= 0x7f || this.length == SENTENCE_CHARS) this.phase = Phase.Idle;
    else this.append(byte);
  }

  private pushChecksumDigit(digit: i32): bool {
    const isFirst = this.phase == Phase.FirstDigit;
    const matches = digit == (isFirst ? this.checksum >> 4 : this.checksum & 15);
    if (!matches) this.badChecksums++;
    this.phase = matches && isFirst ? Phase.SecondDigit : Phase.Idle;
    return matches && !isFirst;
  }

  @inline
  private append(byte: i32): void {
    this.text[this.length++] = byte;
    this.checksum ^= byte;
  }
}
