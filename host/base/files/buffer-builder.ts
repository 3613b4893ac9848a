import { Spool } from "./spool.js";

const BLOCK_BYTES = 1 << 16;

/** Collects many small pieces of a file without keeping an object for each, or a long file in memory. */
export class BufferBuilder implements Iterable<Buffer> {
  private readonly full = new Spool();
  private block = Buffer.allocUnsafe(BLOCK_BYTES);
  private used = 0;

  get length(): number {
    return this.full.length + this.used;
  }

  /** Text must be ASCII. */
  add(piece: Buffer | string): void {
    if (this.used + piece.length > this.block.length) {
      this.full.add(this.block.subarray(0, this.used));
      if (piece.length > this.block.length) this.block = Buffer.allocUnsafe(piece.length);
      this.used = 0;
    }
    this.used +=
      typeof piece === "string" ? this.block.write(piece, this.used, "latin1") : piece.copy(this.block, this.used);
  }

  bytes(): Buffer {
    return Buffer.concat([...this]);
  }

  *[Symbol.iterator](): Generator<Buffer> {
    yield* this.full;
    yield this.block.subarray(0, this.used);
  }
}
