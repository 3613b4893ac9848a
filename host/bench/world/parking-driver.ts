import { ManeuverPhase } from "../../../assembly/boundary/maneuver.js";
import { State } from "../../../assembly/boundary/status.js";
import type { PlanePoint } from "../../base/geometry/plane.js";
import { wrapAngle } from "../../base/numbers.js";
import type { CanFrame } from "../../formats/can/frame.js";
import { encodeMessage, type Reports } from "../../formats/can/protocol.js";
import type { SteeredPose } from "../../formats/scene/read.js";

const REPEAT_TICKS = 20;

/** The driver's part in a manoeuvre: naming the goal, and waiting for the plan. */
export class ParkingDriver {
  hasAsked = false;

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
}
