import { existsSync } from "node:fs";
import { join } from "node:path";
import { checkWritable, writeOutputs } from "../../base/files/output.js";
import { placementIn } from "../../ecu/image/bus.js";
import { Log } from "../../ecu/recording/log.js";
import { LOG_FILES, logOutputs } from "../../ecu/recording/outputs.js";
import type { Tick } from "../sources/source.js";

/** A new folder, named for the local time. */
function folderIn(parent: string): string {
  const now = new Date();
  const local = new Date(now.getTime() - 60000 * now.getTimezoneOffset());
  const name = local.toISOString().slice(0, 19).replace("T", "_").replaceAll(":", "-");
  let folder = join(parent, name);
  for (let count = 2; existsSync(folder); count++) folder = join(parent, `${name}_${count}`);
  return folder;
}

/** One recording, in the files that `monitor --record` writes. It begins when the firmware next starts. */
export class Recorder {
  readonly folder: string;
  durationS = 0;
  private log: Log | undefined;

  constructor(
    parent: string,
    private readonly image: Uint8Array,
    private readonly moduleCrc: number,
  ) {
    this.folder = folderIn(parent);
    checkWritable(
      LOG_FILES.map((name) => join(this.folder, name)),
      [],
    );
  }

  get hasBegun(): boolean {
    return this.log !== undefined;
  }

  /** Returns false, and takes nothing, if the tick does not follow on from the last. */
  add({ timeS, record, begins, isBroken }: Tick): boolean {
    if (this.log && begins) return false;
    if (begins === "started") this.log = new Log(Date.now(), true, placementIn(this.image));
    if (!this.log) return true;
    // The logs are still good for calibrating after a lost tick, but the replay cannot go past it.
    this.log.isRecording = !isBroken;
    this.log.add((this.durationS = timeS), record);
    return true;
  }

  /** Returns what there is to say of it. */
  save(): string {
    if (this.log) writeOutputs(logOutputs(this.folder, this.log, this.image, this.moduleCrc));
    const loss = this.log?.isRecording ? "" : " The link lost some ticks, so its replay ends at the first of them.";
    return `Recorded ${this.durationS.toFixed(0)} s.${loss}`;
  }
}
