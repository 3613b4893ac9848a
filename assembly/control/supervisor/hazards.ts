// Each hazard and its threshold, once. docs/safety.md gives the reactions and deadlines.
import { greater, isNumber } from "../../base/math/scalar";
import { FixState, Gear, Reason } from "../../boundary/status";
import { Vehicle } from "../../image/vehicle";
import { Following } from "./following";
import { SupervisorInputs } from "./inputs";
import { maxAngleRad } from "./limits";

const MAX_TICK_GAP_US: i32 = 40000;
const REQUEST_TIMEOUT_US: i32 = 250000;
/** Two samples, so that one jolt from the road does not count. */
const OVERRIDE_TICKS: i32 = 2;
/** Dead reckoning becomes a handover at this share of the permitted error, or at this age... */
const BRIDGE_SHARE: f32 = 0.7;
const BRIDGE_US: i32 = 1500000;
/** ...and goes on steering up to this share, since until the driver has the wheel a poor guess beats none. */
const HANDOVER_SHARE: f32 = 2.5;
const OVERDUE_US: i32 = 500000;
const FRESH_FIX_US: i32 = 1100000;
/** In wheelbases from the path, on top of the permitted position error. */
const ENGAGE_OFFSET: f32 = 0.25;
const MAX_OFFSET: f32 = 0.4;
const ENGAGE_HEADING_RAD: f32 = 0.25;
const MAX_HEADING_RAD: f32 = 0.6;
const LOST_HEADING_RAD: f32 = 1.2;
/** Shares of the top speed. */
const ENGAGE_SPEED: f32 = 1.1;
const MAX_SPEED: f32 = 1.25;
/** At a walking pace, the speed's noise is more than that share. */
const SPEED_NOISE_MPS: f32 = 0.5;
const RUNNING_MPS: f32 = 0.5;
const ROLLING_BACK_MPS: f32 = -0.5;
/** Noise around zero, so that a least speed of 0 does allow engaging at rest. */
const STANDSTILL_MPS: f32 = 0.05;

