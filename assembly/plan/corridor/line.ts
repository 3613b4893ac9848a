import { clamp, hypot } from "../../base/math/scalar";
import { gridToMetres } from "../../base/math/units";
import { Cubic, CurvePoint } from "../../base/spline/cubic";
import { Route, ShapePoint } from "../../image/route";
import { Lane } from "../path/lane";

const NEWTON_STEPS: i32 = 4;

/** A line across the route at one of its shape points: the start or the finish. */
@final
@unmanaged
export class Line {
  /** The route's direction through it. */
  directionX: f32 = 0;
  directionY: f32 = 0;
  /** How a path should cross it: its offset to the left, the sine of its angle to the route, and its curvature. */
  offsetM: f32 = 0;
  skew: f32 = 0;
  curvature: f32 = 0;
  private readonly centre: ShapePoint = new ShapePoint();
  private readonly neighbour: ShapePoint = new ShapePoint();
  private readonly at: CurvePoint = new CurvePoint();

  constructor(private readonly lane: Lane) {}

  @inline
  get stationMm(): i32 {
    return this.centre.stationMm;
  }

  placeAt(route: Route, index: i32): void {
    route.point(index, this.centre);
    this.directionX = 0;
    this.directionY = 0;
    for (let way = -1; way <= 1; way += 2) {
      route.point(index + way, this.neighbour);
      const dx = gridToMetres(way * (this.neighbour.x - this.centre.x));
      const dy = gridToMetres(way * (this.neighbour.y - this.centre.y));
      this.directionX += dx / hypot(dx, dy);
      this.directionY += dy / hypot(dx, dy);
    }
    const length = hypot(this.directionX, this.directionY);
    this.directionX /= length;
    this.directionY /= length;
    this.offsetM = 0;
    this.skew = 0;
    this.curvature = 0;
  }

  /** Makes a start line that of a later lap. */
  moveToLap(route: Route, lap: i32): void {
    this.centre.stationMm = lap * route.lengthMm;
  }

  /** The parameter at which a span crosses it: 0 if the span starts beyond it, and -1 if it ends short. */
  crossing(curve: Cubic): f32 {
    const at = this.at;
    curve.evaluate(1, at);
    if (this.beyondM(at) <= 0) return -1;
    let u: f32 = 1;
    for (let i = 0; i < NEWTON_STEPS; i++) {
      u = clamp(
        u - this.beyondM(at) / (at.pace * (at.tangentX * this.directionX + at.tangentY * this.directionY)),
        0,
        1,
      );
      curve.evaluate(u, at);
    }
    return u;
  }

  /** Makes the way that a span crosses it the way to cross it from now on. */
  remember(curve: Cubic, u: f32): void {
    curve.evaluate(u, this.at);
    this.offsetM = this.offsetOf(this.at);
    this.skew = this.skewOf(this.at);
    this.curvature = this.at.curvature;
  }

  /** How far a span is from crossing it that way: in position, and in what its errors come to within a knot spacing. */
  missM(curve: Cubic, u: f32): f32 {
    const at = this.at;
    curve.evaluate(u, at);
    const turnRad = abs(this.skewOf(at) - this.skew) + (abs(at.curvature - this.curvature) * at.pace) / 2;
    return abs(this.offsetOf(at) - this.offsetM) + abs(this.beyondM(at)) + turnRad * at.pace;
  }

  offsetOf(at: CurvePoint): f32 {
    return (at.y - this.centreY()) * this.directionX - (at.x - this.centreX()) * this.directionY;
  }

  skewOf(at: CurvePoint): f32 {
    return at.tangentY * this.directionX - at.tangentX * this.directionY;
  }

  private beyondM(at: CurvePoint): f32 {
    return (at.x - this.centreX()) * this.directionX + (at.y - this.centreY()) * this.directionY;
  }

  private centreX(): f32 {
    return gridToMetres(this.centre.x - this.lane.originX);
  }

  private centreY(): f32 {
    return gridToMetres(this.centre.y - this.lane.originY);
  }
}
