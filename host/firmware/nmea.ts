import { GgaRecord, Sentence } from "../../assembly/boundary/nmea.js";
import { openWorkshop, type Workshop } from "./workshop.js";

/** A GGA as the ECU's parser reads it. What was empty is undefined. */
export interface Gga {
  /** As sent. */
  utc: string;
  position?: { latNanodeg: number; lonNanodeg: number };
  quality?: number;
  satellites?: number;
  hdop?: number;
}

function ggaIn(mailbox: Buffer): Gga {
  const given = (value: number): number | undefined => (value < 0 ? undefined : value);
  const [whole, fraction, decimals] = [GgaRecord.UtcWhole, GgaRecord.UtcFraction, GgaRecord.UtcDecimals].map((at) => mailbox.readInt32LE(at));
  const [latNanodeg, lonNanodeg] = [GgaRecord.Latitude, GgaRecord.Longitude].map((at) => Number(mailbox.readBigInt64LE(at)));
  return {
    utc: whole < 0 ? "" : String(whole).padStart(6, "0") + (decimals > 0 ? `.${String(fraction).padStart(decimals, "0")}` : ""),
    position: mailbox.readInt32LE(GgaRecord.HasPosition) ? { latNanodeg, lonNanodeg } : undefined,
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
