import { clamp, greater, lesser, square } from "../math/scalar";
import { mmToMetres } from "../math/units";
import { Path } from "../path/path";
import { Ego } from "../pose/ego";
import { Vehicle } from "../route/vehicle";
import { Survey } from "./survey";

/** Eq 11's two thresholds, as shares of the most that the vehicle can turn at its speed. */
const LEAST_NEED: f32 = 0.08;
const FULL_NEED: f32 = 0.38;
/** What lies further ahead than this is still the driver's business. */
const LOOK_S: f32 = 3;
const LEAST_LOOK_SPANS: i32 = 3;
/** On a clear road, this many times the curvature of the sharpest bend nearby is just driving. */
const CLEAR_BEND: f32 = 1.4;
/** ...and it takes this much more before the ECU steps in, since people do drive close to an edge. */
const CLEAR_LEEWAY: f32 = 0.3;
/** Among obstacles, only this share of it may lie between the path's curvature and the road's. */
const PASSING_BEND: f32 = 0.3;
const NEARBY_SPANS: i32 = 3;

/** Shackleton 2013, section 3.5: the ECU's share of the steering, from the curvature of the path that is needed. */
@final
@unmanaged
export class Authority {
  /** The peak, beyond what the road's own bends ask. */
  curvature: f32 = 0;
  share: f32 = 0;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly survey: Survey,
    private readonly path: Path,
  ) {}

  /** Call with a path that begins at the vehicle. */
  judge(ego: Ego): void {
    const vehicle = this.vehicle;
    const path = this.path;
    const ribbon = this.survey.ribbon;
    const spacingM = vehicle.knotSpacingM;
    const speedMps = this.survey.speedMps;
    const spans = max(<i32>((LOOK_S * speedMps) / spacingM), LEAST_LOOK_SPANS);
    const isPassing = this.isPassingWithin(3 * <f32>spans * spacingM);
    this.curvature = 0;
    for (let number = path.first; number < min(path.first + spans, path.end); number++) {
      const span = path.span(number);
      const alongM = mmToMetres(span.stationMm - ribbon.stationMm) + spacingM / 2;
      let bend: f32 = 0;
      for (let i = -NEARBY_SPANS; i <= NEARBY_SPANS; i++)
        bend = greater(bend, abs(ribbon.curvatureAt(alongM + <f32>i * spacingM)));
      const passing = abs(span.peakCurvature - ribbon.curvatureAt(alongM)) - PASSING_BEND * bend;
      this.curvature = greater(this.curvature, isPassing ? passing : abs(span.peakCurvature) - CLEAR_BEND * bend);
    }
    const most = lesser(vehicle.maxCurvature, vehicle.lateralAccelMps2 / square(greater(speedMps, 0.1)));
    // A driver who cuts a corner, or takes it wide, already turns as the path does.
    if (!isPassing) this.curvature = lesser(this.curvature, abs(path.span(path.first).peakCurvature - ego.curvature));
    const leeway: f32 = isPassing || ego.isSteering ? 0 : CLEAR_LEEWAY;
    this.share = clamp((this.curvature / most - leeway - LEAST_NEED) / (FULL_NEED - LEAST_NEED), 0, 1);
  }

  private isPassingWithin(distanceM: f32): bool {
    const survey = this.survey;
    for (let i = 0; i < survey.count; i++) {
      if (survey.block(i).shapesPath && survey.block(i).fromM < survey.ownAlongM + distanceM) return true;
    }
    return false;
  }
}
