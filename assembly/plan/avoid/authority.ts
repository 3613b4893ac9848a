import { clamp, greater, lesser, square } from "../../base/math/scalar";
import { mmToMetres } from "../../base/math/units";
import { Vehicle } from "../../image/vehicle";
import { Ego } from "../../sense/pose/ego";
import { Path } from "../path/path";
import { ObstacleSnapshot } from "./snapshot";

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
    private readonly snapshot: ObstacleSnapshot,
    private readonly path: Path,
  ) {}

  /** Call with a path that begins at the vehicle. */
  judge(ego: Ego): void {
    const vehicle = this.vehicle;
    const path = this.path;
    const frenet = this.snapshot.frenet;
    const spacingM = vehicle.knotSpacingM;
    const speedMps = this.snapshot.speedMps;
    const spans = max(<i32>((LOOK_S * speedMps) / spacingM), LEAST_LOOK_SPANS);
    const isPassing = this.isPassingWithin(3 * <f32>spans * spacingM);
    this.curvature = 0;
    for (let number = path.first; number < min(path.first + spans, path.end); number++) {
      const span = path.span(number);
      const alongM = mmToMetres(span.stationMm - frenet.stationMm) + spacingM / 2;
      let bend: f32 = 0;
      for (let i = -NEARBY_SPANS; i <= NEARBY_SPANS; i++)
        bend = greater(bend, abs(frenet.curvatureAt(alongM + <f32>i * spacingM)));
      const passing = abs(span.peakCurvature - frenet.curvatureAt(alongM)) - PASSING_BEND * bend;
      this.curvature = greater(this.curvature, isPassing ? passing : abs(span.peakCurvature) - CLEAR_BEND * bend);
    }
    const most = lesser(vehicle.maxCurvature, vehicle.lateralAccelMps2 / square(greater(speedMps, 0.1)));
    // A driver who cuts a corner, or takes it wide, already turns as the path does.
    if (!isPassing) this.curvature = lesser(this.curvature, abs(path.span(path.first).peakCurvature - ego.curvature));
    const leeway: f32 = isPassing || ego.isSteering ? 0 : CLEAR_LEEWAY;
    this.share = clamp((this.curvature / most - leeway - LEAST_NEED) / (FULL_NEED - LEAST_NEED), 0, 1);
  }

  private isPassingWithin(distanceM: f32): bool {
    const snapshot = this.snapshot;
    for (let i = 0; i < snapshot.count; i++) {
      if (snapshot.zone(i).shapesPath && snapshot.zone(i).fromM < snapshot.ownAlongM + distanceM) return true;
    }
    return false;
  }
}
