import { square } from "../../base/math/scalar";
import { Floats } from "../../base/memory/floats";
import { GAUSS_POINTS, gaussNode, gaussWeight } from "../../base/spline/cubic";
import { Vehicle } from "../../image/vehicle";
import { SpanModel } from "./span-model";
import { StepProblem } from "./step-problem";

/** The limits are imposed at three points of a span; these shares leave room for what lies between. */
const CURVATURE_SHARE: f32 = 0.98;
const RATE_SHARE: f32 = 0.8;
/** Below this share of a limit, no row is spent on it. */
const MONITORED_SHARE: f32 = 0.5;

/** What the steering asks of a span: least strain energy, within the limits on curvature and its rate. */
@final
@unmanaged
export class Smoothness {
  private readonly gradient: Floats = new Floats(4);
  private readonly previous: Floats = new Floats(4);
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
    model.moveTo(0);
    model.curvatureGradient(0, this.gradient);
    for (let half = 1; half <= 2; half++) {
      const curvatureBefore = model.at.curvature;
      const paceBefore = model.at.pace;
      this.previous.copy(this.gradient, 4);
      model.moveTo(0.5 * <f32>half);
      model.curvatureGradient(0, this.gradient);
      this.limit(model.at.curvature, maxCurvature, 0);
      this.limit(model.at.curvature - curvatureBefore, (maxRate * (paceBefore + model.at.pace)) / 4, 1);
    }
  }

  /** Keeps |value| within the limit, where value's gradient is `gradient` less a share of `previous`. */
  private limit(value: f32, limit: f32, previousShare: f32): void {
    if (abs(value) < MONITORED_SHARE * limit) return;
    const toMetres = square(this.vehicle.knotSpacingM);
    const scale = value > 0 ? -toMetres : toMetres;
    for (let j = 0; j < 4; j++) this.row[j] = scale * (this.gradient[j] - previousShare * this.previous[j]);
    this.step.require(toMetres * (limit - abs(value)), this.row);
  }
}
