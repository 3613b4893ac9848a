import { FrameFlag } from "../../../assembly/boundary/calls.js";
import { Reason, State } from "../../../assembly/boundary/status.js";
import { BufferBuilder } from "../../base/files/buffer-builder.js";
import { rounded } from "../../base/numbers.js";
import { candumpLine } from "../../formats/can/candump.js";
import { type CanFrame, isMuted } from "../../formats/can/frame.js";
import { USUAL_PLACES } from "../../formats/can/placement.js";
import { blankReports, inWords, type Reports, takeReport } from "../../formats/can/protocol.js";
import { encodeFrames, encodeStep, type StepRecord } from "../link/step.js";

/** Input that a board hands over as frames, but that came by its pin or its link. */
const OFF_BUS = [FrameFlag.EngagePin, FrameFlag.LinkNudge].map((flag) => FrameFlag.Error | flag);

export interface StateChange {
  timeS: number;
  state: State;
  reason: Reason;
}

/** All that went into and came out of the ECU. */
export class Log {
  readonly nmea = new BufferBuilder();
  readonly can = new BufferBuilder();
  readonly steps = new BufferBuilder();
  readonly spans: Buffer[] = [];
  readonly changes: StateChange[] = [];
  /** The ECU's latest reports, whether or not they got onto the bus. */
  readonly reports: Reports = blankReports();
  /** Whether the ECU has ever said that it had more obstacles than it could hold. */
  wasOverfull = false;

  /** Steps are added to the recording only while this holds. */
  isRecording = true;

  /** Without `keepsFiles`, only the reports and the changes of state are kept. */
  constructor(
    private readonly startUtcMs: number,
    private readonly keepsFiles = true,
    private readonly placement = USUAL_PLACES,
  ) {}

  /** When the ECU last let go. It may have become ready, and unready, since. */
  get release(): StateChange | undefined {
    const isOff = (change: StateChange | undefined): boolean => !change || change.state <= State.Ready;
    return this.changes.findLast((change, index) => isOff(change) && !isOff(this.changes[index - 1]));
  }

  events(): { timeS: number; state: string; reason: string }[] {
    return this.changes.map(({ timeS, state, reason }) => ({
      timeS: rounded(timeS, 3),
      state: inWords(State[state]),
      reason: inWords(Reason[reason]),
    }));
  }

  /** `onBus` is those of the sent frames that others could see. */
  add(timeS: number, record: StepRecord, onBus: readonly CanFrame[] = record.sent): void {
    if (this.keepsFiles) this.write(Math.round(this.startUtcMs * 1000) + Math.round(timeS * 1e6), record, onBus);
    for (const frame of record.sent) takeReport(this.reports, frame, this.placement);
    this.wasOverfull ||= this.reports.TooMany !== 0;
    const { State: state, Reason: reason } = this.reports;
    if (state !== (this.changes.at(-1)?.state ?? State.Standby)) this.changes.push({ timeS, state, reason });
  }

  private write(timeUs: number, record: StepRecord, onBus: readonly CanFrame[]): void {
    this.nmea.add(record.gnss);
    if (this.isRecording) this.steps.add(encodeStep(record));
    if (this.isRecording) this.steps.add(encodeFrames(record.sent));
    for (const frame of record.frames) if (!OFF_BUS.includes(frame.id)) this.can.add(candumpLine(timeUs, frame));
    for (const frame of onBus) if (!isMuted(frame)) this.can.add(candumpLine(timeUs, frame));
  }
}
