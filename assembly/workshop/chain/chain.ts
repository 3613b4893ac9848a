import { Records } from "../../base/memory/records";
import { PreciseState } from "./precise-state";

const LEAST_LENGTH_M: f64 = 1e-5;

/** A line, an arc or a clothoid, from the state that it extends. */
@final
@unmanaged
export class Segment extends PreciseState {
  lengthM: f64 = 0;
  endCurvature: f64 = 0;

  curvatureAt(alongM: f64): f64 {
    return this.curvature + ((this.endCurvature - this.curvature) * alongM) / this.lengthM;
  }

  at(alongM: f64, out: PreciseState): void {
    out.copyFrom(this);
    out.walk(alongM, this.curvatureAt(alongM));
  }
}

/** Segments end to end, so that position and heading are continuous. */
@final
@unmanaged
export class Chain {
  count: i32 = 0;
  readonly end: PreciseState = new PreciseState();
  private readonly segments: Records<Segment>;

  constructor(capacity: i32) {
    this.segments = new Records<Segment>(capacity);
  }

  @inline
  segment(index: i32): Segment {
    return this.segments.at(index);
  }

  begin(x: f64, y: f64, headingRad: f64, curvature: f64): void {
    this.count = 0;
    this.end.set(x, y, headingRad, curvature);
  }

  /** A line that follows a line, or an arc that follows its like, only makes that longer. */
  add(lengthM: f64, curvature: f64, endCurvature: f64): void {
    if (lengthM < LEAST_LENGTH_M) return;
    const end = this.end;
    const last = this.segment(max(this.count - 1, 0));
    end.curvature = curvature;
    if (this.count > 0 && curvature == endCurvature && last.curvature == curvature && last.endCurvature == curvature) {
      last.lengthM += lengthM;
    } else {
      if (this.count == this.segments.capacity) unreachable();
      const segment = this.segment(this.count++);
      segment.copyFrom(end);
      segment.lengthM = lengthM;
      segment.endCurvature = endCurvature;
    }
    end.walk(lengthM, endCurvature);
  }
}