/** Judges a situation. Each method returns the first hazard of its kind, or `None`. */
@final
@unmanaged
export class Hazards {
  private torqueTicks: i32 = 0;
  private readonly following: Following;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly now: SupervisorInputs,
  ) {
    this.following = new Following(vehicle, now);
  }

  /** Call once a tick, before the others. In assist mode, a driver who steers while it does not is no hazard. */
  watch(isSteering: bool, commandRad: f32): void {
    const now = this.now;
    const isDriversTurn = now.isAssisting && !isSteering;
    const isHeld = !isDriversTurn && now.hasTorque && abs(now.torqueNm) > this.vehicle.overrideTorqueNm;
    this.torqueTicks = isHeld ? min(this.torqueTicks + 1, OVERRIDE_TICKS) : 0;
    this.following.watch(isSteering, commandRad);
  }

  /** What ends steering at once. */
  fault(): Reason {
    const now = this.now;
    if (!now.hasImage) return Reason.NoImage;
    if (<u32>now.elapsedUs > <u32>MAX_TICK_GAP_US) return Reason.LateTick;
    if (now.isBusOff) return Reason.BusOff;
    if (now.isFeedbackCorrupt) return Reason.FeedbackCorrupt;
    if (now.feedbackAgeUs > now.feedbackTimeoutUs) return Reason.FeedbackLost;
    if (now.requestAgeUs > REQUEST_TIMEOUT_US) return Reason.RequestLost;
    if (!this.isAllNumbers()) return Reason.NotANumber;
    if (now.isOverridden || this.torqueTicks == OVERRIDE_TICKS) return Reason.DriverOverride;
    if (!now.hasTorque && this.following.isTurnedAway) return Reason.DriverOverride;
    if (now.isAssisting && !now.hasTorque) return Reason.NoTorqueSignal;
    if (now.isActuatorFaulted) return Reason.ActuatorFault;
    if (!now.isActuatorReady) return Reason.ActuatorNotReady;
    if (this.following.isLeftBehind) return Reason.NotFollowing;
    return this.lostWay();
  }

  /** What starts a handover. */
  warning(): Reason {
    const now = this.now;
    const vehicle = this.vehicle;
    if (now.fixAgeUs > BRIDGE_US) return this.fixTrouble();
    if (!now.hasHeading) return Reason.NoHeading;
    if (now.positionErrorM > BRIDGE_SHARE * vehicle.maxPositionErrorM) return this.errorTrouble();
    if (now.pathTrouble != Reason.None) return now.pathTrouble;
    if (abs(now.headingErrorRad) > MAX_HEADING_RAD) return Reason.WrongHeading;
    if (abs(now.offsetM) > MAX_OFFSET * vehicle.wheelbaseM + vehicle.maxPositionErrorM) return Reason.OffPath;
    if (
      now.speedMps - now.speedErrorMps >
      greater(MAX_SPEED * vehicle.topSpeedMps, vehicle.topSpeedMps + SPEED_NOISE_MPS)
    )
      return Reason.TooFast;
    return Reason.None;
  }

  /** What else stands in the way of engaging. */
  obstacle(): Reason {
    const now = this.now;
    const vehicle = this.vehicle;
    if (now.fixState != FixState.Used || now.fixAgeUs > FRESH_FIX_US) return this.fixTrouble();
    if (!now.hasSteeringZero) return Reason.NoSteeringZero;
    if (abs(now.offsetM) > ENGAGE_OFFSET * vehicle.wheelbaseM + vehicle.maxPositionErrorM) return Reason.OffPath;
    if (abs(now.headingErrorRad) > ENGAGE_HEADING_RAD) return Reason.WrongHeading;
    if (!now.isManeuver && now.speedMps < vehicle.minEngageSpeedMps - STANDSTILL_MPS) return Reason.TooSlow;
    if (now.speedMps > ENGAGE_SPEED * vehicle.topSpeedMps) return Reason.TooFast;
    if (abs(now.measuredRad - now.zeroRad) > maxAngleRad(vehicle, now.speedMps)) return Reason.WheelTurned;
    return Reason.None;
  }

  private lostWay(): Reason {
    const now = this.now;
    const isBacking = now.gear == Gear.Reverse || now.speedMps + now.speedErrorMps < ROLLING_BACK_MPS;
    if (isBacking && !now.isManeuver) return Reason.NotInForwardGear;
    if (now.pathTrouble != Reason.None && !this.canRunOn()) return this.orFixTrouble(now.pathTrouble);
    if (!now.hasPose) return this.orFixTrouble(Reason.NoHeading);
    if (now.positionErrorM > HANDOVER_SHARE * this.vehicle.maxPositionErrorM) return this.errorTrouble();
    if (abs(now.headingErrorRad) > LOST_HEADING_RAD) return Reason.WrongHeading;
    return Reason.None;
  }

  /** A vehicle that overruns its path can be steered straight on from there. The route's end is no surprise, though. */
  private canRunOn(): bool {
    const now = this.now;
    return now.hasPath && !now.isManeuver && now.speedMps > RUNNING_MPS && now.pathTrouble != Reason.RouteEnd;
  }

  /** Whatever else has gone wrong for want of fixes is put down to them. */
  private orFixTrouble(reason: Reason): Reason {
    return this.now.fixAgeUs > BRIDGE_US ? this.fixTrouble() : reason;
  }

  private errorTrouble(): Reason {
    const now = this.now;
    if (now.isRollLost) return this.orFixTrouble(Reason.NoRoll);
    return now.fixState == FixState.Used && now.fixAgeUs > OVERDUE_US ? Reason.NoFix : this.fixTrouble();
  }

  private fixTrouble(): Reason {
    if (this.now.fixState == FixState.Jumped) return Reason.PositionJump;
    return this.now.fixState == FixState.Missing ? Reason.NoFix : Reason.PoorFix;
  }

  /** A NaN or an infinity in any term spoils the sum. The position error may be infinite, but not NaN. */
  private isAllNumbers(): bool {
    const now = this.now;
    const steering =
      now.wantedRad + now.measuredRad + now.expectedRad + now.expectedRateRadps + now.torqueNm + now.zeroRad;
    return isNumber(steering + now.speedMps + now.offsetM + now.headingErrorRad) && now.positionErrorM >= 0;
  }
}
