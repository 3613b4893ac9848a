import { Mode, Request } from "../../../assembly/boundary/link.js";
import type { Connection } from "../link/connection.js";
import { Reader, type StepRecord } from "../link/step.js";
import type { Log } from "./log.js";

/** A tick that comes this long after the one before has missed its deadline. */
const LATE_US = 15000;

/** The records that a board sends as it runs in real time. */
export class RecordStream {
  missedDeadlines = 0;
  longestGapUs = 0;
  /** Records lost on the link. A recording ends at the first, as nothing after it could be replayed. */
  lostRecords = 0;
  private elapsedUs = 0;
  private last: { sequence: number; timeUs: number } | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly log: Pick<Log, "spans" | "add" | "isRecording">,
  ) {}

  async start(mode: number, onRecord?: (record: StepRecord) => void): Promise<void> {
    // A stream that another program left running must end before this one's numbering begins.
    await this.connection.request(Request.SetMode, [Buffer.of(mode & ~Mode.Restart)]);
    this.connection.onSpan = (span) => this.log.spans.push(span);
    this.connection.onRecord = (fields) => {
      const record = new Reader(fields, 2).record();
      this.note(fields.readUInt16LE(0), record, (mode & Mode.Restart) !== 0);
      onRecord?.(record);
    };
    await this.connection.request(Request.SetMode, [Buffer.of(mode | Mode.Stream)]);
  }

  stop(): void {
    this.connection.onSpan = this.connection.onRecord = () => undefined;
  }

  private note(sequence: number, record: StepRecord, startsAtZero: boolean): void {
    const lost = this.last ? (sequence - this.last.sequence - 1) & 0xffff : startsAtZero ? sequence : 0;
    const gapUs = (record.timeUs - (this.last?.timeUs ?? record.timeUs)) >>> 0;
    this.last = { sequence, timeUs: record.timeUs };
    this.elapsedUs += gapUs;
    this.lostRecords += lost;
    if (lost > 0) this.log.isRecording = false;
    if (lost === 0 && gapUs > LATE_US) this.missedDeadlines++;
    if (lost === 0) this.longestGapUs = Math.max(this.longestGapUs, gapUs);
    this.log.add(this.elapsedUs / 1e6, record);
  }
}
