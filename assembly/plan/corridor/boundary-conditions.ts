import { WINDOW_SPANS } from "../../base/capacity";
import { floorDivide, square } from "../../base/math/scalar";
import { metresToMm } from "../../base/math/units";
import { Floats } from "../../base/memory/floats";
import { Cubic } from "../../base/spline/cubic";
import { Route } from "../../image/route";
import { Vehicle } from "../../image/vehicle";
import { Place } from "../path/lane";
import { Span } from "../path/span";
import { Line } from "./line";
import { SpanModel } from "./span-model";
import { StepProblem } from "./step-problem";
import { Window } from "./window";

/** Against the energy's square metres. A pin holds to millimetres, yet gives way to the lane and the steering limits. */
const PIN_WEIGHT: f32 = 300;
/** Where a lap meets itself, what the pin gives way by is a step in the path. */
const LAP_PIN_WEIGHT: f32 = 3000;
const HORIZON_WEIGHT: f32 = 1;
/** In knot spacings: a lap that ends this near to how the first began, 2 cm for a car, has closed. */
const CLOSED: f32 = 0.004;

/**
 * The boundary conditions. The far end of the window is drawn to the centre line. An open route's path is pinned to its
 * first and last points; a closed route's crosses the start line on every lap as it did on the first.
 */
@final
@unmanaged
export class BoundaryConditions {
  /** Whether the last trimmed span reached the end of an open route. */
  isFinished: bool = false;
  readonly start: Line;
  private readonly finish: Line;
  /** Whether a published span, or one behind the vehicle, has crossed the start line. */
  hasStarted: bool = false;
  /** A detour does not pin the lines up to this station, nor does what carries on from it. */
  private looseUntilMm: i32 = 0;
  /** What the far end is drawn to, or NaN for the middle of the lane. */
  private horizonOffsetM: f32 = NaN;
  private pinnedStart: bool = false;
  private pinnedFinish: bool = false;
  private readonly gradient: Floats = new Floats(4);
  private readonly place: Place = new Place();

  constructor(
    private readonly vehicle: Vehicle,
    private readonly route: Route,
    private readonly window: Window,
    private readonly model: SpanModel,
    private readonly step: StepProblem,
  ) {
    this.start = new Line(window.lane);
    this.finish = new Line(window.lane);
  }

  /** Call when the window restarts on a lap, before its start line or past it. */
  restart(lap: i32, hasStarted: bool): void {
    const route = this.route;
    this.start.placeAt(route, 0);
    this.finish.placeAt(route, route.isClosed ? 0 : route.pointCount - 1);
    if (route.isClosed) this.start.moveToLap(route, hasStarted ? lap + 1 : lap);
    this.hasStarted = hasStarted;
    this.isFinished = false;
    this.looseUntilMm = this.start.stationMm - route.lengthMm - 1;
    this.horizonOffsetM = NaN;
  }

  /** Call when the window restarts for a detour that leaves at a station. */
  resume(stationMm: i32, horizonOffsetM: f32): void {
    const route = this.route;
    if (route.isClosed) this.start.moveToLap(route, floorDivide(stationMm - 1, route.lengthMm) + 1);
    this.hasStarted = this.hasStarted || !route.isClosed;
    this.isFinished = false;
    this.looseUntilMm = stationMm + metresToMm(<f32>(WINDOW_SPANS + 8) * this.vehicle.knotSpacingM);
    this.horizonOffsetM = horizonOffsetM;
  }

  /** Whether a trimmed span ends a lap just as the first lap began. */
  closesLap(span: Span): bool {
    return (
      this.hasStarted && span.lapLine >= 0 && this.start.missM(span, span.lapLine) < CLOSED * this.vehicle.knotSpacingM
    );
  }

  /** Whether a span lies wholly before the start or after the finish of an open route. */
  isOutside(span: i32): bool {
    if (this.route.isClosed) return false;
    return this.window.point(span + 3).stationMm < 0 || this.window.point(span).stationMm > this.route.lengthMm;
  }

