// The ECU's parser, for the host to read logs with.
import { openArena, sealArena } from "../base/memory/arena";
import { MAILBOX } from "../base/memory/mailbox";
import { NmeaRecord, Sentence } from "../boundary/nmea";
import { DATE_CHARS } from "../sense/nmea/attitude-sentences";
import { Parser } from "../sense/nmea/parser";
import { EMPTY } from "../sense/nmea/scanner";
import { parseRmcPosition } from "../sense/nmea/sentences";

let parser = changetype<Parser>(0);

export function nmeaStart(): void {
  openArena();
  parser = new Parser();
  sealArena();
}

/** Gives the parser one byte. When that completes a sentence, a `NmeaRecord` is left in the mailbox. */
export function nmeaPush(byte: i32): Sentence {
  const sentence = parser.push(byte);
  if (sentence == Sentence.None) return sentence;
  const reading = parser.reading;
  if (sentence == Sentence.Rmc) parseRmcPosition(parser.scanner, reading);
  MAILBOX.write<i32>(NmeaRecord.IsFix, reading.isFix && parser.scanner.isSound ? 1 : 0);
  MAILBOX.write<i32>(NmeaRecord.TimeMs, reading.timeMs);
  MAILBOX.write<f32>(NmeaRecord.SpeedMps, reading.speedMps);
  MAILBOX.write<f32>(NmeaRecord.CourseDeg, reading.courseDeg);
  MAILBOX.write<f32>(NmeaRecord.HeadingDeg, reading.headingDeg);
  MAILBOX.write<f32>(NmeaRecord.RollDeg, reading.rollDeg);
  MAILBOX.write<f32>(NmeaRecord.PitchDeg, reading.pitchDeg);
  MAILBOX.write<f32>(NmeaRecord.ElevationDeg, reading.elevationDeg);
  if (reading.isFix) writeFix(sentence);
  return sentence;
}

function writeFix(sentence: Sentence): void {
  const reading = parser.reading;
  const latitudeField = sentence == Sentence.Rmc ? 3 : 2;
  MAILBOX.write<i64>(NmeaRecord.Latitude, reading.latitude);
  MAILBOX.write<i64>(NmeaRecord.Longitude, reading.longitude);
  MAILBOX.write<i32>(NmeaRecord.HasPosition, reading.hasPosition ? 1 : 0);
  MAILBOX.write<i32>(NmeaRecord.Quality, reading.quality);
  MAILBOX.write<i32>(NmeaRecord.Satellites, reading.satellites);
  MAILBOX.write<f32>(NmeaRecord.Hdop, reading.hdop);
  writeDigits(1, sentence == Sentence.Ksxt ? DATE_CHARS : 0, NmeaRecord.UtcDigits);
  if (sentence == Sentence.Ksxt) return;
  writeDigits(latitudeField, 0, NmeaRecord.LatitudeDigits);
  writeDigits(latitudeField + 2, 0, NmeaRecord.LongitudeDigits);
}

function writeDigits(field: i32, skipped: i32, offset: i32): void {
  const scanner = parser.scanner;
  MAILBOX.write<i32>(offset, scanner.number(field, skipped) ? scanner.whole : EMPTY);
  MAILBOX.write<i32>(offset + 4, scanner.fraction);
  MAILBOX.write<i32>(offset + 8, scanner.decimals);
}
