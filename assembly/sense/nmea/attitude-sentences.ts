// The makers' own sentences that carry attitude: one small parser for each, under a sample of it.
import { Reading } from "./reading";
import { EMPTY, Letter, Scanner } from "./scanner";
import { MPS_PER_KMH, MPS_PER_KNOT, parseFix, Quality } from "./sentences";

const NO_IMU: f32 = 65535;
/** The yyyymmdd before KSXT's time. */
export const DATE_CHARS: i32 = 8;

/** The fix and speed of AgOpenGPS's two sentences. They have no course. */
function parseAgOpenGps(scanner: Scanner, out: Reading): void {
  scanner.expect(scanner.fieldCount == 16);
  if (!scanner.isSound) return;
  parseFix(scanner, out);
  if (out.quality > 0) out.speedMps = scanner.scaled(11, MPS_PER_KNOT);
}

/** $PAOGI,101500.10,4800.0001234,N,01100.0005678,E,4,18,0.7,512.3,1.0,3.9,271.4,-2.5,0.4,1.2 */
export function parsePaogi(scanner: Scanner, out: Reading): void {
  parseAgOpenGps(scanner, out);
  if (!scanner.isSound) return;
  out.headingDeg = scanner.bearing(12);
  out.rollDeg = scanner.signed(13);
  out.pitchDeg = scanner.signed(14);
  out.yawRateDegps = scanner.signed(15);
}

/** $PANDA,101500.10,4800.0001234,N,01100.0005678,E,4,18,0.7,512.3,1.0,3.9,2714,-25,4,0 */
export function parsePanda(scanner: Scanner, out: Reading): void {
  parseAgOpenGps(scanner, out);
  if (!scanner.isSound) return;
  const tenths = scanner.signed(12);
  if (tenths == NO_IMU) return;
  if (abs(tenths) <= 3600) out.yawDeg = tenths / 10 + (tenths < 0 ? <f32>360 : 0);
  out.rollDeg = scanner.signed(13) / 10;
  out.pitchDeg = scanner.signed(14) / 10;
}

/** $PASHR,101500.10,271.40,T,-02.50,+00.40,-00.84,0.151,0.075,0.555,1,0 */
export function parsePashr(scanner: Scanner, out: Reading): void {
  scanner.expect(scanner.fieldCount >= 10 && scanner.fieldCount <= 12);
  if (!scanner.isSound) return;
  out.timeMs = scanner.time(1);
  if (scanner.letter(3) == Letter.T) out.headingDeg = scanner.bearing(2);
  out.rollDeg = scanner.signed(4);
  out.pitchDeg = scanner.signed(5);
}

/** $GNHPR,101500.10,271.40,-2.50,0.00,4,18,0.00,0999. A float baseline may be degrees off, so only a fixed one is read. */
export function parseHpr(scanner: Scanner, out: Reading): void {
  scanner.expect(scanner.fieldCount >= 6);
  if (!scanner.isSound) return;
  out.timeMs = scanner.time(1);
  if (scanner.integer(5) != Quality.RtkFixed) return;
  out.headingDeg = scanner.bearing(2);
  out.elevationDeg = scanner.signed(3);
}

/** $KSXT,20261220101500.10,11.00000946,48.00000206,512.3,271.40,-2.50,270.90,7.2,,3,3,18,18,,,,,,,, */
export function parseKsxt(scanner: Scanner, out: Reading): void {
  scanner.expect(scanner.fieldCount >= 20 && scanner.fieldCount <= 22);
  if (!scanner.isSound) return;
  out.isFix = true;
  out.timeMs = scanner.time(1, DATE_CHARS);
  out.hasPosition = scanner.letter(2) != 0 && scanner.letter(3) != 0;
  out.longitude = scanner.degrees(2, 180);
  out.latitude = scanner.degrees(3, 90);
  out.quality = ksxtQuality(scanner.integer(10));
  // Field 12 counts the second antenna's.
  out.satellites = scanner.integer(13);
  out.hdop = <f32>EMPTY;
  if (out.quality == Quality.None) return;
  out.courseDeg = scanner.bearing(7);
  out.speedMps = scanner.scaled(8, MPS_PER_KMH);
  if (ksxtQuality(scanner.integer(11)) != Quality.RtkFixed) return;
  out.headingDeg = scanner.bearing(5);
  out.elevationDeg = scanner.signed(6);
}

function ksxtQuality(code: i32): Quality {
  if (code == 3) return Quality.RtkFixed;
  return code == 2 ? Quality.RtkFloat : code == 1 ? Quality.Alone : Quality.None;
}
