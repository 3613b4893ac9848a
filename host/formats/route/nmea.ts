import { InputError } from "../../base/errors.js";
import { readFixes } from "../nmea/log.js";
import { secondsIn, type SourceLine } from "./line.js";

/** GGA qualities that are no measurement: none, dead reckoning, manual and simulated. */
export const NO_FIX = [0, 6, 7, 8];

export function isNmea(bytes: Buffer): boolean {
  const start = bytes.toString("latin1", 0, 1 << 18);
  return !/^\W*<[?\w]/.test(start) && /\$[A-Z]{4,5},[^\n]*\*[0-9A-F]{2}/i.test(start);
}

/** The fixes that the ECU's parser reads in a receiver's log. */
export function nmeaLines(file: string, bytes: Buffer): SourceLine[] {
  const points = readFixes(bytes).flatMap(({ utc, position, quality = 0, tilt }) => {
    if (!position || NO_FIX.includes(quality)) return [];
    const time = utc.replace(/^(\d\d)(\d\d)/, "$1:$2:");
    return {
      east: position.lonDeg,
      north: position.latDeg,
      timeS: secondsIn(time),
      quality,
      tilt,
      place: `${time} UTC`,
    };
  });
  if (points.length === 0)
    throw new InputError(`${file}: there is no line in it, as no sentence has a fix. Set the receiver to send GGA.`);
  return [{ name: "the log", isGeographic: true, points }];
}
