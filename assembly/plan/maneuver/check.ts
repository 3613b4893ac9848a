import { Motion } from "../../base/geometry/bicycle-state";
import { greater, hypot, lesser, square } from "../../base/math/scalar";
import { cos } from "../../base/math/trig";
import { Outcome } from "../../boundary/maneuver";
import { Task } from "./task";
import { Trajectory } from "./trajectory";

const CURVE_STEP: f32 = 1.0 / 256;
/** A pose needs this many margins of room. What is over is used up on the way to the next pose. */
export const ROOM_PER_MARGIN: f32 = 1.25;
/** The limits are stretched by this, so that a value exactly on one passes. */
export const ROUNDING: f32 = 1.001;

/**
 * The gate that every manoeuvre passes, a pose at a time. No point of the body moves further between two poses than the
 * room that the first had beyond the margin, so the margin holds all the way. A NaN fails every test.
 */
@final
@unmanaged
export class TrajectoryCheck {
  outcome: Outcome = Outcome.None;
  /** How far it has been found clear. */
  clearM: f32 = 0;
  peakCurvature: f32 = 0;
  private trajectory: Trajectory = changetype<Trajectory>(0);
  private readonly pose: Motion = new Motion();
  private maxCurvature: f32 = 0;
  private maxSharpness: f32 = 0;
  private marginM: f32 = 0;
  private index: i32 = 0;
  private u: f32 = 0;
  private stepM: f32 = 0;

  constructor(private readonly task: Task) {}

  /** Thousands of instructions for a step, roughly. */
  get work(): i32 {
    return 3 + (this.task.obstacles.count + 2 * this.task.obstacles.boxCount) / 4;
  }

  begin(trajectory: Trajectory, maxCurvature: f32, maxSharpness: f32, marginM: f32): void {
    this.marginM = marginM;
    this.trajectory = trajectory;
    this.maxCurvature = ROUNDING * maxCurvature;
    this.maxSharpness = ROUNDING * maxSharpness;
    this.outcome = Outcome.Working;
    this.index = 0;
    this.u = 0;
    this.stepM = 0;
    this.clearM = 0;
    this.peakCurvature = 0;
    if (!trajectory.isCurve) return;
    trajectory.piece(0).distanceM = 0;
    trajectory.piece(0).sharpness = 0;
  }

  step(): void {
    const trajectory = this.trajectory;
    const pose = this.pose;
    const lastHeadingRad = pose.headingRad;
    trajectory.at(this.index, this.u, pose);
    const roomM = this.task.obstacles.gapM(pose);
    this.outcome = this.judge(roomM, this.u > 0 ? pose.headingRad - lastHeadingRad : 0);
    if (this.outcome != Outcome.Working) return;
    this.clearM += this.stepM;
    this.peakCurvature = greater(this.peakCurvature, abs(pose.curvature));
    if (trajectory.isCurve) this.measureCurve();
    if (this.u < 1) {
      this.moveOn(roomM - this.marginM);
      return;
    }
    this.u = 0;
    this.stepM = 0;
    if (++this.index == trajectory.count) this.outcome = Outcome.Planned;
  }

  private judge(roomM: f32, turnRad: f32): Outcome {
    const pose = this.pose;
    if (this.trajectory.isCurve && !(abs(pose.pace) > 1e-4 && cos(turnRad) > 0)) return Outcome.Cusp;
    if (!(abs(pose.curvature) <= this.maxCurvature)) return Outcome.SteeringAngle;
    if (!(abs(pose.curvatureSlope) <= this.maxSharpness * abs(pose.pace) + 1e-6)) return Outcome.SteeringRate;
    return roomM * ROUNDING >= ROOM_PER_MARGIN * this.marginM ? Outcome.Working : Outcome.Obstacle;
  }

  /** A polynomial curve's piece is as long as its greatest pace, so a speed along the piece bounds the true speed. */
  private measureCurve(): void {
    const piece = this.trajectory.piece(0);
    if (abs(this.pose.pace) > abs(piece.distanceM)) piece.distanceM = this.pose.pace;
    // Towards 90 degrees a great change of curvature takes little steering.
    const easing: f32 = 1 + square(this.task.vehicle.wheelbaseM * this.pose.curvature);
    piece.sharpness = greater(piece.sharpness, abs(this.pose.curvatureSlope / this.pose.pace) / easing);
  }

  private moveOn(spareM: f32): void {
    const pose = this.pose;
    const vehicle = this.task.vehicle;
    const isCurve = this.trajectory.isCurve;
    const reach: f32 = isCurve ? CURVE_STEP : 1 - this.u;
    const curvature = greater(abs(pose.curvature), abs(pose.curvature + reach * pose.curvatureSlope));
    const cornerSpeed = hypot(1 + curvature * vehicle.halfWidthM, curvature * greater(vehicle.noseM, vehicle.tailM));
    const share = lesser(spareM / (cornerSpeed * abs(pose.pace)), reach);
    const u: f32 = share >= 1 - this.u ? 1 : this.u + greater(share, 1e-6);
    this.stepM = (u - this.u) * abs(pose.pace);
    this.u = u;
  }
}
