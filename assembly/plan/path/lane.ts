import { LANE_SEGMENTS } from "../../base/capacity";
import { clamp, greater, hypot, lesser } from "../../base/math/scalar";
import { gridToMetres, metresToMm } from "../../base/math/units";
import { Records } from "../../base/memory/records";
import { Route, ShapePoint } from "../../image/route";

@final
@unmanaged
export class Segment {
  /** The start, in the lane's frame. */
  x: f32 = 0;
  y: f32 = 0;
  directionX: f32 = 0;
  directionY: f32 = 0;
  lengthM: f32 = 0;
  leftM: f32 = 0;
  rightM: f32 = 0;
  /** Change of width per metre. */
  leftSlope: f32 = 0;
  rightSlope: f32 = 0;
  gridX: i32 = 0;
  gridY: i32 = 0;
  stationMm: i32 = 0;

  @inline
  along(x: f32, y: f32): f32 {
    return (x - this.x) * this.directionX + (y - this.y) * this.directionY;
  }

  @inline
  across(x: f32, y: f32): f32 {
    return (y - this.y) * this.directionX - (x - this.x) * this.directionY;
  }

  /** How near the path must come to its start. That lets a corner be cut to its kerb, but not a hairpin cut off. */
  @inline
  passingM(turningRadiusM: f32): f32 {
    const sideM = greater(this.leftM, this.rightM);
    return sideM + greater(sideM, turningRadiusM);
  }

  @inline
  squaredDistance(x: f32, y: f32): f32 {
    const along = this.along(x, y);
    const across = this.across(x, y);
    const excess = along - this.lengthM;
    const beyond: f32 = along < 0 ? along : excess > 0 ? excess : 0;
    return across * across + beyond * beyond;
  }
}

/** Where a point lies in the lane. */
@final
@unmanaged
export class Place {
  segment: i32 = 0;
  alongM: f32 = 0;
  /** From the centre line, positive to the left; and the unit direction in which it grows. */
  offsetM: f32 = 0;
  normalX: f32 = 0;
  normalY: f32 = 0;
  /** The lane's extent on each side there. */
  leftM: f32 = 0;
  rightM: f32 = 0;
  leftSlope: f32 = 0;
  rightSlope: f32 = 0;

  /** Beside a segment. */
  @inline
  set(segment: Segment, alongM: f32, offsetM: f32): void {
    const leftSlope = segment.leftSlope;
    const rightSlope = segment.rightSlope;
    this.alongM = alongM;
    this.offsetM = offsetM;
    this.normalX = -segment.directionY;
    this.normalY = segment.directionX;
    this.leftM = segment.leftM + leftSlope * alongM;
    this.rightM = segment.rightM + rightSlope * alongM;
    this.leftSlope = leftSlope;
    this.rightSlope = rightSlope;
  }

  /** How fast the lane widens on one side, per metre along it. */
  @inline
  widening(side: f32): f32 {
    return side > 0 ? this.leftSlope : this.rightSlope;
  }

  /** How far inside the left (side 1) or right (side -1) edge the point is. */
  @inline
  clearanceM(side: f32): f32 {
    return side > 0 ? this.leftM - this.offsetM : this.rightM + this.offsetM;
  }

  /** The same for the nearer edge. */
  @inline
  get roomM(): f32 {
    return lesser(this.leftM - this.offsetM, this.rightM + this.offsetM);
  }
}

/**
 * The road model of Daniel 2011 for a sliding stretch of the route. A point is in the lane when its distance from the
 * nearest segment of the centre line is within the width on that side; and where the route comes back, either pass will
 * do. Nothing is smoothed, so the inside of a corner keeps its sharp kerb. Segments go by their index in the route;
 * coordinates are metres from a movable origin.
 */
@final
@unmanaged
export class Lane {
  originX: i32 = 0;
  originY: i32 = 0;
  first: i32 = 0;
  private count: i32 = 0;
  private readonly segments: Records<Segment> = new Records<Segment>(LANE_SEGMENTS);
  private readonly from: ShapePoint = new ShapePoint();
  private readonly to: ShapePoint = new ShapePoint();

  constructor(readonly route: Route) {}

