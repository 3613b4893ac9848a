import { greater, lesser } from "../../base/math/scalar";
import { RoadAhead } from "../../boundary/status";
import { Vehicle } from "../../image/vehicle";
import { Cursor } from "./cursor";
import { Path } from "./path";

/** The advisory speed is what must hold this far ahead, to give the driver time. */
const REACTION_S: f32 = 0.7;
/** A span bends if it needs more than this share of the tightest turn: a radius under 180 m, for a car. */
const BEND_SHARE: f32 = 0.03;

/** Daniel 2011's situation classification: what the path does next, and how fast to take it. */
@final
@unmanaged
export class SpeedAdvisor {
  advisoryMps: f32 = 0;
  /** The next bend and the distance to it, which is 0 within it; or `Straight` and how far that is known. */
  ahead: RoadAhead = RoadAhead.Straight;
  aheadM: f32 = 0;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly path: Path,
  ) {}

  clear(): void {
    this.advisoryMps = 0;
    this.ahead = RoadAhead.Straight;
    this.aheadM = 0;
  }

  /** `stopM` is how far obstacles let the vehicle go. */
  advise(cursor: Cursor, speedMps: f32, stopM: f32): void {
    const path = this.path;
    const reactionM = greater(speedMps, 0) * REACTION_S;
    const stoppingMps = sqrt<f32>(2 * this.vehicle.brakingMps2 * greater(stopM - reactionM, 0));
    let leftM = cursor.toSpanEndM - reactionM;
    let advisoryMps = lesser(this.vehicle.topSpeedMps, stoppingMps);
    for (let number = cursor.spanNumber; number < path.end; number++) {
      if (number > cursor.spanNumber) leftM += path.span(number).lengthM;
      advisoryMps = lesser(advisoryMps, path.speedBeforeEnd(number, greater(leftM, 0)));
      if (leftM > 0) break;
    }
    this.advisoryMps = advisoryMps;
  }

  classify(cursor: Cursor): void {
    const path = this.path;
    this.ahead = RoadAhead.Straight;
    this.aheadM = 0;
    for (let number = cursor.spanNumber; number < path.end; number++) {
      const span = path.span(number);
      if (abs(span.peakCurvature) > BEND_SHARE * this.vehicle.maxCurvature) {
        this.ahead = span.peakCurvature > 0 ? RoadAhead.LeftBend : RoadAhead.RightBend;
        return;
      }
      this.aheadM += number == cursor.spanNumber ? cursor.toSpanEndM : span.lengthM;
    }
  }
}
