// Each hazard and its threshold, once. docs/safety.md gives the reactions and deadlines.
import { clamp, greater, isNumber } from "../../base/math/scalar";
import { FixState, Gear, Reason } from "../../boundary/status";
import { Vehicle } from "../../image/vehicle";
import { SupervisorInputs } from "./inputs";
import { maxAngleRad, radPerMps2 } from "./limits";

const MAX_TICK_GAP_US: i32 = 40000;
const REQUEST_TIMEOUT_US: i32 = 250000;
/** Two samples, so that one jolt from the road does not count. */
const OVERRIDE_TICKS: i32 = 2;
const NOT_FOLLOWING_TICKS: i32 = 8;
/** The wheels may stray from the healthy model by the angle for this acceleration, kept within these angles... */
const STRAY_MPS2: f32 = 0.4;
const LEAST_STRAY_RAD: f32 = 0.012;
const MOST_STRAY_RAD: f32 = 0.03;
/** ...and by their movement in this time, since the delay is only known so well. */
const STRAY_S: f32 = 0.05;
/** Dead reckoning becomes a handover at this share of the permitted error, or at this age... */
const BRIDGE_SHARE: f32 = 0.7;
const BRIDGE_US: i32 = 1500000;
/** ...and goes on steering up to this share, since until the driver has the wheel a poor guess beats none. */
const HANDOVER_SHARE: f32 = 2.5;
const FRESH_FIX_US: i32 = 1100000;
/** In wheelbases from the path, on top of the permitted position error. */
const ENGAGE_OFFSET: f32 = 0.25;
const MAX_OFFSET: f32 = 0.4;
const ENGAGE_HEADING_RAD: f32 = 0.25;
const MAX_HEADING_RAD: f32 = 0.6;
/** Shares of the top speed. */
const ENGAGE_SPEED: f32 = 1.1;
const MAX_SPEED: f32 = 1.25;
/** At a walking pace, the speed's noise is more than that share. */
const SPEED_NOISE_MPS: f32 = 0.5;
const ROLLING_BACK_MPS: f32 = -0.5;
/** Noise around zero, so that a least speed of 0 does allow engaging at rest. */
const STANDSTILL_MPS: f32 = 0.05;

/** Judges a situation. Each method returns the first hazard of its kind, or `None`. */
@final
@unmanaged
export class Hazards {
  private torqueTicks: i32 = 0;
  private strayTicks: i32 = 0;
  /** Where the wheels were when they last followed. */
  private followedRad: f32 = 0;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly now: SupervisorInputs,
  ) {}

  /** Call once a tick, before the others. While the driver is meant to steer, doing so is no hazard. */
  watch(isDriversTurn: bool): void {
    const now = this.now;
    const isHeld = !isDriversTurn && now.hasTorque && abs(now.torqueNm) > this.vehicle.overrideTorqueNm;
    const isAstray = abs(now.measuredRad - now.expectedRad) > this.strayRad() + STRAY_S * abs(now.expectedRateRadps);
    this.torqueTicks = isHeld ? min(this.torqueTicks + 1, OVERRIDE_TICKS) : 0;
    this.strayTicks = isAstray ? min(this.strayTicks + 1, NOT_FOLLOWING_TICKS) : 0;
    if (!isAstray) this.followedRad = now.measuredRad;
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
    if (now.isOverridden || this.torqueTicks == OVERRIDE_TICKS || this.isTurnedAway()) return Reason.DriverOverride;
    if (now.isAssisting && !now.hasTorque) return Reason.NoTorqueSignal;
    if (now.isActuatorFaulted) return Reason.ActuatorFault;
    if (!now.isActuatorReady) return Reason.ActuatorNotReady;
    if (this.strayTicks == NOT_FOLLOWING_TICKS) return Reason.NotFollowing;
    return this.lostWay();
  }

  /** What starts a handover. */
  warning(): Reason {
    const now = this.now;
    const vehicle = this.vehicle;
    if (now.fixAgeUs > BRIDGE_US || now.positionErrorM > BRIDGE_SHARE * vehicle.maxPositionErrorM)
      return this.fixTrouble();
    if (abs(now.offsetM) > MAX_OFFSET * vehicle.wheelbaseM + vehicle.maxPositionErrorM) return Reason.OffPath;
    if (now.speedMps > greater(MAX_SPEED * vehicle.topSpeedMps, vehicle.topSpeedMps + SPEED_NOISE_MPS))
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
    if (abs(now.measuredRad) > maxAngleRad(vehicle, now.speedMps)) return Reason.WheelTurned;
    return Reason.None;
  }

  private lostWay(): Reason {
    const now = this.now;
    const isBacking = now.gear == Gear.Reverse || now.speedMps < ROLLING_BACK_MPS;
    if (isBacking && !now.isManeuver) return Reason.NotInForwardGear;
    if (now.pathTrouble != Reason.None) return now.fixAgeUs > BRIDGE_US ? this.fixTrouble() : now.pathTrouble;
    if (!now.hasHeading) return now.fixAgeUs > BRIDGE_US ? this.fixTrouble() : Reason.NoHeading;
    if (now.positionErrorM > HANDOVER_SHARE * this.vehicle.maxPositionErrorM) return this.fixTrouble();
    if (abs(now.headingErrorRad) > MAX_HEADING_RAD) return Reason.WrongHeading;
    return Reason.None;
  }

  private fixTrouble(): Reason {
    if (this.now.fixState == FixState.Jumped) return Reason.PositionJump;
    return this.now.fixState == FixState.Missing ? Reason.NoFix : Reason.PoorFix;
  }

  /** With no torque to go by, wheels that move further from where they should be are in the driver's hands. */
  private isTurnedAway(): bool {
    const now = this.now;
    const awayRad = abs(now.measuredRad - now.expectedRad) - abs(this.followedRad - now.expectedRad);
    return !now.hasTorque && this.strayTicks >= OVERRIDE_TICKS && awayRad > LEAST_STRAY_RAD / 2;
  }

  private strayRad(): f32 {
    return clamp(STRAY_MPS2 * radPerMps2(this.vehicle, this.now.speedMps), LEAST_STRAY_RAD, MOST_STRAY_RAD);
  }

  /** A NaN or an infinity in any term spoils the sum. The position error may be infinite, but not NaN. */
  private isAllNumbers(): bool {
    const now = this.now;
    const steering = now.wantedRad + now.measuredRad + now.expectedRad + now.expectedRateRadps + now.torqueNm;
    return isNumber(steering + now.speedMps + now.offsetM + now.headingErrorRad) && now.positionErrorM >= 0;
  }
}
