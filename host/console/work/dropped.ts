import { mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, statSync } from "node:fs";
import { open } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, sep } from "node:path";
import { InputError, quoted } from "../../base/errors.js";
import { MAX_TEXT_BYTES } from "../../base/files/input.js";

const MAX_FILES = 64;
const MAX_NAME_BYTES = 200;

export class TooLargeError extends InputError {}

/** The files that were last dropped on the page, in a temporary folder, where the commands' own readers can open them. */
export class Dropped {
  readonly scratch = mkdtempSync(join(tmpdir(), "steerline-console-"));
  private readonly folder = join(this.scratch, "dropped");
  private count = 0;

  constructor() {
    mkdirSync(this.folder);
  }

  private get names(): string[] {
    return readdirSync(this.folder).sort();
  }

  /** One file, or the folder of several that belong together. */
  get source(): { path: string; name: string } | undefined {
    const { names } = this;
    if (names.length === 0) return undefined;
    if (names.length === 1) return { path: join(this.folder, names[0]), name: names[0] };
    return { path: this.folder, name: `${names[0]} and ${names.length - 1} more` };
  }

  /** A message with the files' names as the user knows them. */
  localised(message: string): string {
    return message.replaceAll(this.folder + sep, "").replaceAll(this.folder, "The dropped files");
  }

  /** Takes a file in place of those before, or `isMore` beside them. A refusal leaves those as they were. */
  async add(name: string, isMore: boolean, declaredBytes: number, content: AsyncIterable<Buffer>): Promise<void> {
    if (/^\.*$|[/\\:\p{Cc}]/u.test(name) || Buffer.byteLength(name) > MAX_NAME_BYTES)
      throw new InputError(`${quoted(name)} will not do as a file's name. Rename it.`);
    const kept = isMore ? this.names : [];
    if (kept.length >= MAX_FILES) throw new TooLargeError(`Drop at most ${MAX_FILES} files, or a zip archive of them.`);
    const roomBytes = kept.reduce((room, other) => room - statSync(join(this.folder, other)).size, MAX_TEXT_BYTES);
    const check = (bytes: number): void => {
      if (bytes > roomBytes)
        throw new TooLargeError(`${name}: larger than the limit of ${MAX_TEXT_BYTES >> 20} MB. Split it.`);
    };
    check(declaredBytes);
    const draft = join(this.scratch, `${this.count++}.part`);
    const file = await open(draft, "w");
    try {
      let bytes = 0;
      for await (const chunk of content) {
        check((bytes += chunk.length));
        await file.appendFile(chunk);
      }
      await file.close();
      if (!isMore) for (const other of this.names) rmSync(join(this.folder, other));
      renameSync(draft, join(this.folder, name));
    } finally {
      await file.close();
      rmSync(draft, { force: true });
    }
  }

  close(): void {
    rmSync(this.scratch, { recursive: true, force: true });
  }
}
