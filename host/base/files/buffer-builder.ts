const BLOCK_BYTES = 1 << 16;

/** Collects many small pieces of a file without keeping an object for each. */
export class BufferBuilder {
  private readonly full: Buffer[] = [];
  private block = Buffer.allocUnsafe(BLOCK_BYTES);
  private used = 0;

  /** Text must be ASCII. */
  add(piece: Buffer | string): void {
    if (this.used + piece.length > this.block.length) {
      this.full.push(this.block.subarray(0, this.used));
      this.block = Buffer.allocUnsafe(Math.max(BLOCK_BYTES, piece.length));
      this.used = 0;
    }
    this.used +=
      typeof piece === "string" ? this.block.write(piece, this.used, "latin1") : piece.copy(this.block, this.used);
  }

  bytes(): Buffer {
    return Buffer.concat([...this.full, this.block.subarray(0, this.used)]);
  }
}
