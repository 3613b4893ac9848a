import { SENTENCE_CHARS, SENTENCE_FIELDS } from "../capacity";
import { Bytes } from "../memory/bytes";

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

  /** Returns true when the byte completes a sentence whose checksum is right. */
  @inline
  push(byte: i32): bool {
    if (this.phase == Phase.Body && byte > COMMA && byte < 0x7f && this.length < SENTENCE_CHARS) {
      this.append(byte);
      return false;
    }
    return this.pushSpecial(byte);
  }

  @inline
  startOf(field: i32): i32 {
    return field == 0 ? 0 : this.ends[field - 1] + 1;
  }

  @inline
  endOf(field: i32): i32 {
    return this.ends[field];
  }

  private pushSpecial(byte: i32): bool {
    if (byte == DOLLAR) {
      this.phase = Phase.Body;
      this.length = 0;
      this.checksum = 0;
      this.fieldCount = 0;
      this.hasJustBegun = true;
    } else if (this.phase == Phase.Body) {
      this.pushPunctuation(byte);
    } else if (this.phase != Phase.Idle) {
      return this.pushChecksumDigit(hexValue(byte));
    }
    return false;
  }

  private pushPunctuation(byte: i32): void {
    if (byte == COMMA || byte == STAR) {
      if (this.fieldCount < SENTENCE_FIELDS) this.ends[this.fieldCount] = this.length;
      this.fieldCount++;
    }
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
