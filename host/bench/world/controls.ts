import { Purpose } from "../../../assembly/boundary/actuator.js";
import { State } from "../../../assembly/boundary/status.js";
import { layoutOf } from "../../formats/actuator/layout.js";
import { controlsOf } from "../../formats/bus/controls.js";
import type { CanFrame } from "../../formats/can/frame.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";
import type { Readout } from "./actuators/device.js";
import { SignalSender } from "./actuators/signal-sender.js";

const PRESS_TICKS = 12;

/** The vehicle's own engage control and gear signal, where the vehicle file names them. */
export class Controls {
  private readonly sender: SignalSender;
  private readonly isButton: boolean;
  private wasWanted = false;
  private pressedTick = -Infinity;

  constructor(vehicle: Vehicle) {
    const layouts = controlsOf(vehicle);
    // Signals in the actuator's own messages are the actuator's to send.
    const actuators = vehicle.actuator.protocol === "dbc" ? layoutOf(vehicle.actuator) : [];
    this.sender = new SignalSender(layouts.filter((layout) => !actuators.some(({ id }) => id === layout.id)));
    this.isButton = layouts.some(({ purpose }) => purpose === Purpose.Button);
  }

  /** Whether the control is on. A button is pressed when the driver wants the ECU to do what it is not doing. */
  isOn(tick: number, isWanted: boolean, state: State): boolean {
    const isActive = state !== State.Standby && state !== State.Ready;
    if (isWanted !== this.wasWanted && isWanted !== isActive) this.pressedTick = tick;
    this.wasWanted = isWanted;
    return this.isButton ? tick - this.pressedTick < PRESS_TICKS : isWanted;
  }

  send(tick: number, readout: Readout): CanFrame[] {
    return this.sender.send(tick, { ...readout, isOverridden: false, effort: 0 });
  }
}
