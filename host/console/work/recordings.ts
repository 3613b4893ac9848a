import { InputError, messageOf } from "../../base/errors.js";
import type { Work } from "../messages.js";
import type { Source, Tick } from "../sources/source.js";
import type { CalibrationResult } from "./calibrate.js";
import { runJob } from "./jobs.js";
import { Recorder } from "./recorder.js";

/** The recording that is under way, the last one that was made, and the calibration from that. */
export class Recordings {
  current: Recorder | undefined;
  last: Work["recorded"];
  calibration: CalibrationResult | undefined;
  private readonly closing = new AbortController();

  /** Each gets a folder of its own in `parent`. */
  constructor(private readonly parent: string) {}

  async begin(source: Source, image: Uint8Array): Promise<void> {
    this.current = new Recorder(this.parent, image, source.moduleCrc);
    await source.restart().catch((error: unknown) => {
      this.current = undefined;
      throw error;
    });
  }

  add(tick: Tick): void {
    try {
      if (this.current?.add(tick) === false) this.cut("The ECU restarted, or the link was lost.");
    } catch (error) {
      this.cut(messageOf(error));
    }
  }

  /** One that cannot be written goes on, so that stopping can be tried again. */
  end(why = ""): void {
    const { current } = this;
    if (current?.hasBegun) {
      this.last = { folder: current.folder, note: `${why} ${current.save()}`.trim() };
      this.calibration = undefined;
    }
    this.current = undefined;
  }

  /** Ends one that cannot go on. */
  cut(why: string): void {
    try {
      this.end(why);
    } catch (error) {
      this.last = { folder: "", note: `${why} The recording could not be kept: ${messageOf(error)}` };
      this.current = undefined;
    }
  }

  /** Returns the new vehicle file, if there is one. */
  async calibrate(vehicleFile: string): Promise<string | undefined> {
    const { last } = this;
    if (!last?.folder) throw new InputError("There is nothing to calibrate from. Record a drive first.");
    const result = await runJob("calibrate", { folder: last.folder, vehicleFile }, this.closing.signal);
    if (last === this.last) this.calibration = result;
    return result?.vehicle?.file;
  }

  /** Returns the folder of one that was under way. */
  close(): string | undefined {
    const folder = this.current?.hasBegun ? this.current.folder : undefined;
    this.closing.abort();
    this.end();
    return folder;
  }
}
