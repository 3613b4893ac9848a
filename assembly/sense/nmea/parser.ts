import { Sentence } from "../../boundary/nmea";
import { parseHpr, parseKsxt, parsePanda, parsePaogi, parsePashr } from "./attitude-sentences";
import { Framer } from "./framer";
import { Reading } from "./reading";
import { Letter, Scanner } from "./scanner";
import { parseGga, parseGns, parseGst, parseHdt, parseRmc, parseThs, parseVtg } from "./sentences";

/** The three letters after the talker; or for a maker's own sentence, the last four. */
enum Formatter {
  Gga = 0x474741,
  Gns = 0x474e53,
  Rmc = 0x524d43,
  Vtg = 0x565447,
  Gst = 0x475354,
  Hdt = 0x484454,
  Ths = 0x544853,
  Hpr = 0x485052,
  Paogi = 0x414f4749,
  Panda = 0x414e4441,
  Pashr = 0x41534852,
  Ksxt = 0x4b535854,
}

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
    const length = this.framer.endOf(0);
    if (length != 4 && length != 5) return Sentence.None;
    const last = (text[length - 4] << 24) | (text[length - 3] << 16) | (text[length - 2] << 8) | text[length - 1];
    this.scanner.isSound = true;
    this.reading.clear();
    const sentence = length == 4 || text[0] == Letter.P ? this.parseMakers(last) : this.parseAs(last & 0xffffff);
    if (this.scanner.isSound) return sentence;
    this.malformed++;
    return Sentence.None;
  }

  private parseAs(formatter: i32): Sentence {
    switch (formatter) {
      case Formatter.Gga:
        parseGga(this.scanner, this.reading);
        return Sentence.Gga;
      case Formatter.Gns:
        parseGns(this.scanner, this.reading);
        return Sentence.Gns;
      case Formatter.Hpr:
        parseHpr(this.scanner, this.reading);
        return Sentence.Hpr;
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

  private parseMakers(formatter: i32): Sentence {
    switch (formatter) {
      case Formatter.Paogi:
        parsePaogi(this.scanner, this.reading);
        return Sentence.Paogi;
      case Formatter.Panda:
        parsePanda(this.scanner, this.reading);
        return Sentence.Panda;
      case Formatter.Ksxt:
        parseKsxt(this.scanner, this.reading);
        return Sentence.Ksxt;
      case Formatter.Pashr:
        // $PASHR,POS and its kin are other sentences.
        if (this.scanner.letter(1) >= Letter.A) return Sentence.None;
        parsePashr(this.scanner, this.reading);
        return Sentence.Pashr;
      default:
        return Sentence.None;
    }
  }
}