  @inline
  get last(): i32 {
    return this.first + this.count - 1;
  }

  @inline
  segment(index: i32): Segment {
    assert(index >= this.first && index <= this.last);
    return this.segments.at(index - this.first);
  }

  stationMm(place: Place): i32 {
    return this.segment(place.segment).stationMm + metresToMm(place.alongM);
  }

  /** Holds just the segment at a station, with the origin at its start. */
  restartAt(stationMm: i32): void {
    this.first = this.route.segmentAt(stationMm);
    this.count = 0;
    this.route.point(this.first, this.to);
    this.originX = this.to.x;
    this.originY = this.to.y;
    this.append();
  }

  /** Holds the segments `first` to `last`, with the origin at a point of the map grid. */
  restore(first: i32, last: i32, originX: i32, originY: i32): void {
    this.first = first;
    this.count = 0;
    this.originX = originX;
    this.originY = originY;
    do this.append();
    while (this.last < last && this.count < LANE_SEGMENTS);
  }

  /** Reads on until the station is covered. Returns false if there is no room. */
  loadUpTo(stationMm: i32): bool {
    while (this.to.stationMm - stationMm <= 0) {
      if (this.count == LANE_SEGMENTS) return false;
      this.append();
    }
    return true;
  }

  forgetBefore(index: i32): void {
    const dropped = index - this.first;
    if (dropped <= 0) return;
    this.count -= dropped;
    this.first = index;
    this.segments.shiftDown(dropped, this.count);
  }

  moveOrigin(gridX: i32, gridY: i32): void {
    this.originX += gridX;
    this.originY += gridY;
    for (let i = 0; i < this.count; i++) this.place(this.segments.at(i));
  }

  /** The held segment at a station, found by walking from `near`. */
  segmentAt(stationMm: i32, near: i32): i32 {
    let index = near;
    while (index > this.first && this.segment(index).stationMm - stationMm > 0) index--;
    while (index < this.last && this.segment(index + 1).stationMm - stationMm <= 0) index++;
    return index;
  }

  locateOn(index: i32, x: f32, y: f32, out: Place): void {
    const segment = this.segment(index);
    const along = segment.along(x, y);
    const within = clamp(along, 0, segment.lengthM);
    out.segment = index;
    out.set(segment, within, segment.across(x, y));
    if (along != within) this.roundCorner(index, along - within, out);
  }

  /** Past a segment's end the nearest point is the corner, and the side is that of the corner's bisector. */
  private roundCorner(index: i32, beyondM: f32, out: Place): void {
    const segment = this.segment(index);
    const neighbour = this.segment(beyondM < 0 ? max(index - 1, this.first) : min(index + 1, this.last));
    const dx = out.normalX * out.offsetM + segment.directionX * beyondM;
    const dy = out.normalY * out.offsetM + segment.directionY * beyondM;
    const distance = hypot(dx, dy);
    if (distance < 1e-3) return;
    const side = out.offsetM + dy * neighbour.directionX - dx * neighbour.directionY;
    out.offsetM = side < 0 ? -distance : distance;
    out.leftSlope = 0;
    out.rightSlope = 0;
    out.normalX = dx / out.offsetM;
    out.normalY = dy / out.offsetM;
  }

  private append(): void {
    const from = this.from;
    const to = this.to;
    this.route.point(this.first + this.count, from);
    this.route.point(this.first + this.count + 1, to);
    const segment = this.segments.at(this.count++);
    const dx = gridToMetres(to.x - from.x);
    const dy = gridToMetres(to.y - from.y);
    const length = hypot(dx, dy);
    segment.directionX = dx / length;
    segment.directionY = dy / length;
    segment.lengthM = length;
    segment.leftM = from.leftM;
    segment.rightM = from.rightM;
    segment.leftSlope = (to.leftM - from.leftM) / length;
    segment.rightSlope = (to.rightM - from.rightM) / length;
    segment.gridX = from.x;
    segment.gridY = from.y;
    segment.stationMm = from.stationMm;
    this.place(segment);
  }

  @inline
  private place(segment: Segment): void {
    segment.x = gridToMetres(segment.gridX - this.originX);
    segment.y = gridToMetres(segment.gridY - this.originY);
  }
}
