import { GgaRecord, Sentence } from "../../../assembly/boundary/nmea.js";
import type { Position } from "../../base/geometry/projection.js";
import { openWorkshop, type Workshop } from "../../base/wasm/workshop.js";

/** A GGA as the ECU's parser reads it. What was empty is undefined. */
export interface Gga {
  /** As sent. */
  utc: string;
  /** With every digit that the parser read, and as the ECU rounds it. */
  position?: Position & { latNanodeg: number; lonNanodeg: number };
  quality?: number;
  satellites?: number;
  hdop?: number;
}

function digitsAt(mailbox: Buffer, offset: number, width: number): string {
  const [whole, fraction, decimals] = [0, 4, 8].map((at) => mailbox.readInt32LE(offset + at));
  return whole < 0
    ? ""
    : String(whole).padStart(width, "0") + (decimals > 0 ? `.${String(fraction).padStart(decimals, "0")}` : "");
}

function positionIn(mailbox: Buffer): Gga["position"] {
  const [latNanodeg, lonNanodeg] = [GgaRecord.Latitude, GgaRecord.Longitude].map((at) =>
    Number(mailbox.readBigInt64LE(at)),
  );
  const degrees = (offset: number, sign: number): number => {
    const digits = digitsAt(mailbox, offset, 5);
    return Math.sign(sign) * (Number(digits.slice(0, 3)) + Number(digits.slice(3)) / 60);
  };
  return {
    latNanodeg,
    lonNanodeg,
    latDeg: degrees(GgaRecord.LatitudeDigits, latNanodeg),
    lonDeg: degrees(GgaRecord.LongitudeDigits, lonNanodeg),
  };
}

function ggaIn(mailbox: Buffer): Gga {
  const given = (value: number): number | undefined => (value < 0 ? undefined : value);
  return {
    utc: digitsAt(mailbox, GgaRecord.UtcDigits, 6),
    position: mailbox.readInt32LE(GgaRecord.HasPosition) ? positionIn(mailbox) : undefined,
    quality: given(mailbox.readInt32LE(GgaRecord.Quality)),
    satellites: given(mailbox.readInt32LE(GgaRecord.Satellites)),
    hdop: given(Number(mailbox.readFloatLE(GgaRecord.Hdop).toPrecision(6))),
  };
}

export function openParser(): Workshop {
  const workshop = openWorkshop();
  workshop.calls.nmeaStart();
  return workshop;
}

/** Runs the ECU's parser over a log, or over the next part of one. */
export function readGgas(bytes: Uint8Array, { calls, mailbox } = openParser()): Gga[] {
  const found: Gga[] = [];
  for (const byte of bytes) {
    if (calls.nmeaPush(byte) === Sentence.Gga) found.push(ggaIn(mailbox));
  }
  return found;
}
