// The second module: the same sources as the ECU, with more memory and the calls that only the host's tools need.
import { atan2 } from "../base/math/trig";
import { openArena, sealArena } from "../base/memory/arena";
import { MAILBOX } from "../base/memory/mailbox";
import { CurvePoint } from "../base/spline/cubic";
import { GgaRecord, Sentence } from "../boundary/nmea";
import { Span } from "../plan/path/span";
import { Parser } from "../sense/nmea/parser";
import { EMPTY } from "../sense/nmea/scanner";

export {
  planBlockedAtMm,
  planCheckpoint,
  planFrom,
  planHasClosedLap,
  planNext,
  planStart,
  planState,
} from "./planning";
export { rehearseEdge, rehearseNext, rehearseNode, rehearsePoint, rehearseSight, rehearseStart } from "./rehearsal";
export { chainAt, chainCount } from "./chain/calls";
export { turnsCentres, turnsNextCentre, turnsPlan, turnsStart } from "./lane-turns/calls";
export { teachCurvature, teachLandmark, teachRun, teachStart } from "./teach/calls";
export { mailbox } from "../base/memory/mailbox";
export { maneuverAt, maneuverEdge, maneuverPlan, maneuverStart } from "../plan/maneuver/calls";
export { qpLoad, qpResult, qpSolve, qpStart } from "../base/qp/calls";

let parser = changetype<Parser>(0);
const point: CurvePoint = changetype<CurvePoint>(memory.data(offsetof<CurvePoint>()));

/** The length between two parameters of the span in the mailbox. */
export function spanLength(from: f32, to: f32): f32 {
  return Span.curveIn(MAILBOX).lengthBetween(from, to);
}

/** Leaves x, y, heading, curvature and metres per unit of u, as f32, at a byte offset of the mailbox. */
export function spanPoint(u: f32, offset: i32): void {
  Span.curveIn(MAILBOX).evaluate(u, point);
  MAILBOX.write<f32>(offset, point.x);
  MAILBOX.write<f32>(offset + 4, point.y);
  MAILBOX.write<f32>(offset + 8, atan2(point.tangentY, point.tangentX));
  MAILBOX.write<f32>(offset + 12, point.curvature);
  MAILBOX.write<f32>(offset + 16, point.pace);
}

export function nmeaStart(): void {
  openArena();
  parser = new Parser();
  sealArena();
}

/** Gives the ECU's parser one byte. When that completes a GGA, it is left in the mailbox. */
export function nmeaPush(byte: i32): Sentence {
  const sentence = parser.push(byte);
  if (sentence != Sentence.Gga) return sentence;
  const reading = parser.reading;
  MAILBOX.write<i64>(GgaRecord.Latitude, reading.latitude);
  MAILBOX.write<i64>(GgaRecord.Longitude, reading.longitude);
  MAILBOX.write<i32>(GgaRecord.HasPosition, reading.hasPosition ? 1 : 0);
  writeDigits(1, GgaRecord.UtcDigits);
  writeDigits(2, GgaRecord.LatitudeDigits);
  writeDigits(4, GgaRecord.LongitudeDigits);
  MAILBOX.write<i32>(GgaRecord.Quality, reading.quality);
  MAILBOX.write<i32>(GgaRecord.Satellites, reading.satellites);
  MAILBOX.write<f32>(GgaRecord.Hdop, reading.hdop);
  return sentence;
}

function writeDigits(field: i32, offset: i32): void {
  const scanner = parser.scanner;
  MAILBOX.write<i32>(offset, scanner.number(field) ? scanner.whole : EMPTY);
  MAILBOX.write<i32>(offset + 4, scanner.fraction);
  MAILBOX.write<i32>(offset + 8, scanner.decimals);
}
