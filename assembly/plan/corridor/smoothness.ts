import { square } from "../../base/math/scalar";
import { Floats } from "../../base/memory/floats";
import { GAUSS_POINTS, gaussNode, gaussWeight } from "../../base/spline/cubic";
import { Vehicle } from "../../image/vehicle";
import { INTERVALS, SpanModel } from "./span-model";
import { StepProblem } from "./step-problem";

/** The limits are imposed at three points of a span; these shares leave room for what lies between. */
const CURVATURE_SHARE: f32 = 0.98;
const RATE_SHARE: f32 = 0.8;
/** Below this share of a limit, no row is spent on it. */
const MONITORED_SHARE: f32 = 0.5;
const HALF: i32 = INTERVALS / 2;

/** What the steering asks of a span: least strain energy, within the limits on curvature and its rate. */
@final
@unmanaged
export class Smoothness {
  private readonly gradient: Floats = new Floats(4);
  private readonly row: Floats = new Floats(4);

  constructor(
    private readonly vehicle: Vehicle,
    private readonly model: SpanModel,
    private readonly step: StepProblem,
  ) {}

  /** The true integral of curvature squared (Daniel 2011, eq 20), times spacing^3 to make it square metres. */
  addEnergy(): void {
    const model = this.model;
    const spacingM = this.vehicle.knotSpacingM;
    for (let i = 0; i < GAUSS_POINTS; i++) {
      model.moveTo(gaussNode(i));
      model.curvatureGradient(0.5, this.gradient);
      const weight = gaussWeight(i) * model.at.pace * spacingM * spacingM * spacingM;
      this.step.minimise(weight, model.at.curvature, this.gradient);
    }
  }

  /** Eq 5, as rows: curvature at the middle and end of the span, and its change over each half. */
  addLimits(): void {
    const model = this.model;
    const maxCurvature = CURVATURE_SHARE * this.vehicle.maxCurvature;
    const maxRate = RATE_SHARE * this.vehicle.maxCurvatureRate;
    for (let sample = HALF; sample <= INTERVALS; sample += HALF) {
      const before = model.sample(sample - HALF);
      const at = model.sample(sample);
      const change = at.curvature - before.curvature;
      const maxChange = (maxRate * (before.pace + at.pace)) / 4;
      if (!(abs(at.curvature) < MONITORED_SHARE * maxCurvature)) this.limit(at.curvature, maxCurvature, sample, false);
      if (!(abs(change) < MONITORED_SHARE * maxChange)) this.limit(change, maxChange, sample, true);
    }
  }

  /** Keeps |value| within the limit. It is the curvature at a sample, or its change since half a span before. */
  private limit(value: f32, limit: f32, sample: i32, isChange: bool): void {
    const model = this.model;
    const gradient = this.gradient;
    const toMetres = square(this.vehicle.knotSpacingM);
    const scale = value > 0 ? -toMetres : toMetres;
    model.moveToSample(sample);
    model.curvatureGradient(0, gradient);
    this.row.copyScaled(scale, gradient, 4);
    if (isChange) {
      model.moveToSample(sample - HALF);
      model.curvatureGradient(0, gradient);
      this.row.addScaled(-scale, gradient, 4);
    }
    this.step.require(toMetres * (limit - abs(value)), this.row);
  }
}
