import { copyRecord, Records } from "../../base/memory/records";
import { PreciseState } from "../chain/precise-state";
import { Knot } from "./sketch";

export const MAX_KNOTS: i32 = 24;

/** What the segment that ends at a knot is held to. */
export enum Shape {
  Clothoid,
  Arc,
  Line,
}

@final
@unmanaged
export class FreeKnot extends Knot {
  shape: Shape = Shape.Clothoid;
}

/** The part of the curvature diagram that is still being fitted, and the pose that it starts from. */
@final
@unmanaged
export class Diagram {
  count: i32 = 0;
  readonly start: PreciseState = new PreciseState();
  private readonly knots: Records<FreeKnot> = new Records<FreeKnot>(MAX_KNOTS);

  @inline
  knot(index: i32): FreeKnot {
    return this.knots.at(index);
  }

  /** Of the segment that starts at a knot. */
  lengthOf(index: i32): f64 {
    return this.knot(index + 1).stationM - this.knot(index).stationM;
  }

  slopeOf(index: i32): f64 {
    return (this.knot(index + 1).curvature - this.knot(index).curvature) / this.lengthOf(index);
  }

  copyFrom(other: Diagram): void {
    this.count = other.count;
    this.start.copyFrom(other.start);
    for (let i = 0; i < other.count; i++) copyRecord<FreeKnot>(this.knot(i), other.knot(i));
  }

  insert(index: i32, stationM: f64, curvature: f64): void {
    for (let i = this.count++; i > index; i--) copyRecord<FreeKnot>(this.knot(i), this.knot(i - 1));
    this.knot(index).stationM = stationM;
    this.knot(index).curvature = curvature;
    this.knot(index).shape = Shape.Clothoid;
    if (index + 1 < this.count) this.knot(index + 1).shape = Shape.Clothoid;
  }

  remove(index: i32): void {
    this.count--;
    for (let i = index; i < this.count; i++) copyRecord<FreeKnot>(this.knot(i), this.knot(i + 1));
    if (index > 0) this.knot(index).shape = Shape.Clothoid;
  }

  /** Makes the lines and arcs exact. The first knot stays as it is if it `isFixed`. */
  snap(isFixed: bool): void {
    for (let i = 1; i < this.count; i++) {
      if (this.knot(i).shape == Shape.Line && (i > 1 || !isFixed)) this.knot(i - 1).curvature = 0;
    }
    for (let i = 1; i < this.count; i++) {
      if (this.knot(i).shape != Shape.Clothoid) this.knot(i).curvature = this.knot(i - 1).curvature;
    }
  }
}
