import { Motion } from "../../base/geometry/bicycle-state";
import { hypot, lesser } from "../../base/math/scalar";
import { Path } from "../path/path";
import { Span } from "../path/span";
import { cruiseMps } from "./schedule";
import { Task } from "./task";
import { Trajectory } from "./trajectory";

/** In turning radii. Over this, a cubic is within 0.1 mm of a car's arc. */
const SPAN_LENGTH: f32 = 0.06;
const LINE_SPAN_LENGTH: f32 = 1;
/** A polynomial curve's pace changes along it, so its spans are also kept to this share of it. */
const CURVE_SHARE: f32 = 0.02;

/** Turns a trajectory into path, a leg at a time. The spans' parameter is the distance along them. */
@final
@unmanaged
export class Publisher {
  /** The span last published. Its origin is the trajectory's. */
  readonly span: Span = new Span();
  /** Counting from 1. */
  leg: i32 = 0;
  legs: i32 = 0;
  private readonly pose: Motion = new Motion();
  private index: i32 = 0;
  private end: i32 = 0;
  private u: f32 = 0;

  constructor(
    private readonly task: Task,
    private readonly trajectory: Trajectory,
    private readonly path: Path,
  ) {}

  get hasWholeLeg(): bool {
    return this.index == this.end;
  }

  begin(): void {
    const trajectory = this.trajectory;
    this.legs = 0;
    for (let i = 0; i < trajectory.count; i = trajectory.legEnd(i)) this.legs++;
    this.leg = 0;
    this.end = 0;
    this.span.sequence = -1;
    this.span.lapLine = -1;
    this.span.marginM = this.task.marginM;
    this.nextLeg();
  }

  nextLeg(): void {
    this.path.clear();
    this.leg++;
    this.index = this.end;
    this.u = 0;
    this.end = this.trajectory.legEnd(this.index);
    this.span.direction = this.trajectory.direction(this.index);
    this.span.speedLimitMps = cruiseMps(this.task, this.trajectory, this.index);
  }

  /** Adds a span, if the leg has more and the path has room. */
  publish(): bool {
    if (this.hasWholeLeg || this.path.isFull) return false;
    const pose = this.pose;
    const span = this.span;
    this.trajectory.at(this.index, this.u, pose);
    span.expand(pose);
    const isLine = pose.curvature == 0 && pose.curvatureSlope == 0 && !this.trajectory.isCurve;
    const share: f32 = ((isLine ? LINE_SPAN_LENGTH : SPAN_LENGTH) * this.task.radiusM) / abs(pose.pace);
    const u = lesser(this.u + (this.trajectory.isCurve ? lesser(share, CURVE_SHARE) : share), 1);
    const startCurvature = pose.curvature;
    this.trajectory.at(this.index, u, pose);
    span.peakCurvature = span.direction * (abs(startCurvature) > abs(pose.curvature) ? startCurvature : pose.curvature);
    const chordM = hypot(pose.x - span.x0, pose.y - span.y0);
    span.lengthM = chordM * (1 + (chordM * chordM * pose.curvature * pose.curvature) / 24);
    span.to = span.lengthM;
    span.sequence++;
    this.path.append(span);
    this.u = u < 1 ? u : 0;
    if (!(u < 1)) this.index++;
    return true;
  }
}
