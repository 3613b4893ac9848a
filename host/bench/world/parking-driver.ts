import { ManeuverPhase } from "../../../assembly/boundary/maneuver.js";
import { Gear, State } from "../../../assembly/boundary/status.js";
import type { PlanePoint } from "../../base/geometry/plane.js";
import { wrapAngle } from "../../base/numbers.js";
import type { CanFrame } from "../../formats/can/frame.js";
import { encodeMessage, type Reports } from "../../formats/can/protocol.js";
import type { SteeredPose } from "../../formats/scene/read.js";

const SHIFT_S = 0.5;
const REPEAT_TICKS = 20;

/** The driver's part in a manoeuvre: naming the goal, and changing gear when the ECU asks. */
export class ParkingDriver {
  hasAsked = false;
  gear = Gear.Forward;
  private shiftS = Infinity;

  /** `origin` is the route's first point. */
  constructor(
    private readonly goal: SteeredPose,
    private readonly origin: PlanePoint,
  ) {}

  /** The goal is repeated, as the ECU takes it only once. */
  send(tick: number): CanFrame[] {
    if (!this.hasAsked || tick % REPEAT_TICKS !== 1) return [];
    const { goal, origin } = this;
    return [
      encodeMessage("GOAL_X", 0, { X: goal.x - origin.x, Heading: wrapAngle(goal.heading) }),
      encodeMessage("GOAL_Y", 0, { Set: 1, Y: goal.y - origin.y, Angle: goal.steerRad }),
    ];
  }

  isPlanReady(ecu: Reports): boolean {
    return ecu.State === State.Ready && ecu.Phase === ManeuverPhase.Shifting;
  }

  shift(timeS: number, speedMps: number, { WantedGear: wanted }: Reports): void {
    const isAsked = speedMps === 0 && wanted !== Gear.Unknown && wanted !== this.gear;
    this.shiftS = isAsked ? Math.min(this.shiftS, timeS + SHIFT_S) : Infinity;
    if (timeS >= this.shiftS) this.gear = wanted;
  }
}
