import { Motion } from "../../base/geometry/bicycle-state";
import { Pose } from "../../base/geometry/pose";
import { clamp, greater, HUGE, hypot, roundToInt } from "../../base/math/scalar";
import { cos, sin } from "../../base/math/trig";
import { gridToMetres } from "../../base/math/units";
import { copyRecord } from "../../base/memory/records";
import { PassLines } from "../../image/pass-lines";

/** A segment that is looked at closely, or a change of line, counts as so many segments that are passed over. */
const SEGMENTS_PER_SLICE: i32 = 48;
const CLOSE_LOOK: i32 = 8;
const NEWTON_STEPS: i32 = 2;
/** Further than this from every pass, there is no match. */
const MAX_DISTANCE_M: f32 = 70;

/** A place on a pass, and the way along it. */
@final
@unmanaged
export class PassPlace {
  pass: i32 = 0;
  /** 1 the way that the route was drawn, or -1. */
  sense: f32 = 1;
  line: i32 = 0;
  segment: i32 = 0;
  alongM: f32 = 0;
}

/** Finds the pass that is nearest to the implement, a slice at a time, and the way along it that the vehicle faces. */
@final
@unmanaged
export class PassMatcher {
  isSearching: bool = false;
  readonly best: PassPlace = new PassPlace();
  private readonly nearest: PassPlace = new PassPlace();
  private readonly pose: Pose = new Pose();
  private readonly foot: Motion = new Motion();
  private hasHeading: bool = false;
  private nudgeM: f32 = 0;
  private next: i32 = 0;
  /** From the nearest place on this line so far; and from that to the left of the line. */
  private nearestM: f32 = HUGE;
  private acrossM: f32 = 0;
  private bestM: f32 = HUGE;

  constructor(private readonly lines: PassLines) {}

  get hasMatch(): bool {
    return !this.isSearching && this.bestM < MAX_DISTANCE_M;
  }

  begin(pose: Pose, hasHeading: bool, nudgeM: f32): void {
    copyRecord<Pose>(this.pose, pose);
    this.hasHeading = hasHeading;
    this.nudgeM = nudgeM;
    this.nearest.line = 0;
    this.next = 0;
    this.nearestM = HUGE;
    this.bestM = HUGE;
    this.isSearching = true;
  }

  advance(): void {
    const lines = this.lines;
    lines.select(this.nearest.line);
    for (let work = 0; work < SEGMENTS_PER_SLICE && this.isSearching; work++) {
      lines.load(this.next);
      if (this.consider()) work += CLOSE_LOOK;
      if (++this.next < lines.segments) continue;
      this.choosePass();
      this.isSearching = ++this.nearest.line < lines.count;
      if (this.isSearching) lines.select(this.nearest.line);
      work += CLOSE_LOOK;
      this.next = 0;
      this.nearestM = HUGE;
    }
  }

  /** Returns whether the segment was worth a close look. */
  private consider(): bool {
    const lines = this.lines;
    const foot = this.foot;
    const x = gridToMetres(this.pose.originX - lines.x) + this.pose.x;
    const y = gridToMetres(this.pose.originY - lines.y) + this.pose.y;
    if (hypot(x, y) - lines.lengthM >= this.nearestM) return false;
    let alongM = lines.lengthM / 2;
    for (let step = 0; step <= NEWTON_STEPS; step++) {
      lines.poseAt(alongM, foot);
      const cosine = cos(foot.headingRad);
      const sine = sin(foot.headingRad);
      const aheadM = (x - foot.x) * cosine + (y - foot.y) * sine;
      const acrossM = (y - foot.y) * cosine - (x - foot.x) * sine;
      if (step == NEWTON_STEPS) this.keep(alongM, hypot(aheadM, acrossM), acrossM);
      alongM = clamp(alongM + aheadM / greater(1 - foot.curvature * acrossM, 0.5), 0, lines.lengthM);
    }
    return true;
  }

  private keep(alongM: f32, distanceM: f32, acrossM: f32): void {
    if (!(distanceM < this.nearestM)) return;
    this.nearestM = distanceM;
    this.acrossM = acrossM;
    this.nearest.segment = this.next;
    this.nearest.alongM = alongM;
    this.nearest.sense = this.hasHeading && cos(this.pose.headingRad - this.foot.headingRad) < 0 ? -1 : 1;
  }

  private choosePass(): void {
    const lines = this.lines;
    const nearest = this.nearest;
    const leftM = this.acrossM + nearest.sense * lines.implementLeftM - this.nudgeM;
    const steps = clamp(
      leftM / lines.widthM,
      <f32>(lines.firstPass - lines.ownPass),
      <f32>(lines.lastPass - lines.ownPass),
    );
    // The first term is how far the vehicle is past the line's end.
    const distanceM = this.nearestM - abs(this.acrossM) + abs(leftM - <f32>roundToInt(steps) * lines.widthM);
    if (!(distanceM < this.bestM)) return;
    this.bestM = distanceM;
    nearest.pass = lines.ownPass + roundToInt(steps);
    copyRecord<PassPlace>(this.best, nearest);
  }
}
