import { WINDOW_SPANS } from "../../base/capacity";
import { clamp, clampMagnitude, greater, HUGE, hypot, lesser, square } from "../../base/math/scalar";
import { atan2, cos, PI, sin } from "../../base/math/trig";
import { metresToMm, mmToMetres } from "../../base/math/units";
import { Floats } from "../../base/memory/floats";
import { recordAfter, Records } from "../../base/memory/records";
import { Cubic, CurvePoint } from "../../base/spline/cubic";
import { Grid } from "../../boundary/image";
import { Vehicle } from "../../image/vehicle";
import { Lane, Place, Segment } from "../path/lane";

/** Control points shared with the last published span. Keeping them still makes every join exactly C2. */
export const FROZEN: i32 = 3;
export const CAPACITY: i32 = FROZEN + WINDOW_SPANS;
/** A new point heads for the centre line this many spacings ahead. */
export const AIM_SPACINGS: f32 = 1.5;
/** Points nearer than this keep their spacing, so that what is about to be published can settle. */
const FIRST_RESPACED: i32 = 10;
/** Segments that point further than about 105 degrees from the path are the way back, not the lane it is in. */
const MIN_ALIGNMENT: f32 = -0.25;
const KEPT_SEGMENTS: i32 = 4;
/** Margin is given up over this many spans to each side of a corner's tightest. */
const EASED_SPANS: i32 = 2;

@final
@unmanaged
export class ControlPoint {
  x: f32 = 0;
  y: f32 = 0;
  /** The unit direction in which the QP may move it: square to the path. */
  normalX: f32 = 0;
  normalY: f32 = 0;
  /** Its place on the route. */
  segment: i32 = 0;
  stationMm: i32 = 0;
  offsetM: f32 = 0;
  /** The margin asked of the span that it ends. */
  marginM: f32 = 0;
}

/**
 * The sliding horizon: the control polygon of a uniform cubic B-spline, in the lane's frame. Span i is shaped by points
 * i to i + 3, and unknown i of the QP moves point i + 3.
 *
 * The points belong to the path, not to stations of the route. Normals taken from a centre line cross inside a sharp
 * corner; those of a drivable path never do.
 */
@final
@unmanaged
export class Window {
  count: i32 = 0;
  /** No span keeps more than this from the lane's edges. */
  mostLaneMarginM: f32 = HUGE;
  private readonly points: Records<ControlPoint> = new Records<ControlPoint>(CAPACITY);
  private readonly place: Place = new Place();

  constructor(
    private readonly vehicle: Vehicle,
    readonly lane: Lane,
  ) {}

  @inline
  get spans(): i32 {
    return this.count - FROZEN;
  }

  @inline
  get isFull(): bool {
    return this.count == CAPACITY;
  }

  @inline
  point(index: i32): ControlPoint {
    assert(index < this.count);
    return this.points.at(index);
  }

  curve(span: i32, out: Cubic): void {
    const a = this.point(span);
    const b = this.point(span + 1);
    const c = this.point(span + 2);
    const d = this.point(span + 3);
    out.setX(a.x, b.x, c.x, d.x);
    out.setY(a.y, b.y, c.y, d.y);
  }

  /** The stretch of lane that the body can touch while its axle is on a span. */
  firstSegmentOf(span: i32): i32 {
    const point = this.point(span);
    return this.lane.segmentAt(point.stationMm - this.beyondMm(point, this.vehicle.tailM), point.segment);
  }

  lastSegmentOf(span: i32): i32 {
    const point = this.point(span + 3);
    return this.lane.segmentAt(point.stationMm + this.beyondMm(point, this.vehicle.noseM), point.segment);
  }

  @inline
  marginOf(span: i32): f32 {
    return this.point(span + 3).marginM;
  }

  laneMarginOf(span: i32): f32 {
    return lesser(this.marginOf(span), this.mostLaneMarginM);
  }

