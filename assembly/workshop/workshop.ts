// The second module: the same sources as the ECU, with more memory and the calls that only the host's tools need.
import { atan2 } from "../base/math/trig";
import { MAILBOX } from "../base/memory/mailbox";
import { CurvePoint } from "../base/spline/cubic";
import { Span } from "../plan/path/span";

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
export { nmeaPush, nmeaStart } from "./nmea";
export { sensorsCan, sensorsGnss, sensorsStart, sensorsTick } from "./sensors";
export { linkBegin, linkNext, linkStart } from "./link-turn";
export { chainAt, chainCount } from "./chain/calls";
export { turnsCentres, turnsNextCentre, turnsPlan, turnsStart } from "./lane-turns/calls";
export { teachCurvature, teachLandmark, teachRun, teachStart } from "./teach/calls";
export { mailbox } from "../base/memory/mailbox";
export { maneuverAt, maneuverEdge, maneuverPlan, maneuverStart } from "../plan/maneuver/calls";
export { qpLoad, qpResult, qpSolve, qpStart } from "../base/qp/calls";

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
