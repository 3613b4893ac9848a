import { older } from "../base/math/age";
import { greater, lesser } from "../base/math/scalar";
import { PlannerState } from "../boundary/calls";
import { ManeuverPhase } from "../boundary/maneuver";
import { Gear, Reason } from "../boundary/status";
import { REVERSE_MPS } from "../image/route";
import { Vehicle } from "../image/vehicle";
import { LocalPlanner } from "../plan/local-planner";
import {
  APPROACH_S,
  areWheelsSet,
  CREEP_MPS,
  isInGear,
  STILL_MPS,
  STILL_US,
  STOPPING_M,
  TOO_FAST,
  WRONG_WAY_MPS,
} from "./cusp";
import { SupervisorInputs } from "./supervisor/inputs";

/** A driver who stops this near a cusp and changes gear unasked has finished the leg. */
const NEAR_CUSP_M: f32 = 0.3;

/**
 * Drives a route that reverses as a manoeuvre is driven: it stops at each cusp, sets the wheels, and asks for the gear.
 *
 *     Shifting -> Driving -> Stopping -> Arrived
 *        ^----------------------'
 */
@final
@unmanaged
export class LegSequencer {
  phase: ManeuverPhase = ManeuverPhase.Idle;
  advisoryMps: f32 = 0;
  /** To the end of the leg, as far as it has been planned; negative beyond it. */
  leftM: f32 = 0;
  /** From a cusp until the next leg has its path. */
  isChangingLeg: bool = false;
  private stillUs: i32 = 0;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly localPlanner: LocalPlanner,
    private readonly now: SupervisorInputs,
  ) {}

  get isUnderWay(): bool {
    return this.phase >= ManeuverPhase.Shifting && this.phase <= ManeuverPhase.Stopping;
  }

  get wantedGear(): Gear {
    return this.localPlanner.route.direction < 0 ? Gear.Reverse : Gear.Forward;
  }

  /** Why it must not steer, or `None`. */
  get trouble(): Reason {
    const localPlanner = this.localPlanner;
    const direction = localPlanner.route.direction;
    const aheadMps = direction * this.now.speedMps;
    if (!this.now.hasGearSignal) return Reason.NotInForwardGear;
    if (this.phase == ManeuverPhase.Arrived) return Reason.RouteEnd;
    if (this.isChangingLeg && abs(aheadMps) < WRONG_WAY_MPS) return Reason.None;
    const trouble = localPlanner.trouble;
    if (trouble != Reason.None && trouble != Reason.RouteEnd) return trouble;
    if (aheadMps < -WRONG_WAY_MPS) return Reason.WrongWay;
    if (direction < 0 && aheadMps > TOO_FAST * REVERSE_MPS + WRONG_WAY_MPS) return Reason.TooFast;
    return this.leftM < -this.vehicle.maxPositionErrorM
      ? this.isLastLeg
        ? Reason.RouteEnd
        : Reason.OffPath
      : Reason.None;
  }

  /** Call when the route is set aside. */
  stop(): void {
    this.phase = ManeuverPhase.Idle;
    this.isChangingLeg = false;
  }

  /** Call after the local planner's tick. */
  tick(elapsedUs: i32, isSteering: bool): void {
    const localPlanner = this.localPlanner;
    this.stillUs = abs(this.now.speedMps) < STILL_MPS ? older(this.stillUs, elapsedUs) : 0;
    this.advisoryMps = 0;
    if (!localPlanner.hasPath) {
      if (!this.isChangingLeg || localPlanner.planner.state == PlannerState.Blocked) this.stop();
      return;
    }
    this.leftM = localPlanner.toPathEndM;
    const isWholeLeg = localPlanner.planner.state == PlannerState.Finished;
    const isNearEnd = isWholeLeg && this.leftM < NEAR_CUSP_M;
    // The tracker has yet to say what the wheels should be on a new path.
    if (this.isChangingLeg || this.phase == ManeuverPhase.Idle) {
      this.isChangingLeg = false;
      this.phase = ManeuverPhase.Shifting;
    } else if (this.phase == ManeuverPhase.Shifting) {
      if (this.isInGear && (!isSteering || areWheelsSet(this.vehicle, this.now))) this.phase = ManeuverPhase.Driving;
    } else if (this.phase == ManeuverPhase.Driving) {
      this.advise(isWholeLeg, isNearEnd);
    } else if (!isNearEnd) {
      this.phase = ManeuverPhase.Shifting;
    } else if (this.phase == ManeuverPhase.Stopping && this.stillUs >= STILL_US) {
      this.finishLeg();
    }
  }

  private advise(isWholeLeg: bool, isNearEnd: bool): void {
    const approachMps = isWholeLeg ? greater(this.leftM / APPROACH_S, CREEP_MPS) : this.vehicle.topSpeedMps;
    if (isNearEnd && (this.leftM <= STOPPING_M || !this.isInGear)) {
      this.phase = ManeuverPhase.Stopping;
      this.stillUs = 0;
    } else if (this.isInGear) {
      const advisedMps = this.localPlanner.advisor.advisoryMps;
      // The route's own advice comes to nothing a little short of the end, which for a cusp is not near enough.
      const isClear = isNearEnd && this.localPlanner.avoider.stopM > NEAR_CUSP_M;
      this.advisoryMps = lesser(isClear ? greater(advisedMps, CREEP_MPS) : advisedMps, approachMps);
    }
  }

  private finishLeg(): void {
    this.phase = this.isLastLeg ? ManeuverPhase.Arrived : ManeuverPhase.Shifting;
    this.isChangingLeg = !this.isLastLeg;
    if (this.isChangingLeg) this.localPlanner.leaveLeg();
  }

  private get isLastLeg(): bool {
    return this.localPlanner.route.leg + 1 == this.localPlanner.route.legs;
  }

  private get isInGear(): bool {
    return isInGear(this.now, this.wantedGear);
  }
}