  /** Gives up a share of the margin that the vehicle's settings allow around a span. Returns whether there was any. */
  easeMarginAround(span: i32, share: f32): bool {
    const vehicle = this.vehicle;
    const stepM = share * (vehicle.marginM - vehicle.tightMarginM);
    let isEased = false;
    for (let i = max(span - EASED_SPANS, 0); i <= min(span + EASED_SPANS, this.spans - 1); i++) {
      const point = this.point(i + 3);
      if (point.marginM <= vehicle.tightMarginM) continue;
      point.marginM = greater(point.marginM - stepM, vehicle.tightMarginM);
      isEased = true;
    }
    return isEased;
  }

  /** Begins with the frozen points in a straight line along the route at a station. */
  restartAt(stationMm: i32): void {
    const lane = this.lane;
    lane.restartAt(stationMm);
    const segment = lane.segment(lane.first);
    this.count = FROZEN;
    for (let i = 0; i < FROZEN; i++) {
      const point = this.point(i);
      const alongM = mmToMetres(stationMm - segment.stationMm) + <f32>(i + 1 - FROZEN) * this.vehicle.knotSpacingM;
      point.x = segment.x + segment.directionX * alongM;
      point.y = segment.y + segment.directionY * alongM;
      point.marginM = this.vehicle.marginM;
      point.offsetM = 0;
      point.segment = lane.first;
      point.stationMm = stationMm;
    }
    this.recentre();
  }

  /** Begins at a point of a curve near a station, in a frame whose origin is a point of the map grid. */
  restartFrom(at: CurvePoint, stationMm: i32, originX: i32, originY: i32): void {
    const lane = this.lane;
    const first = this.points.at(0);
    this.count = FROZEN;
    first.stationMm = stationMm - metresToMm(this.vehicle.knotSpacingM);
    first.offsetM = 0;
    lane.restartAt(first.stationMm - metresToMm(this.vehicle.knotSpacingM + this.vehicle.tailM));
    lane.moveOrigin(originX - lane.originX, originY - lane.originY);
    lane.loadUpTo(stationMm + this.reachMm());
    first.segment = lane.segmentAt(first.stationMm, lane.first);
    this.freezeAt(at);
    this.settle(1);
  }

  /** Places the frozen points so that the first span begins with a position, a direction and a curvature. */
  freezeAt(at: CurvePoint): void {
    const spacingM = this.vehicle.knotSpacingM;
    const bendM = at.curvature * spacingM * spacingM;
    for (let i = 0; i < FROZEN; i++) {
      const aheadM = <f32>(i - 1) * spacingM;
      const leftM = i == 1 ? -bendM / 6 : bendM / 3;
      this.point(i).x = at.x + aheadM * at.tangentX - leftM * at.tangentY;
      this.point(i).y = at.y + aheadM * at.tangentY + leftM * at.tangentX;
    }
  }

  /** Gives up the first spans, which freezes as many more points. */
  slide(spans: i32): void {
    this.count -= spans;
    this.points.shiftDown(spans, this.count);
    this.lane.forgetBefore(this.firstSegmentOf(0) - KEPT_SEGMENTS);
    this.recentre();
  }

  /** Adds a point where a driver would go next: towards an offset, but no more sharply than the vehicle can. */
  extend(offsetM: f32, aimSpacings: f32): void {
    const lane = this.lane;
    const spacingM = this.vehicle.knotSpacingM;
    const before = this.point(this.count - 2);
    const last = this.point(this.count - 1);
    if (this.isFull || !lane.loadUpTo(last.stationMm + this.reachMm())) return;

    const aimMm = last.stationMm + metresToMm(aimSpacings * spacingM);
    const segment = lane.segment(lane.segmentAt(aimMm, last.segment));
    const alongM = mmToMetres(aimMm - segment.stationMm);
    const toX = segment.x + segment.directionX * alongM - segment.directionY * offsetM - last.x;
    const toY = segment.y + segment.directionY * alongM + segment.directionX * offsetM - last.y;
    const dx = last.x - before.x;
    const dy = last.y - before.y;
    const turn = atan2(dx * toY - dy * toX, dx * toX + dy * toY);
    const heading = atan2(dy, dx) + clampMagnitude(turn, lesser(0.8 * spacingM * this.vehicle.maxCurvature, PI / 4));
    const added = this.points.at(this.count++);
    added.marginM = this.vehicle.marginM;
    added.x = last.x + spacingM * cos(heading);
    added.y = last.y + spacingM * sin(heading);
  }

