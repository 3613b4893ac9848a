import { clamp, hypot } from "../../base/math/scalar";
import { metresToMm } from "../../base/math/units";
import { Floats } from "../../base/memory/floats";
import { CurvePoint } from "../../base/spline/cubic";
import { Vehicle } from "../../image/vehicle";
import { SpanModel } from "./span-model";
import { StepProblem } from "./step-problem";
import { Window } from "./window";

/** In knot spacings: a span's four control points lie over three, so with less route than this, none is being cut. */
const LEAST_CUT: f32 = 3.6;

/**
 * Where the legs of a hairpin overlap, the edges alone would let the path cross to the way back long before the turn.
 * So it must also pass near every shape point: within twice the lane's wider side, or that side and a turning radius.
 */
@final
@unmanaged
export class Shortcut {
  private readonly from: CurvePoint = new CurvePoint();
  private readonly to: CurvePoint = new CurvePoint();
  private readonly gradient: Floats = new Floats(4);

  constructor(
    private readonly vehicle: Vehicle,
    private readonly window: Window,
    private readonly model: SpanModel,
    private readonly step: StepProblem,
  ) {}

  /** Of the shape points to which the path comes nearest in the selected span, the most neglected gets a row. */
  addRow(): void {
    const model = this.model;
    const first = this.window.point(model.index);
    const last = this.window.point(model.index + 3);
    if (last.stationMm - first.stationMm < metresToMm(LEAST_CUT * this.vehicle.knotSpacingM)) return;
    const from = this.from;
    const to = this.to;
    model.curve.evaluate(0, from);
    model.curve.evaluate(1, to);
    let leastM = this.step.reachM;
    let worst = first.segment;
    let worstU: f32 = 0;
    for (let index = first.segment + 1; index <= last.segment; index++) {
      const corner = this.window.lane.segment(index);
      const aheadM = (corner.x - from.x) * from.tangentX + (corner.y - from.y) * from.tangentY;
      const behindM = (to.x - corner.x) * to.tangentX + (to.y - corner.y) * to.tangentY;
      if (!(aheadM >= 0 && behindM > 0)) continue;
      const u = clamp(aheadM / (aheadM + behindM), 0, 1);
      const allowedM = corner.passingM(1 / this.vehicle.maxCurvature);
      const roomM = allowedM - hypot(corner.x - model.curve.xAt(u), corner.y - model.curve.yAt(u));
      if (roomM >= leastM) continue;
      leastM = roomM;
      worst = index;
      worstU = u;
    }
    if (worst == first.segment) return;
    const corner = this.window.lane.segment(worst);
    model.moveTo(worstU);
    const distanceM = hypot(corner.x - model.at.x, corner.y - model.at.y);
    model.poseGradient((corner.x - model.at.x) / distanceM, (corner.y - model.at.y) / distanceM, 0, this.gradient);
    this.step.require(leastM, this.gradient);
  }
}
