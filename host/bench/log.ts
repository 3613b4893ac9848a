import { FrameFlag } from "../../assembly/boundary/calls.js";
import { State, type Reason } from "../../assembly/boundary/status.js";
import { candumpLine } from "../can/candump.js";
import type { CanFrame } from "../can/frame.js";
import { blankReports, takeReport, type Reports } from "../can/protocol.js";
import { Pile } from "../files/pile.js";
import { encodeFrames, encodeStep, type StepRecord } from "../link/step.js";

export interface StateChange {
  timeS: number;
  state: State;
  reason: Reason;
}

/** All that went into and came out of the ECU. */
export class Log {
  readonly nmea = new Pile();
  readonly can = new Pile();
  readonly steps = new Pile();
  readonly spans: Buffer[] = [];
  readonly changes: StateChange[] = [];
  /** The ECU's latest reports, whether or not they got onto the bus. */
  readonly reports: Reports = blankReports();

  constructor(private readonly startUtcMs: number) {}

  /** `onBus` is those of the sent frames that others could see. */
  add(timeS: number, record: StepRecord, onBus: readonly CanFrame[] = record.sent): void {
    const timeUs = this.startUtcMs * 1000 + Math.round(timeS * 1e6);
    this.nmea.add(record.gnss);
    this.steps.add(encodeStep(record));
    this.steps.add(encodeFrames(record.sent));
    for (const frame of record.frames) {
      if (frame.id !== (FrameFlag.Error | FrameFlag.EngagePin)) this.can.add(candumpLine(timeUs, frame));
    }
    for (const frame of onBus) this.can.add(candumpLine(timeUs, frame));
    for (const frame of record.sent) takeReport(this.reports, frame);
    const { State: state, Reason: reason } = this.reports;
    if (state !== (this.changes.at(-1)?.state ?? State.Standby)) this.changes.push({ timeS, state, reason });
  }
}
