import { Motion } from "../../base/geometry/bicycle-state";
import { floorDivide, greater, lesser } from "../../base/math/scalar";
import { metresToGrid, metresToMm } from "../../base/math/units";
import { PlannerState, Slice } from "../../boundary/calls";
import { PathSegment } from "../../boundary/image";
import { Route } from "../../image/route";
import { Vehicle } from "../../image/vehicle";
import { PathCheck, Verdict } from "../path/check";
import { Lane } from "../path/lane";
import { Path } from "../path/path";
import { Span } from "../path/span";

/** The most that a span turns, so that its cubic keeps the clothoid's curvature to 1%. */
const SPAN_RAD: f32 = 0.1;
/** In knot spacings: the path begins this far behind the vehicle. */
const PATH_BEHIND: f32 = 1;
const SEARCH_STEPS: i32 = 32;

/** Follows a path as it was taught: turns the image's clothoids into spans, which pass the same check as any other. */
@final
@unmanaged
export class TaughtPath {
  state: PlannerState = PlannerState.Waiting;
  blockedAtMm: i32 = 0;
  isMidway: bool = false;
  private readonly span: Span = new Span();
  /** Where the next span starts, in metres from a point of the map grid that moves along with it. */
  private readonly pose: Motion = new Motion();
  private originX: i32 = 0;
  private originY: i32 = 0;
  /** The segment, counting on from lap to lap; where it starts on the route; and how much of it is done and left. */
  private number: i32 = 0;
  private stationMm: i32 = 0;
  private doneM: f32 = 0;
  private leftM: f32 = 0;
  private pathStartMm: i32 = 0;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly route: Route,
    private readonly lane: Lane,
    private readonly check: PathCheck,
    private readonly path: Path,
  ) {}

  /** Drops the path and starts a new one for a vehicle at a station. */
  restartAt(stationMm: i32): void {
    const route = this.route;
    this.pathStartMm = stationMm - metresToMm(PATH_BEHIND * this.vehicle.knotSpacingM);
    let low = route.isClosed ? -route.pathSegments : 0;
    let high = route.pathSegments;
    for (let step = 0; step < SEARCH_STEPS && high - low > 1; step++) {
      const middle = (low + high) >> 1;
      this.load(middle);
      if (this.stationMm <= this.pathStartMm) low = middle;
      else high = middle;
    }
    this.load(low);
    this.lane.restartAt(max(this.pathStartMm - metresToMm(this.vehicle.knotSpacingM), this.stationMm) - this.reachMm());
    this.path.clear();
    this.isMidway = false;
    this.state = PlannerState.Planning;
  }

  /** Does one slice of work on the next span, and returns `Slice` flags. */
  advance(): i32 {
    if (!this.isMidway) this.offerSpan();
    else this.checkSpan();
    return Slice.Worked | (this.isMidway ? 0 : Slice.EndedReplan);
  }

  private load(number: i32): void {
    const route = this.route;
    const lap = floorDivide(number, route.pathSegments);
    const bytes = route.pathSegment(number - lap * route.pathSegments);
    const curvature = bytes.read<f32>(PathSegment.Curvature);
    this.number = number;
    this.originX = bytes.read<i32>(PathSegment.X);
    this.originY = bytes.read<i32>(PathSegment.Y);
    this.stationMm = bytes.read<i32>(PathSegment.StationMm) + lap * route.lengthMm;
    this.doneM = 0;
    this.leftM = bytes.read<f32>(PathSegment.LengthM);
    this.pose.set(0, 0, bytes.read<f32>(PathSegment.HeadingRad), curvature);
    this.pose.pace = this.leftM;
    this.pose.curvatureSlope = bytes.read<f32>(PathSegment.EndCurvature) - curvature;
  }

  private offerSpan(): void {
    const pose = this.pose;
    const span = this.span;
    const lane = this.lane;
    const sharpness = pose.curvatureSlope / pose.pace;
    const mostM = lesser(
      this.vehicle.knotSpacingM,
      SPAN_RAD / greater(abs(pose.curvature), sqrt<f32>(SPAN_RAD * abs(sharpness))),
    );
    const pieces = 1 + <i32>(this.leftM / mostM);
    const lengthM = this.leftM / <f32>pieces;
    const stationMm = this.stationMm + metresToMm(this.doneM);
    span.lapLine = this.route.isClosed && this.doneM == 0 && this.number % this.route.pathSegments == 0 ? 0 : -1;
    span.originX = this.originX;
    span.originY = this.originY;
    span.stationMm = stationMm;
    span.marginM = this.vehicle.marginM;
    span.to = lengthM;
    // The image has the way that the vehicle moves, not the way that it faces.
    span.direction = 1;
    span.expand(pose);
    span.direction = this.route.direction;
    pose.drive(lengthM, pose.curvature + sharpness * lengthM);
    this.doneM += lengthM;
    this.leftM -= lengthM;
    this.recentre();
    const endMm = stationMm + metresToMm(lengthM);
    if (endMm - this.pathStartMm <= 0 && this.leftM > 0) return;
    lane.forgetBefore(lane.segmentAt(stationMm - this.reachMm(), lane.first));
    lane.moveOrigin(span.originX - lane.originX, span.originY - lane.originY);
    lane.loadUpTo(endMm + this.reachMm());
    span.speedLimitMps = this.route.speedLimitMps(stationMm, endMm);
    this.check.begin(span, lane.first, lane.last, span.marginM);
    this.check.allowForTaught(this.route.reverses);
    this.isMidway = true;
  }

  private checkSpan(): void {
    const verdict = this.check.advance(this.span);
    if (verdict == Verdict.Pending) return;
    this.isMidway = false;
    if (verdict == Verdict.Failed) {
      this.state = PlannerState.Blocked;
      this.blockedAtMm = this.span.stationMm;
      return;
    }
    this.span.sequence = this.path.nextSequence;
    this.path.append(this.span);
    if (this.leftM > 0) return;
    if (this.route.isClosed || this.number + 1 < this.route.pathSegments) this.load(this.number + 1);
    else this.state = PlannerState.Finished;
  }

  private recentre(): void {
    const shiftX = <i32>this.pose.x;
    const shiftY = <i32>this.pose.y;
    this.originX += metresToGrid(<f32>shiftX);
    this.originY += metresToGrid(<f32>shiftY);
    this.pose.x -= <f32>shiftX;
    this.pose.y -= <f32>shiftY;
  }

  /** How far along the route the body's nearest segments can be. */
  private reachMm(): i32 {
    return metresToMm(greater(this.vehicle.noseM, this.vehicle.tailM) + this.vehicle.halfWidthM);
  }
}