  /** The same, and finds the new point on the route at once. */
  grow(offsetM: f32): void {
    this.extend(offsetM, AIM_SPACINGS);
    this.settle(this.count - 1);
  }

  /** Evens out the spacing a little, then renews each free point's normal and place on the route. */
  settle(first: i32 = FROZEN): void {
    for (let i = first; i < this.count; i++) {
      const before = this.point(i - 1);
      const point = this.point(i);
      const after = this.point(min(i + 1, this.count - 1));
      const chord = hypot(after.x - before.x, after.y - before.y);
      const tangentX = (after.x - before.x) / chord;
      const tangentY = (after.y - before.y) / chord;
      if (i >= FIRST_RESPACED && after != point) {
        const uneven = (before.x + after.x - 2 * point.x) * tangentX + (before.y + after.y - 2 * point.y) * tangentY;
        const shift: f32 = uneven * clamp(0.02 * <f32>(i - FIRST_RESPACED + 1), 0, 0.25);
        point.x += shift * tangentX;
        point.y += shift * tangentY;
      }
      point.normalX = -tangentY;
      point.normalY = tangentX;
      this.match(point, before);
    }
  }

  /** Moves each free point along its normal. */
  apply(offsets: Floats): void {
    for (let i = 0; i < this.spans; i++) {
      const point = this.point(i + FROZEN);
      point.x += offsets[i] * point.normalX;
      point.y += offsets[i] * point.normalY;
    }
  }

  /** Routes cross themselves, so a point is matched only to the stretch that follows its predecessor, with no corner left out. */
  private match(point: ControlPoint, before: ControlPoint): void {
    const lane = this.lane;
    const limitMm = before.stationMm + this.reachMm();
    let nearest = before.segment;
    let least = HUGE;
    const radiusM: f32 = 1 / this.vehicle.maxCurvature;
    const aimM = AIM_SPACINGS * this.vehicle.knotSpacingM;
    let segment = lane.segment(nearest);
    for (let index = nearest; index <= lane.last; index++, segment = recordAfter<Segment>(segment, 1)) {
      const isPassing =
        square(segment.x - point.x) + square(segment.y - point.y) < square(segment.passingM(radiusM) + aimM);
      if (segment.stationMm - limitMm > 0 || (index > before.segment && !isPassing)) break;
      const distance = segment.squaredDistance(point.x, point.y);
      if (distance < least && segment.directionX * point.normalY - segment.directionY * point.normalX > MIN_ALIGNMENT) {
        least = distance;
        nearest = index;
      }
    }
    lane.locateOn(nearest, point.x, point.y, this.place);
    const advanceMm = lane.stationMm(this.place) - before.stationMm;
    point.segment = nearest;
    point.offsetM = this.place.offsetM;
    point.stationMm = before.stationMm + max(advanceMm, 0);
  }

  /** How much route one step may pass: enough to cut a sharp corner, too little to skip a loop that can be driven. */
  private reachMm(): i32 {
    return metresToMm(
      clamp(5 / this.vehicle.maxCurvature, 3 * this.vehicle.knotSpacingM, 7 * this.vehicle.knotSpacingM),
    );
  }

  /**
   * A span's outer control points lie about one spacing beyond its ends. This is how much further the body's nearest
   * segment may be: by its overhang, and more the further it is from the centre line.
   */
  private beyondMm(point: ControlPoint, overhangM: f32): i32 {
    return metresToMm(greater(1.5 * overhangM + 0.7 * abs(point.offsetM) - 0.6 * this.vehicle.knotSpacingM, 0));
  }

  /** Keeps the origin near the frozen points. It moves by whole metres, which f32 subtracts without loss. */
  private recentre(): void {
    const shiftX = <i32>this.point(1).x;
    const shiftY = <i32>this.point(1).y;
    this.lane.moveOrigin(shiftX * Grid.UnitsPerMetre, shiftY * Grid.UnitsPerMetre);
    for (let i = 0; i < this.count; i++) {
      this.point(i).x -= <f32>shiftX;
      this.point(i).y -= <f32>shiftY;
    }
  }
}
