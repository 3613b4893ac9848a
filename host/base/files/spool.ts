import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileError } from "./input.js";

const MEMORY_BYTES = 8 << 20;

const abandoned = new FinalizationRegistry<number>(closeSync);

/** A file with no name, which the system takes back when it is closed, however the program ends. */
function openNameless(): number {
  const folder = mkdtempSync(join(tmpdir(), "steerline-"));
  try {
    return openSync(join(folder, "spool"), "w+");
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** A sequence of blocks, to be read back in order. The first few megabytes stay in memory, and the rest goes to disk. */
export class Spool implements Iterable<Buffer> {
  length = 0;
  private readonly held: Buffer[] = [];
  private readonly spilledSizes: number[] = [];
  private descriptor: number | undefined;

  /** The block is copied. */
  add(block: Buffer): void {
    this.length += block.length;
    if (this.length <= MEMORY_BYTES) {
      this.held.push(Buffer.from(block));
      return;
    }
    try {
      if (this.descriptor === undefined) abandoned.register(this, (this.descriptor = openNameless()));
      writeFileSync(this.descriptor, block);
    } catch (error) {
      throw fileError(tmpdir(), error);
    }
    this.spilledSizes.push(block.length);
  }

  *[Symbol.iterator](): Generator<Buffer> {
    yield* this.held;
    let position = 0;
    for (const size of this.spilledSizes) {
      const block = Buffer.allocUnsafe(size);
      position += readSync(this.descriptor ?? -1, block, 0, size, position);
      yield block;
    }
  }
}
