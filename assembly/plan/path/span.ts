import { Motion } from "../../base/geometry/bicycle-state";
import { cos, sin } from "../../base/math/trig";
import { Bytes } from "../../base/memory/bytes";
import { copyRecord } from "../../base/memory/records";
import { Cubic } from "../../base/spline/cubic";
import { SpanRecord } from "../../boundary/calls";

/** One piece of path: a cubic in metres from a point of the map grid, followed from u = `from` to `to`. */
@final
@unmanaged
export class Span extends Cubic {
  originX: i32 = 0;
  originY: i32 = 0;
  from: f32 = 0;
  to: f32 = 0;
  /** 1, or -1 if it is driven in reverse. */
  direction: f32 = 1;
  /** Where it crosses a closed route's start line, or -1. */
  lapLine: f32 = 0;
  /** Counts from 0 at the start of each new path. */
  sequence: i32 = 0;
  /** Roughly where on the route it begins. */
  stationMm: i32 = 0;
  /** The clearance that it keeps from the lane's edges. */
  marginM: f32 = 0;
  lengthM: f32 = 0;
  /** The curvature of greatest magnitude, with its sign. */
  peakCurvature: f32 = 0;
  /** What the route asks for; and after the check, also what the bend allows. */
  speedLimitMps: f32 = 0;
  /** The highest speed at its end from which every later limit can be met by braking. */
  exitSpeedMps: f32 = 0;
  /** How far the body could move to each side anywhere on it, and still be in the lane. */
  leftRoomMm: u16 = 0;
  rightRoomMm: u16 = 0;

  /** Becomes a curve's Taylor series in its direction of travel, with the distance as the parameter. */
  expand(pose: Motion): void {
    const cosine = this.direction * cos(pose.headingRad);
    const sine = this.direction * sin(pose.headingRad);
    const curvature = this.direction * pose.curvature;
    const sharpness = pose.curvatureSlope / pose.pace;
    this.x0 = pose.x;
    this.y0 = pose.y;
    this.x1 = cosine;
    this.y1 = sine;
    this.x2 = (-curvature * sine) / 2;
    this.y2 = (curvature * cosine) / 2;
    this.x3 = (-curvature * curvature * cosine - sharpness * sine) / 6;
    this.y3 = (sharpness * cosine - curvature * curvature * sine) / 6;
  }

  writeTo(record: Bytes): void {
    record.write<i32>(SpanRecord.OriginX, this.originX);
    record.write<i32>(SpanRecord.OriginY, this.originY);
    copyRecord<Cubic>(changetype<Cubic>(record.from(SpanRecord.X)), this);
    record.write<f32>(SpanRecord.From, this.from);
    record.write<f32>(SpanRecord.To, this.to);
    record.write<f32>(SpanRecord.LapLine, this.lapLine);
    record.write<i32>(SpanRecord.StationMm, this.stationMm);
    record.write<f32>(SpanRecord.SpeedLimitMps, this.speedLimitMps);
    record.write<f32>(SpanRecord.MarginM, this.marginM);
    record.write<i32>(SpanRecord.Sequence, this.sequence);
    record.write<f32>(SpanRecord.Direction, this.direction);
  }

  /** The cubic inside a published record. */
  static curveIn(record: Bytes): Cubic {
    return changetype<Cubic>(record.from(SpanRecord.X));
  }
}
