import { Timing } from "../../assembly/boundary/calls.js";
import { InputError } from "../base/errors.js";
import type { CanFrame } from "../formats/can/frame.js";
import { blankReports, type Reports, takeReport } from "../formats/can/protocol.js";
import { Ecu, MAX_STEP_FRAMES } from "./ecu.js";

/** Enough that the planner is never behind. */
const SLICES = 20;

/** The ECU in open loop, with a clock of its own, to be fed a tick at a time. */
export class Rig {
  /** The latest value of each signal that the ECU broadcasts, by its name in steerline.dbc. */
  readonly reports: Reports = blankReports();
  readonly ecu: Ecu;
  ticks = 0;

  constructor(image: Uint8Array) {
    this.ecu = new Ecu(image);
  }

  /** Lets 10 ms pass, in which these frames and the receiver's bytes arrive. Returns the frames that the ECU sends. */
  tick(frames: readonly CanFrame[] = [], nmea: string | Uint8Array = ""): CanFrame[] {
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
      gnssAgeUs: 0,
      frames,
    });
    for (const frame of sent) takeReport(this.reports, frame);
    return sent;
  }
}
