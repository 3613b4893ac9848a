import { BicycleState, Motion } from "../../base/geometry/bicycle-state";
import { clamp, greater, lesser } from "../../base/math/scalar";
import { atan } from "../../base/math/trig";
import { Vehicle } from "../../image/vehicle";
import { PolynomialCurve } from "../../plan/maneuver/polynomial-curve";

/** In wheelbases. A smaller offset is left to the tracker. */
const LEAST_OFFSET: f32 = 0.1;
/** A join takes this long, and a second more for each metre: its jerk then stays under 1 m/s^3. */
const BASE_S: f32 = 3;
/** It is laid out for this speed at least, so that the vehicle need not crawl through it. */
const LEAST_SPEED_MPS: f32 = 3;
/** A quintic step's peak curvature is this times its height over its length squared. It may use a share of the lock. */
const QUINTIC_PEAK: f32 = 5.77;
const LOCK_SHARE: f32 = 0.3;
/** A quintic that starts steeper than this times its mean slope overshoots. */
const STEEPEST: f32 = 2.5;

/**
 * Leads a vehicle that was engaged beside the path onto it. This is Minh's polynomial, with x the distance along the
 * path and y the offset from it. The offset only ever shrinks.
 */
@final
@unmanaged
export class Join {
  /** After `look`: the offset, heading and curvature to hold, all relative to the path. */
  readonly at: Motion = new Motion();
  /** What it was laid out for. */
  speedMps: f32 = 0;
  private readonly curve: PolynomialCurve = new PolynomialCurve();
  private readonly goal: BicycleState = new BicycleState();
  private leftM: f32 = 0;

  constructor(private readonly vehicle: Vehicle) {}

  get isActive(): bool {
    return this.leftM > 0;
  }

  begin(offsetM: f32, headingErrorRad: f32, speedMps: f32): void {
    const vehicle = this.vehicle;
    this.leftM = 0;
    if (!(abs(offsetM) > LEAST_OFFSET * vehicle.wheelbaseM)) return;
    this.speedMps = greater(speedMps, lesser(LEAST_SPEED_MPS, vehicle.topSpeedMps));
    const tightestM = sqrt<f32>((QUINTIC_PEAK * abs(offsetM)) / (LOCK_SHARE * vehicle.maxCurvature));
    const lengthM = greater(this.speedMps * (BASE_S + abs(offsetM)), tightestM);
    const steepestRad = atan((-STEEPEST * offsetM) / lengthM);
    this.at.set(0, 0, clamp(headingErrorRad, lesser(steepestRad, 0), greater(steepestRad, 0)), 0);
    this.goal.set(lengthM, -offsetM, 0, 0);
    if (this.curve.polynomial(this.at, this.goal, 0)) this.leftM = lengthM;
  }

  stop(): void {
    this.leftM = 0;
  }

  advance(distanceM: f32): void {
    if (this.isActive) this.leftM -= greater(distanceM, 0);
  }

  look(aheadM: f32): void {
    if (!this.isActive || aheadM >= this.leftM) {
      this.at.set(0, 0, 0, 0);
      return;
    }
    this.curve.at(1 - (this.leftM - aheadM) / this.goal.x, this.at);
    this.at.y -= this.goal.y;
  }
}
