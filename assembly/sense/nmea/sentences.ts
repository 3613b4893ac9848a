// One small parser for each sentence, under a sample of it.
import { greater } from "../../base/math/scalar";
import { EMPTY, Scanner } from "./scanner";

const MPS_PER_KNOT: f32 = 0.514444444;
const MPS_PER_KMH: f32 = 0.277777778;

enum Letter {
  A = 0x41,
  D = 0x44,
  E = 0x45,
  F = 0x46,
  N = 0x4e,
  P = 0x50,
  R = 0x52,
  S = 0x53,
  T = 0x54,
  W = 0x57,
}

/** What one sentence says. Each fills in its own part; what it leaves empty is `EMPTY`. */
@final
@unmanaged
export class Reading {
  latitude: i64 = 0;
  longitude: i64 = 0;
  hasPosition: bool = false;
  timeMs: i32 = 0;
  quality: i32 = 0;
  satellites: i32 = 0;
  hdop: f32 = 0;
  speedMps: f32 = 0;
  /** The course over ground or the true heading, clockwise from north. */
  bearingDeg: f32 = 0;
  /** One standard deviation of the position, on its worse axis. */
  errorM: f32 = 0;
}

/** A mode that is absent (NMEA 2.2 and older) or that comes from satellites: not estimated, manual, simulated or void. */
function isMeasured(mode: i32): bool {
  return mode == 0 || mode == Letter.A || mode == Letter.D || mode == Letter.F || mode == Letter.R || mode == Letter.P;
}

/** $GNGGA,101500.10,4800.0001234,N,01100.0005678,E,4,18,0.7,512.3,M,47.0,M,1.0,0000 */
export function parseGga(scanner: Scanner, out: Reading): void {
  scanner.expect(scanner.fieldCount == 14 || scanner.fieldCount == 15);
  if (!scanner.isSound) return;
  out.timeMs = scanner.time(1);
  out.hasPosition = scanner.letter(2) != 0 && scanner.letter(4) != 0;
  if (out.hasPosition) {
    out.latitude = scanner.coordinate(2, Letter.N, Letter.S, 90);
    out.longitude = scanner.coordinate(4, Letter.E, Letter.W, 180);
  }
  out.quality = scanner.integer(6);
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
  out.bearingDeg = scanner.bearing(8);
}

/** $GNVTG,271.4,T,,M,16.19,N,29.98,K,D */
export function parseVtg(scanner: Scanner, out: Reading): void {
  scanner.expect(scanner.fieldCount == 9 || scanner.fieldCount == 10);
  if (!scanner.isSound) return;
  const kmh = scanner.real(7);
  const speedMps = kmh >= 0 ? kmh * MPS_PER_KMH : scanner.real(5) * MPS_PER_KNOT;
  out.speedMps = isMeasured(scanner.letter(9)) && speedMps >= 0 ? speedMps : <f32>EMPTY;
  out.bearingDeg = scanner.bearing(1);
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
  out.bearingDeg = scanner.letter(2) == Letter.T ? scanner.bearing(1) : <f32>EMPTY;
}

/** $GNTHS,271.25,A */
export function parseThs(scanner: Scanner, out: Reading): void {
  scanner.expect(scanner.fieldCount == 3);
  if (!scanner.isSound) return;
  out.bearingDeg = scanner.letter(2) == Letter.A ? scanner.bearing(1) : <f32>EMPTY;
}
