import type { Gear } from "../../../../assembly/boundary/status.js";
import type { CanFrame } from "../../../formats/can/frame.js";
import type { Demand } from "../rack.js";

/** What a simulated actuator can tell of itself. */
export interface Readout {
  angleRad: number;
  rateRadps: number;
  driverTorqueNm: number;
  isEngaged: boolean;
  isFaulted: boolean;
  /** What the vehicle knows of itself: its speed, negative in reverse; its gear; and whether its engage control is on. */
  speedMps: number;
  gear: Gear;
  isControlOn: boolean;
}

/** The CAN side of a simulated actuator. */
export interface Device {
  /** It lets go after this long without a command. */
  readonly timeoutS: number;
  /** Whether its frames carry a checksum of their own. If not, a flipped bit fails CAN's CRC and the frame is lost. */
  readonly hasChecksum: boolean;
  receive(frame: CanFrame): Demand | undefined;
  /** The frames that it sends on a 10 ms tick. */
  send(tick: number, readout: Readout): CanFrame[];
}
