import { BicycleState, directionOf, Motion } from "../../base/geometry/bicycle-state";
import { clampMagnitude, HUGE, lesser } from "../../base/math/scalar";
import { copyRecord, Records } from "../../base/memory/records";
import { Owner, Workspace } from "../../base/memory/workspace";
import { PolynomialCurve } from "./polynomial-curve";

/** A line, an arc or a clothoid, from the state that it extends. */
@final
@unmanaged
export class Piece extends BicycleState {
  /** Negative in reverse. */
  distanceM: f32 = 0;
  endCurvature: f32 = 0;
  /** The most that the curvature changes per metre. */
  sharpness: f32 = 0;
}

/**
 * A manoeuvre's shape: a chain of pieces, or one polynomial curve that a single piece stands for. A leg is a run of
 * pieces in one direction. Curvature is continuous within a leg; between legs the wheels are turned at a standstill.
 */
@final
@unmanaged
export class Trajectory {
  count: i32 = 0;
  isCurve: bool = false;
  readonly curve: PolynomialCurve = new PolynomialCurve();
  /** Where the chain ends. */
  readonly end: BicycleState = new BicycleState();
  private readonly pieces: Records<Piece>;

  constructor(capacity: i32, workspace: Workspace) {
    this.pieces = workspace.records<Piece>(Owner.Maneuver, capacity);
  }

  @inline
  piece(index: i32): Piece {
    return this.pieces.at(index);
  }

  begin(start: BicycleState): void {
    this.count = 0;
    this.isCurve = false;
    this.end.copyFrom(start);
  }

  /** Makes it the curve in `curve`. `TrajectoryCheck` fills in its piece. */
  useCurve(): void {
    this.count = 1;
    this.isCurve = true;
  }

  copyCurveFrom(other: Trajectory): void {
    this.useCurve();
    this.curve.copyFrom(other.curve);
    copyRecord<Piece>(this.piece(0), other.piece(0));
  }

  add(distanceM: f32, curvature: f32, endCurvature: f32): void {
    const piece = this.piece(this.count++);
    this.end.curvature = curvature;
    piece.copyFrom(this.end);
    piece.distanceM = distanceM;
    piece.endCurvature = endCurvature;
    piece.sharpness = distanceM == 0 ? 0 : abs((endCurvature - curvature) / distanceM);
    this.end.drive(distanceM, endCurvature);
  }

  /** Drives a distance while steering towards a curvature. `lastDirection` is how it came, or 0 at the start. */
  steer(target: f32, distanceM: f32, lastDirection: f32, sharpness: f32): void {
    if (distanceM == 0) return;
    const from = lastDirection * distanceM < 0 ? target : this.end.curvature;
    const rampM = abs(target - from) / sharpness;
    if (rampM >= abs(distanceM)) {
      this.add(distanceM, from, from + clampMagnitude(target - from, sharpness * abs(distanceM)));
      return;
    }
    if (rampM > 0) this.add(copysign<f32>(rampM, distanceM), from, target);
    this.add(distanceM - copysign<f32>(rampM, distanceM), target, target);
  }

  /** `u` runs from 0 to 1 over each piece. */
  at(index: i32, u: f32, out: Motion): void {
    if (this.isCurve) {
      this.curve.at(u, out);
      return;
    }
    const piece = this.piece(index);
    out.copyFrom(piece);
    out.pace = piece.distanceM;
    out.curvatureSlope = piece.endCurvature - piece.curvature;
    out.drive(u * piece.distanceM, piece.curvature + u * out.curvatureSlope);
  }

  direction(index: i32): f32 {
    return this.piece(index).distanceM < 0 ? -1 : 1;
  }

  /** One past the last piece of the leg that holds a piece. */
  legEnd(index: i32): i32 {
    let end = index + 1;
    while (end < this.count && this.direction(end) == this.direction(index)) end++;
    return end;
  }

  lengthM(first: i32, end: i32): f32 {
    let lengthM: f32 = 0;
    for (let i = first; i < end; i++) lengthM += abs(this.piece(i).distanceM);
    return lengthM;
  }

  shortestLegM(): f32 {
    let leastM = HUGE;
    for (let i = 0; i < this.count; i = this.legEnd(i)) leastM = lesser(leastM, this.lengthM(i, this.legEnd(i)));
    return leastM;
  }

  get lastDirection(): f32 {
    return this.count > 0 ? directionOf(this.piece(this.count - 1).distanceM) : 0;
  }
}
