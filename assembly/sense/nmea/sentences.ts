// The standard's sentences: one small parser for each, under a sample of it.
import { greater } from "../../base/math/scalar";
import { Reading } from "./reading";
import { EMPTY, Letter, Scanner } from "./scanner";

export const MPS_PER_KNOT: f32 = 0.514444444;
export const MPS_PER_KMH: f32 = 0.277777778;
/** GNS has a mode for each of so many constellations. */
const MAX_MODES: i32 = 8;

/** GGA's codes, in which every sentence's quality is given. */
export enum Quality {
  None = 0,
  Alone = 1,
  Differential = 2,
  Precise = 3,
  RtkFixed = 4,
  RtkFloat = 5,
  /** NovAtel's and Trimble's code for a satellite-based correction. */
  Sbas = 9,
}

/** Estimated, manual and simulated positions are none. */
function qualityOf(mode: i32): Quality {
  if (mode == Letter.R) return Quality.RtkFixed;
  if (mode == Letter.F) return Quality.RtkFloat;
  if (mode == Letter.D) return Quality.Differential;
  if (mode == Letter.P) return Quality.Precise;
  return mode == Letter.A ? Quality.Alone : Quality.None;
}

/** The least error, as one standard deviation, to believe of each quality. Receivers flatter themselves. */
export function leastErrorM(quality: i32): f32 {
  if (quality == Quality.RtkFixed) return 0.02;
  if (quality == Quality.RtkFloat) return 0.2;
  if (quality == Quality.Differential || quality == Quality.Sbas) return 0.3;
  return quality == Quality.Alone || quality == Quality.Precise ? 1 : Infinity;
}

function parsePosition(scanner: Scanner, field: i32, out: Reading): void {
  out.isFix = true;
  out.hasPosition = scanner.letter(field) != 0 && scanner.letter(field + 2) != 0;
  if (!out.hasPosition) return;
  out.latitude = scanner.coordinate(field, Letter.N, Letter.S, 90);
  out.longitude = scanner.coordinate(field + 2, Letter.E, Letter.W, 180);
}

/** GGA's first eight fields, which other sentences begin with too. */
export function parseFix(scanner: Scanner, out: Reading): void {
  out.timeMs = scanner.time(1);
  parsePosition(scanner, 2, out);
  out.quality = scanner.integer(6);
  out.satellites = scanner.integer(7);
  out.hdop = scanner.real(8);
}

/** A mode that is absent (NMEA 2.2 and older) or that comes from satellites: not estimated, manual, simulated or void. */
function isMeasured(mode: i32): bool {
  return mode == 0 || qualityOf(mode) != Quality.None;
}

/** $GNGGA,101500.10,4800.0001234,N,01100.0005678,E,4,18,0.7,512.3,M,47.0,M,1.0,0000. Some BeiDou receivers add a field. */
export function parseGga(scanner: Scanner, out: Reading): void {
  scanner.expect(scanner.fieldCount >= 14 && scanner.fieldCount <= 16);
  if (scanner.isSound) parseFix(scanner, out);
}

/** $GNGNS,101500.10,4800.0001234,N,01100.0005678,E,RRNN,18,0.7,512.3,47.0,1.0,0000,V. The best mode counts. */
export function parseGns(scanner: Scanner, out: Reading): void {
  scanner.expect(scanner.fieldCount == 13 || scanner.fieldCount == 14);
  if (!scanner.isSound) return;
  out.timeMs = scanner.time(1);
  parsePosition(scanner, 2, out);
  out.quality = Quality.None;
  for (let i = 0; i < MAX_MODES; i++) {
    const quality = qualityOf(scanner.letter(6, i));
    if (leastErrorM(quality) < leastErrorM(out.quality)) out.quality = quality;
  }
  out.satellites = scanner.integer(7);
  out.hdop = scanner.real(8);
}

/** $GNRMC,101500.10,A,4800.0001234,N,01100.0005678,E,16.19,271.4,201226,,,R,V */
export function parseRmc(scanner: Scanner, out: Reading): void {
  scanner.expect(scanner.fieldCount >= 12 && scanner.fieldCount <= 14);
  if (!scanner.isSound) return;
  const knots = scanner.real(7);
  const isValid = scanner.letter(2) == Letter.A && isMeasured(scanner.letter(12));
  out.timeMs = scanner.time(1);
  out.speedMps = isValid && knots >= 0 ? knots * MPS_PER_KNOT : <f32>EMPTY;
  out.courseDeg = scanner.bearing(8);
}

/** The position of an RMC that has been parsed. It serves for a log with no other, but says too little to steer by. */
export function parseRmcPosition(scanner: Scanner, out: Reading): void {
  parsePosition(scanner, 3, out);
  const mode = scanner.letter(12);
  out.quality = scanner.letter(2) != Letter.A ? Quality.None : mode == 0 ? Quality.Alone : qualityOf(mode);
  out.satellites = EMPTY;
  out.hdop = <f32>EMPTY;
}

/** $GNVTG,271.4,T,,M,16.19,N,29.98,K,D */
export function parseVtg(scanner: Scanner, out: Reading): void {
  scanner.expect(scanner.fieldCount == 9 || scanner.fieldCount == 10);
  if (!scanner.isSound) return;
  const kmh = scanner.real(7);
  const speedMps = kmh >= 0 ? kmh * MPS_PER_KMH : scanner.real(5) * MPS_PER_KNOT;
  out.speedMps = isMeasured(scanner.letter(9)) && speedMps >= 0 ? speedMps : <f32>EMPTY;
  out.courseDeg = scanner.bearing(1);
}

/** $GNGST,101500.10,0.9,0.021,0.018,45.0,0.020,0.019,0.041 */
export function parseGst(scanner: Scanner, out: Reading): void {
  scanner.expect(scanner.fieldCount == 9);
  if (!scanner.isSound) return;
  out.timeMs = scanner.time(1);
  out.errorM = greater(scanner.real(6), scanner.real(7));
}

/** $GNHDT,271.25,T */
export function parseHdt(scanner: Scanner, out: Reading): void {
  scanner.expect(scanner.fieldCount == 3);
  if (!scanner.isSound) return;
  out.headingDeg = scanner.letter(2) == Letter.T ? scanner.bearing(1) : <f32>EMPTY;
}

/** $GNTHS,271.25,A */
export function parseThs(scanner: Scanner, out: Reading): void {
  scanner.expect(scanner.fieldCount == 3);
  if (!scanner.isSound) return;
  out.headingDeg = scanner.letter(2) == Letter.A ? scanner.bearing(1) : <f32>EMPTY;
}