  /** Adds the conditions on the selected span. Spans must come in order. */
  addTerms(): void {
    const index = this.model.index;
    const isClosed = this.route.isClosed;
    if (index == 0) {
      this.pinnedStart = false;
      this.pinnedFinish = false;
    }
    if (!this.pinnedStart && isClosed == this.hasStarted) this.pinnedStart = this.pin(this.start);
    if (!this.pinnedFinish && !isClosed) this.pinnedFinish = this.pin(this.finish);
    if (isClosed && !this.hasStarted) this.pinFirstLap();
    if (index >= this.window.spans - 2) this.drawToCentre(index + 3);
  }

  /** Cuts a span of the window to the route, or marks the start line in it. Returns false if nothing is left. */
  trim(index: i32, span: Span): bool {
    const start = this.crossing(this.start, index, span);
    span.from = 0;
    span.to = 1;
    span.lapLine = this.route.isClosed ? start : -1;
    if (this.route.isClosed) return true;
    if (!this.hasStarted) span.from = start;
    const finish = this.crossing(this.finish, index, span);
    if (finish >= 0) span.to = finish;
    return span.from >= 0;
  }

  /** Call with a trimmed span as the window slides past it. */
  pass(index: i32, span: Span): void {
    if (span.lapLine >= 0) {
      if (!this.hasStarted) this.start.remember(span, span.lapLine);
      this.start.moveToLap(this.route, this.start.stationMm / this.route.lengthMm + 1);
      this.hasStarted = true;
    } else if (!this.route.isClosed) {
      this.hasStarted = span.from >= 0;
      this.isFinished = this.crossing(this.finish, index, span) >= 0;
    }
  }

  /** A short lap ends within the window before it has begun. Its end is then pinned to its start as that is so far. */
  private pinFirstLap(): void {
    const model = this.model;
    if (this.pinnedStart && !this.pinnedFinish) this.pinnedFinish = this.pin(this.finish);
    const u: f32 = this.pinnedStart ? -1 : this.crossing(this.start, model.index, model.curve);
    if (u < 0) return;
    this.finish.moveToLap(this.route, this.start.stationMm / this.route.lengthMm + 1);
    this.finish.remember(model.curve, u);
    this.pinnedStart = true;
  }

  private crossing(line: Line, span: i32, curve: Cubic): f32 {
    return this.window.point(span + 3).stationMm - line.stationMm >= 0 ? line.crossing(curve) : -1;
  }

  /** A lap's path goes on beyond the line, so its curvature there is pinned too. */
  private pin(line: Line): bool {
    const model = this.model;
    const u = this.crossing(line, model.index, model.curve);
    if (u < 0 || line.stationMm - this.looseUntilMm <= 0) return u >= 0;
    const weight = this.route.isClosed ? LAP_PIN_WEIGHT : PIN_WEIGHT;
    model.moveTo(u);
    model.poseGradient(-line.directionY, line.directionX, 0, this.gradient);
    this.step.minimise(weight, line.offsetOf(model.at) - line.offsetM, this.gradient);
    model.poseGradient(0, 0, 1, this.gradient);
    this.step.minimise(weight * square(this.vehicle.knotSpacingM), line.skewOf(model.at) - line.skew, this.gradient);
    if (!this.route.isClosed) return true;
    model.curvatureGradient(0, this.gradient);
    const bendWeight = weight * square(square(this.vehicle.knotSpacingM) / 2);
    this.step.minimise(bendWeight, model.at.curvature - line.curvature, this.gradient);
    return true;
  }

  /** With a free end, the path would spend the whole lane on straightening the window's last bend. */
  private drawToCentre(index: i32): void {
    const point = this.window.point(index);
    const place = this.place;
    this.window.lane.locateOn(point.segment, point.x, point.y, place);
    this.gradient.clear(3);
    this.gradient[3] = place.normalX * point.normalX + place.normalY * point.normalY;
    const wantedM = isNaN(this.horizonOffsetM) ? (place.leftM - place.rightM) / 2 : this.horizonOffsetM;
    this.step.minimise(HORIZON_WEIGHT, place.offsetM - wantedM, this.gradient);
  }
}
