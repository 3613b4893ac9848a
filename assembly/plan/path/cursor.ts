import { Pose } from "../../base/geometry/pose";
import { clamp } from "../../base/math/scalar";
import { atan2, wrapAngle } from "../../base/math/trig";
import { gridToMetres, metresToMm } from "../../base/math/units";
import { CurvePoint } from "../../base/spline/cubic";
import { Path } from "./path";
import { Span } from "./span";

/** Moves tried in one search. Between ticks two are enough; a longer way is made up over several ticks. */
const MAX_MOVES: i32 = 4;
const CLOSE_ENOUGH_M: f32 = 0.02;
const MAX_SPANS_PER_MOVE: i32 = 8;

/** A place on the path. It only ever moves along it, so it cannot hop to where the route crosses itself. */
@final
@unmanaged
export class Cursor {
  spanNumber: i32 = 0;
  readonly at: CurvePoint = new CurvePoint();
  /** After `follow`: how far the pose is to the left, and how far ahead (which it is only off an end of the path). */
  offsetM: f32 = 0;
  aheadM: f32 = 0;
  u: f32 = 0;

  constructor(private readonly path: Path) {}

  @inline
  get span(): Span {
    return this.path.span(this.spanNumber);
  }

  /** How much of its span lies behind it. */
  get share(): f32 {
    const span = this.span;
    return span.to > span.from ? (this.u - span.from) / (span.to - span.from) : 1;
  }

  get toSpanEndM(): f32 {
    return this.span.lengthM * (1 - this.share);
  }

  get stationMm(): i32 {
    return this.span.stationMm + metresToMm(this.u * this.at.pace);
  }

  headingErrorOf(pose: Pose): f32 {
    const direction = this.span.direction;
    return wrapAngle(pose.headingRad - atan2(direction * this.at.tangentY, direction * this.at.tangentX));
  }

  isBeyond(other: Cursor): bool {
    return this.spanNumber > other.spanNumber || (this.spanNumber == other.spanNumber && this.u > other.u);
  }

  rewind(): void {
    this.spanNumber = this.path.first;
    this.u = this.span.from;
    this.span.evaluate(this.u, this.at);
  }

  copyFrom(other: Cursor): void {
    this.spanNumber = other.spanNumber;
    this.u = other.u;
    this.at.pace = other.at.pace;
  }

  /** Moves to the foot of the perpendicular from a pose. */
  follow(pose: Pose): void {
    const at = this.at;
    for (let i = 0; ; i++) {
      const dx = gridToMetres(pose.originX - this.span.originX) + pose.x - at.x;
      const dy = gridToMetres(pose.originY - this.span.originY) + pose.y - at.y;
      this.aheadM = dx * at.tangentX + dy * at.tangentY;
      this.offsetM = dy * at.tangentX - dx * at.tangentY;
      if (i == MAX_MOVES || (i > 0 && abs(this.aheadM) < CLOSE_ENOUGH_M)) return;
      this.move(clamp(this.aheadM / clamp(1 - at.curvature * this.offsetM, 0.5, 2), -at.pace, at.pace));
    }
  }

  /** Moves about this far, and stops at the ends of the path. */
  move(distanceM: f32): void {
    const path = this.path;
    let u = this.u + distanceM / this.at.pace;
    for (let i = 0; i < MAX_SPANS_PER_MOVE; i++) {
      const span = this.span;
      if (u > span.to && this.spanNumber + 1 < path.end) u += path.span(++this.spanNumber).from - span.to;
      else if (span.from > u && this.spanNumber > path.first) u += path.span(--this.spanNumber).to - span.from;
      else break;
    }
    this.u = clamp(u, this.span.from, this.span.to);
    this.span.evaluate(this.u, this.at);
  }
}
