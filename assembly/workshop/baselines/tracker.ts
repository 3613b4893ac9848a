// The trackers that other autosteer systems use, for `npm run bench` alone. It builds a module in which this class takes the
// place of tracker/tracker.ts, so that they get the same pose, path, join and supervisor.
import { Pose } from "../../base/geometry/pose";
import { clampMagnitude, greater, square } from "../../base/math/scalar";
import { atan, cos, sin } from "../../base/math/trig";
import { gridToMetres } from "../../base/math/units";
import { copyRecord } from "../../base/memory/records";
import { ActuatorModel, TICK_S } from "../../bus/actuator/model";
import { Join } from "../../control/tracker/join";
import { Calibration } from "../../image/calibration";
import { Vehicle } from "../../image/vehicle";
import { Cursor } from "../../plan/path/cursor";
import { Path } from "../../plan/path/path";
import { Estimator } from "../../sense/pose/estimator";

/** Keeps Stanley's gain finite at a standstill. */
const SOFTENING_MPS: f32 = 1;
const MAX_INTEGRAL_RAD: f32 = 0.2;

let lookAheadM: f32 = 0;
let gainPerS: f32 = 0;
let dampingS: f32 = 0;
let isForRear: bool = false;
let integralPerM2: f32 = 0;

/** Adds so many radians for each square metre between the track and the path. */
export function useIntegral(gain: f32): void {
  integralPerM2 = gain;
}

export function usePurePursuit(distanceM: f32): void {
  lookAheadM = distanceM;
}

export function useStanley(gain: f32, yawDampingS: f32, forRear: bool): void {
  isForRear = forRear;
  lookAheadM = 0;
  gainPerS = gain;
  dampingS = yawDampingS;
}

@final
@unmanaged
export class Tracker {
  readonly join: Join;
  private readonly front: Pose = new Pose();
  private readonly cursor: Cursor;
  private integralRad: f32 = 0;

  constructor(
    private readonly vehicle: Vehicle,
    readonly calibration: Calibration,
    private readonly estimator: Estimator,
    readonly model: ActuatorModel,
    path: Path,
  ) {
    this.cursor = new Cursor(path);
    this.join = new Join(vehicle);
  }

  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- it has to take what the ECU's tracker does
  adapt(_askedRad: f32): void {
    // The baselines' gains are fixed.
  }

  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- it has to take what the ECU's tracker does
  steer(place: Cursor, _holdS: f32, _isManeuver: bool): f32 {
    this.cursor.copyFrom(place);
    const areaM2 = place.offsetM * this.estimator.pose.speedMps * TICK_S;
    this.integralRad = this.estimator.isSteering
      ? clampMagnitude(this.integralRad - integralPerM2 * areaM2, MAX_INTEGRAL_RAD)
      : 0;
    return this.integralRad + (lookAheadM > 0 ? this.pursue() : isForRear ? this.rearStanley() : this.stanley());
  }

  /** Coulter 1992, allowing for understeer. */
  private pursue(): f32 {
    const pose = this.estimator.pose;
    const cursor = this.cursor;
    cursor.move(lookAheadM);
    const dx = gridToMetres(cursor.span.originX - pose.originX) + cursor.at.x - pose.x;
    const dy = gridToMetres(cursor.span.originY - pose.originY) + cursor.at.y - pose.y;
    const leftM = dy * cos(pose.headingRad) - dx * sin(pose.headingRad);
    return atan((this.vehicle.effectiveWheelbaseM(pose.speedMps) * 2 * leftM) / greater(dx * dx + dy * dy, 0.01));
  }

  /** Hoffmann, Tomlin, Montemerlo and Thrun 2007, with their terms for tyre slip and yaw damping. It keeps the front axle on the path. */
  private stanley(): f32 {
    const vehicle = this.vehicle;
    const front = this.front;
    copyRecord<Pose>(front, this.estimator.pose);
    front.advance(vehicle.wheelbaseM, 0, 0);
    this.cursor.follow(front);
    const slipRad = vehicle.frontCompliance * square(front.speedMps) * this.cursor.at.curvature;
    return slipRad - this.cursor.headingErrorOf(front) + this.correction(this.cursor.offsetM);
  }

  /** The same, with the front axle on the track that puts the rear axle on the path, since that is where errors are measured. */
  private rearStanley(): f32 {
    const vehicle = this.vehicle;
    const pose = this.estimator.pose;
    const cursor = this.cursor;
    cursor.follow(pose);
    const headingErrorRad =
      cursor.headingErrorOf(pose) - vehicle.rearCompliance * square(pose.speedMps) * cursor.at.curvature;
    const steadyRad = atan(vehicle.effectiveWheelbaseM(pose.speedMps) * cursor.at.curvature);
    return steadyRad - headingErrorRad + this.correction(cursor.offsetM + vehicle.wheelbaseM * sin(headingErrorRad));
  }

  private correction(frontOffsetM: f32): f32 {
    const speedMps = this.estimator.pose.speedMps;
    const yawErrorRadps = speedMps * (this.estimator.curvature - this.cursor.at.curvature);
    return -atan((gainPerS * frontOffsetM) / (SOFTENING_MPS + speedMps)) - dampingS * yawErrorRadps;
  }
}
