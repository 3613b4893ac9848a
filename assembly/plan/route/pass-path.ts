import { Motion } from "../../base/geometry/bicycle-state";
import { greater, HUGE, lesser } from "../../base/math/scalar";
import { cos, PI, sin } from "../../base/math/trig";
import { metresToGrid, metresToMm, mmToMetres } from "../../base/math/units";
import { copyRecord } from "../../base/memory/records";
import { PlannerState, Slice } from "../../boundary/calls";
import { PassLines } from "../../image/pass-lines";
import { Vehicle } from "../../image/vehicle";
import { PathCheck, Verdict } from "../path/check";
import { Path } from "../path/path";
import { Span } from "../path/span";
import { PassPlace } from "./pass-matcher";

/** The most that a span turns, so that its cubic keeps the parallel's curvature to 1%. */
const SPAN_RAD: f32 = 0.1;
/** What is left of a segment is not worth a span if it is shorter than this. */
const SCRAP_M: f32 = 0.002;
const SEARCH_STEPS: i32 = 32;

/** Follows one pass, in either direction: turns the parallel of a line's clothoids into spans, and has each checked. */
@final
@unmanaged
export class PassPath {
  state: PlannerState = PlannerState.Waiting;
  isMidway: bool = false;
  isEased: bool = false;
  /** How far the pass is moved to the left of the route as it was drawn. */
  nudgeM: f32 = 0;
  /** Where the next span starts. */
  readonly place: PassPlace = new PassPlace();
  /** While the path in force stays as it is, so many spans have been made to take its place. Otherwise -1. */
  drafts: i32 = -1;
  draftedM: f32 = 0;
  private readonly span: Span = new Span();
  private readonly pose: Motion = new Motion();

  constructor(
    private readonly vehicle: Vehicle,
    private readonly lines: PassLines,
    private readonly check: PathCheck,
    private readonly path: Path,
  ) {}

  /** Drops the path, and starts a new one a knot spacing behind a place. */
  restartAt(place: PassPlace, nudgeM: f32): void {
    const lines = this.lines;
    copyRecord<PassPlace>(this.place, place);
    lines.select(place.line);
    lines.load(place.segment);
    this.isEased = lines.isEased;
    this.seek(lines.stationMm + metresToMm(place.alongM - place.sense * this.vehicle.knotSpacingM), nudgeM);
    this.drafts = -1;
    this.path.clear();
  }

  /** Starts on the same pass with another nudge, from a station of the path in force. */
  redraft(stationMm: i32, nudgeM: f32): void {
    this.lines.select(this.place.line);
    this.seek(<i32>this.place.sense * stationMm, nudgeM);
    this.drafts = 0;
    this.draftedM = 0;
  }

  /** Puts the drafts in force, if there are any. The cursor must then be placed afresh. */
  adoptDrafts(): void {
    if (this.drafts > 0) this.path.replace(this.drafts);
    this.drafts = -1;
  }

  /** Does one slice of work on the next span, and returns `Slice` flags. */
  advance(): i32 {
    if (!this.isMidway) this.offerSpan();
    else this.checkSpan();
    return Slice.Worked | (this.isMidway ? 0 : Slice.EndedReplan);
  }

  private seek(stationMm: i32, nudgeM: f32): void {
    const lines = this.lines;
    let low = 0;
    for (let step = 0, high = lines.segments; step < SEARCH_STEPS && high - low > 1; step++) {
      const middle = (low + high) >> 1;
      lines.load(middle);
      if (lines.stationMm <= stationMm) low = middle;
      else high = middle;
    }
    lines.load(low);
    this.place.segment = low;
    this.place.alongM = lesser(greater(mmToMetres(stationMm - lines.stationMm), 0), lines.lengthM);
    this.nudgeM = nudgeM;
    this.isMidway = false;
    this.state = PlannerState.Planning;
  }

  private offerSpan(): void {
    const lines = this.lines;
    const place = this.place;
    lines.select(place.line);
    lines.load(place.segment);
    const restM = place.sense > 0 ? lines.lengthM - place.alongM : place.alongM;
    if (!(restM > SCRAP_M)) {
      this.nextSegment();
      return;
    }
    const leftM = <f32>(place.pass - lines.ownPass) * lines.widthM + this.nudgeM - place.sense * lines.implementLeftM;
    const curvature = lines.curvatureAt(place.alongM);
    const farCurvature = lines.curvatureAt(place.alongM + place.sense * restM);
    const mostM = lesser(
      this.vehicle.knotSpacingM / greater(1 - leftM * curvature, 1),
      SPAN_RAD / greater(abs(curvature), abs(farCurvature)),
    );
    const steps: i32 = 1 + <i32>(restM / mostM);
    const stepM = restM / <f32>steps;
    this.shape(leftM, stepM);
    place.alongM += place.sense * stepM;
    this.check.beginInTheOpen(this.span);
    this.isMidway = true;
  }

  /** A parallel has the line's headings. It is longer than the line by a factor, and less curved by the same. */
  private shape(leftM: f32, stepM: f32): void {
    const lines = this.lines;
    const pose = this.pose;
    const span = this.span;
    const sense = this.place.sense;
    const alongM = this.place.alongM;
    lines.poseAt(alongM, pose);
    const endCurvature = lines.curvatureAt(alongM + sense * stepM);
    const stretch: f32 = 1 - leftM * pose.curvature;
    const endStretch: f32 = 1 - leftM * endCurvature;
    span.originX = lines.x + metresToGrid(pose.x - leftM * sin(pose.headingRad));
    span.originY = lines.y + metresToGrid(pose.y + leftM * cos(pose.headingRad));
    span.stationMm = <i32>sense * (lines.stationMm + metresToMm(alongM));
    span.lapLine = -1;
    span.marginM = this.vehicle.marginM;
    span.speedLimitMps = HUGE;
    span.to = (stepM * (stretch + endStretch)) / 2;
    pose.set(0, 0, pose.headingRad + (sense > 0 ? 0 : PI), (sense * pose.curvature) / stretch);
    pose.pace = span.to;
    pose.curvatureSlope = (sense * endCurvature) / endStretch - pose.curvature;
    span.expand(pose);
  }

  private nextSegment(): void {
    const place = this.place;
    const next = place.segment + <i32>place.sense;
    if (next < 0 || next == this.lines.segments) {
      this.state = PlannerState.Finished;
      return;
    }
    this.lines.load(next);
    place.segment = next;
    place.alongM = place.sense > 0 ? 0 : this.lines.lengthM;
  }

  private checkSpan(): void {
    const span = this.span;
    const verdict = this.check.advance(span);
    if (verdict == Verdict.Pending) return;
    this.isMidway = false;
    if (verdict == Verdict.Failed || !(span.to > 0)) {
      this.state = PlannerState.Blocked;
    } else if (this.drafts >= 0) {
      copyRecord<Span>(this.path.draft(this.drafts++), span);
      this.draftedM += span.lengthM;
    } else {
      span.sequence = this.path.nextSequence;
      this.path.append(span);
    }
  }
}
