import { Timing } from "../../assembly/boundary/calls.js";
import { CanId } from "../../assembly/boundary/status.js";
import { InputError } from "../base/errors.js";
import { type CanFrame, isMuted } from "../formats/can/frame.js";
import type { Placement } from "../formats/can/placement.js";
import { blankReports, decodeMessage, type Reports, takeReport } from "../formats/can/protocol.js";
import { Ecu, MAX_STEP_FRAMES } from "./ecu.js";
import { placementIn } from "./image/bus.js";
import { MAX_GNSS_AGE_US } from "./link/step.js";

/** Enough that the planner is never behind. */
const SLICES = 20;

export interface RigReports extends Reports {
  /** STEER_COMMAND's, so with the default protocol only. `Command` has the angle for any actuator, ten times a second. */
  Enable: number;
  Angle: number;
}

/** The ECU in open loop, with a clock of its own, to be fed a tick at a time. */
export class Rig {
  /** The latest value of each signal that the ECU reports, on the bus or muted, by its name in steerline.dbc. */
  readonly reports: RigReports = { ...blankReports(), Enable: 0, Angle: 0 };
  readonly ecu: Ecu;
  ticks = 0;
  private readonly placement: Placement;

  constructor(image: Uint8Array) {
    this.ecu = new Ecu(image);
    this.placement = placementIn(image);
  }

  /** The time of the next tick. */
  get timeS(): number {
    return (Timing.TickUs * this.ticks) / 1e6;
  }

  /**
   * Lets 10 ms pass, in which these frames and the receiver's bytes arrive, the first of them at `arrivalS` on the rig's
   * clock. Returns the frames that the ECU sends on the bus.
   */
  tick(frames: readonly CanFrame[] = [], nmea: string | Uint8Array = "", arrivalS = this.timeS): CanFrame[] {
    const gnssAgeUs = Math.round((this.timeS - arrivalS) * 1e6);
    if (!(gnssAgeUs >= 0 && gnssAgeUs <= MAX_GNSS_AGE_US))
      throw new InputError(
        `Bytes for the tick at ${this.timeS} s cannot arrive at ${arrivalS} s. Give a time up to ${Math.floor(MAX_GNSS_AGE_US / 1000)} ms before it.`,
      );
    const gnss = typeof nmea === "string" ? Buffer.from(nmea, "latin1") : Buffer.from(nmea);
    const { mailbox } = this.ecu.instance;
    if (gnss.length > mailbox.length || frames.length > MAX_STEP_FRAMES)
      throw new InputError(
        `A tick takes at most ${mailbox.length} bytes of NMEA and ${MAX_STEP_FRAMES} frames. Spread them over several.`,
      );
    const { sent } = this.ecu.step({
      timeUs: Timing.TickUs * this.ticks++,
      slices: SLICES,
      gnss,
      gnssAgeUs,
      frames,
    });
    for (const frame of sent) {
      takeReport(this.reports, frame, this.placement);
      const command = frame.id === CanId.SteerCommand ? decodeMessage(frame) : undefined;
      if (command?.isCrcRight)
        Object.assign(this.reports, { Enable: command.signals.Enable, Angle: command.signals.Angle });
    }
    return sent.filter((frame) => !isMuted(frame));
  }
}
