import { FOREVER_US, older } from "../../base/math/age";
import { clampMagnitude, isNumber } from "../../base/math/scalar";
import { usToSeconds } from "../../base/math/units";
import { Timing } from "../../boundary/calls";
import { Reason, State } from "../../boundary/status";
import { Vehicle } from "../../image/vehicle";
import { Hazards } from "./hazards";
import { SupervisorInputs } from "./inputs";
import { limitCommand, maxAngleRad } from "./limits";

/** The longest that a handover waits for the driver. */
const HANDOVER_US: i32 = 3000000;
/** After a release nothing engages for this long, which also keeps its reason on the bus. */
const PAUSE_US: i32 = 1000000;

/**
 * Last in line: it alone decides whether a command leaves, and keeps it within the limits.
 *
 *     Standby <-> Ready -> Engaged -> Handover
 *        ^-------------------'-----------'
 *
 * In assist mode, Watching comes between Ready and Engaged, and goes to and from Engaged as a share is needed.
 *
 * Only the switch going on while Ready engages. A switch that is already on, or left on, does nothing.
 */
@final
@unmanaged
export class Supervisor {
  state: State = State.Standby;
  /** Why the state last changed; why steering last ended; and what stands in the way of engaging now. */
  reason: Reason = Reason.PowerOn;
  releaseReason: Reason = Reason.None;
  blocker: Reason = Reason.PowerOn;
  /** The angle to send. While not steering it is the measured one, as actuators expect. */
  commandRad: f32 = 0;
  private readonly hazards: Hazards;
  private wasRequested: bool = true;
  private sinceChangeUs: i32 = 0;
  private sinceReleaseUs: i32 = FOREVER_US;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly now: SupervisorInputs,
  ) {
    this.hazards = new Hazards(vehicle, now);
  }

  get isSteering(): bool {
    return this.state == State.Engaged || this.state == State.Handover;
  }

  /** Whether it steers, or may do so without being asked again. */
  get isActive(): bool {
    return this.isSteering || this.state == State.Watching;
  }

  tick(): void {
    const now = this.now;
    const elapsedUs = min(max(now.elapsedUs, 0), Timing.TickUs);
    this.sinceChangeUs = older(this.sinceChangeUs, elapsedUs);
    this.sinceReleaseUs = older(this.sinceReleaseUs, elapsedUs);
    this.hazards.watch(this.isSteering, this.commandRad);
    const fault = this.hazards.fault();
    if (this.isActive) this.whileActive(fault);
    else this.whileReleased(fault);
    // A switch that could not be heard may have been on all along.
    this.wasRequested = now.isRequested || fault == Reason.RequestLost;

    if (this.isSteering) {
      this.commandRad = limitCommand(this.vehicle, now, this.commandRad, usToSeconds(elapsedUs));
    } else {
      const angleRad = now.measuredRad - now.zeroRad;
      this.commandRad = isNumber(angleRad) ? now.zeroRad + clampMagnitude(angleRad, maxAngleRad(this.vehicle, 0)) : 0;
    }
  }

  private whileReleased(fault: Reason): void {
    let blocker = fault;
    if (blocker == Reason.None) blocker = this.hazards.warning();
    if (blocker == Reason.None) blocker = this.hazards.obstacle();
    if (blocker == Reason.None && this.sinceReleaseUs < PAUSE_US) blocker = Reason.JustReleased;
    this.blocker = blocker;
    if (blocker != Reason.None) this.change(State.Standby, blocker);
    else if (this.state == State.Standby) this.change(State.Ready, Reason.AllClear);
    else if (this.now.isRequested && !this.wasRequested)
      this.change(this.now.isAssisting ? State.Watching : State.Engaged, Reason.Requested);
  }

  private whileActive(fault: Reason): void {
    const warning = this.hazards.warning();
    if (fault != Reason.None) this.release(fault);
    else if (!this.now.isRequested) this.release(Reason.Cancelled);
    else if (this.state == State.Handover) this.awaitDriver();
    else if (warning != Reason.None && this.isSteering) this.change(State.Handover, warning);
    else if (warning != Reason.None) this.release(warning);
    else if (this.now.isAssisting && this.now.share > 0) this.change(State.Engaged, Reason.Assisting);
    else if (this.now.isAssisting) this.change(State.Watching, Reason.AllClear);
  }

  private awaitDriver(): void {
    if (this.sinceChangeUs >= HANDOVER_US) this.release(this.reason);
  }

  private release(reason: Reason): void {
    this.change(State.Standby, reason);
    this.releaseReason = reason;
    this.blocker = reason;
    this.sinceReleaseUs = 0;
  }

  private change(state: State, reason: Reason): void {
    if (state == this.state) return;
    this.state = state;
    this.reason = reason;
    this.sinceChangeUs = 0;
  }
}
