import { NmeaRecord, Sentence } from "../../../assembly/boundary/nmea.js";
import type { Position } from "../../base/geometry/projection.js";
import { openWorkshop, type Workshop } from "../../base/wasm/workshop.js";

/** As a sensor sent them. The last is how far the baseline between two antennas points up. */
export interface Tilt {
  rollDeg?: number;
  pitchDeg?: number;
  elevationDeg?: number;
}

/** A fix as the ECU's parser reads it. What was empty is undefined. */
export interface NmeaFix {
  sentence: Sentence;
  /** As sent. */
  utc: string;
  /** With every digit that the parser read, and as the ECU rounds it. */
  position?: Position & { latNanodeg: number; lonNanodeg: number };
  quality?: number;
  satellites?: number;
  hdop?: number;
  /** From its own sentence, or another of its epoch. */
  tilt?: Tilt;
}

function digitsAt(mailbox: Buffer, offset: number, width: number): string {
  const [whole, fraction, decimals] = [0, 4, 8].map((at) => mailbox.readInt32LE(offset + at));
  return whole < 0
    ? ""
    : String(whole).padStart(width, "0") + (decimals > 0 ? `.${String(fraction).padStart(decimals, "0")}` : "");
}

function positionIn(mailbox: Buffer, sentence: Sentence): NmeaFix["position"] {
  const [latNanodeg, lonNanodeg] = [NmeaRecord.Latitude, NmeaRecord.Longitude].map((at) =>
    Number(mailbox.readBigInt64LE(at)),
  );
  if (sentence === Sentence.Ksxt) return { latNanodeg, lonNanodeg, latDeg: latNanodeg / 1e9, lonDeg: lonNanodeg / 1e9 };
  const degrees = (offset: number, sign: number): number => {
    const digits = digitsAt(mailbox, offset, 5);
    return Math.sign(sign) * (Number(digits.slice(0, 3)) + Number(digits.slice(3)) / 60);
  };
  return {
    latNanodeg,
    lonNanodeg,
    latDeg: degrees(NmeaRecord.LatitudeDigits, latNanodeg),
    lonDeg: degrees(NmeaRecord.LongitudeDigits, lonNanodeg),
  };
}

function fixIn(mailbox: Buffer, sentence: Sentence): NmeaFix {
  const given = (value: number): number | undefined => (value < 0 ? undefined : value);
  return {
    sentence,
    utc: digitsAt(mailbox, NmeaRecord.UtcDigits, 6),
    position: mailbox.readInt32LE(NmeaRecord.HasPosition) ? positionIn(mailbox, sentence) : undefined,
    quality: given(mailbox.readInt32LE(NmeaRecord.Quality)),
    satellites: given(mailbox.readInt32LE(NmeaRecord.Satellites)),
    hdop: given(Number(mailbox.readFloatLE(NmeaRecord.Hdop).toPrecision(6))),
  };
}

export function openParser(): Workshop {
  const workshop = openWorkshop();
  workshop.calls.nmeaStart();
  return workshop;
}

/** The sentences that report fixes, in the order in which they are preferred. */
export const FIX_SENTENCES = [Sentence.Gga, Sentence.Paogi, Sentence.Panda, Sentence.Ksxt, Sentence.Gns, Sentence.Rmc];

/** What any sentence says of the motion and the attitude. */
export interface NmeaReading extends Tilt {
  fix?: NmeaFix;
  /** Of the day. */
  timeS?: number;
  speedMps?: number;
  courseDeg?: number;
  headingDeg?: number;
}

/** Runs the ECU's parser over a log, or over the next part of one. */
export function* readingsIn(bytes: Uint8Array, { calls, mailbox } = openParser()): Generator<NmeaReading> {
  const unsigned = (at: NmeaRecord): number | undefined =>
    mailbox.readFloatLE(at) < 0 ? undefined : mailbox.readFloatLE(at);
  const signed = (at: NmeaRecord): number | undefined =>
    Number.isNaN(mailbox.readFloatLE(at)) ? undefined : mailbox.readFloatLE(at);
  for (let i = 0; i < bytes.length; i++) {
    const sentence = calls.nmeaPush(bytes[i]);
    if (sentence === Sentence.None) continue;
    const timeMs = mailbox.readInt32LE(NmeaRecord.TimeMs);
    yield {
      fix: mailbox.readInt32LE(NmeaRecord.IsFix) ? fixIn(mailbox, sentence) : undefined,
      timeS: timeMs < 0 ? undefined : timeMs / 1000,
      speedMps: unsigned(NmeaRecord.SpeedMps),
      courseDeg: unsigned(NmeaRecord.CourseDeg),
      headingDeg: unsigned(NmeaRecord.HeadingDeg),
      rollDeg: signed(NmeaRecord.RollDeg),
      pitchDeg: signed(NmeaRecord.PitchDeg),
      elevationDeg: signed(NmeaRecord.ElevationDeg),
    };
  }
}

/** A log's fixes, from the first of the `sentences` that has any with a position. */
export function readFixes(bytes: Uint8Array, parser = openParser(), sentences = FIX_SENTENCES): NmeaFix[] {
  const found = new Map(sentences.map((sentence): [Sentence, NmeaFix[]] => [sentence, []]));
  let epoch: { timeS?: number; fixes: NmeaFix[]; tilt?: Tilt } = { fixes: [] };
  for (const { fix, timeS = epoch.timeS, rollDeg, pitchDeg, elevationDeg } of readingsIn(bytes, parser)) {
    if (timeS !== epoch.timeS) epoch = { timeS, fixes: [] };
    if (fix) found.get(fix.sentence)?.push(fix);
    if (fix && timeS !== undefined && epoch.fixes.length < sentences.length) epoch.fixes.push(fix);
    if ((rollDeg ?? pitchDeg ?? elevationDeg) !== undefined) epoch.tilt = { rollDeg, pitchDeg, elevationDeg };
    if (epoch.tilt) for (const each of epoch.fixes) each.tilt = epoch.tilt;
  }
  return [...found.values()].find((fixes) => fixes.some(({ position }) => position)) ?? [];
}
