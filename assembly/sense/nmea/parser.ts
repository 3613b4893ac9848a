import { Sentence } from "../../boundary/nmea";
import { Framer } from "./framer";
import { EMPTY, Scanner } from "./scanner";
import { parseGga, parseGst, parseHdt, parseRmc, parseThs, parseVtg, Reading } from "./sentences";

/** The three letters after the talker. */
enum Formatter {
  Gga = 0x474741,
  Rmc = 0x524d43,
  Vtg = 0x565447,
  Gst = 0x475354,
  Hdt = 0x484454,
  Ths = 0x544853,
}

const PROPRIETARY: i32 = 0x50;

/** A streaming NMEA 0183 parser, for any talker. A sentence is reported whole or not at all. */
@final
@unmanaged
export class Parser {
  readonly framer: Framer;
  readonly scanner: Scanner;
  /** Valid from a `push` that returns a sentence until the next one. */
  readonly reading: Reading = new Reading();
  /** Sentences with a good checksum and fields that make no sense. */
  malformed: i32 = 0;

  constructor() {
    const framer = new Framer();
    this.framer = framer;
    this.scanner = new Scanner(framer);
  }

  @inline
  push(byte: i32): Sentence {
    return this.framer.push(byte) ? this.parse() : Sentence.None;
  }

  private parse(): Sentence {
    const text = this.framer.text;
    if (this.framer.endOf(0) != 5 || text[0] == PROPRIETARY) return Sentence.None;
    this.scanner.isSound = true;
    this.reading.timeMs = EMPTY;
    const sentence = this.parseAs((text[2] << 16) | (text[3] << 8) | text[4]);
    if (this.scanner.isSound) return sentence;
    this.malformed++;
    return Sentence.None;
  }

  private parseAs(formatter: i32): Sentence {
    switch (formatter) {
      case Formatter.Gga:
        parseGga(this.scanner, this.reading);
        return Sentence.Gga;
      case Formatter.Rmc:
        parseRmc(this.scanner, this.reading);
        return Sentence.Rmc;
      case Formatter.Vtg:
        parseVtg(this.scanner, this.reading);
        return Sentence.Vtg;
      case Formatter.Gst:
        parseGst(this.scanner, this.reading);
        return Sentence.Gst;
      case Formatter.Hdt:
        parseHdt(this.scanner, this.reading);
        return Sentence.Heading;
      case Formatter.Ths:
        parseThs(this.scanner, this.reading);
        return Sentence.Heading;
      default:
        return Sentence.None;
    }
  }
}
