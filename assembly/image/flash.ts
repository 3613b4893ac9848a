import { Bytes } from "../base/memory/bytes";
import { readImage } from "./board";

export const FLASH_WINDOW_BYTES: i32 = 256;

/** The route image, seen through one small window. */
@final
@unmanaged
export class Flash {
  private readonly window: Bytes = new Bytes(FLASH_WINDOW_BYTES);
  private windowAt: i32 = 0;
  private windowBytes: i32 = 0;

  constructor(readonly size: i32) {}

  /** The `bytes` at `offset`, which must lie in the image. They stay valid until the next read. */
  read(offset: i32, bytes: i32): Bytes {
    assert(offset >= 0 && bytes <= FLASH_WINDOW_BYTES && offset + bytes <= this.size);
    if (offset < this.windowAt || offset + bytes > this.windowAt + this.windowBytes) {
      this.windowAt = offset;
      this.windowBytes = min(FLASH_WINDOW_BYTES, this.size - offset);
      readImage(offset, this.window.address, this.windowBytes);
    }
    return this.window.from(offset - this.windowAt);
  }

  word(offset: i32): i32 {
    return this.read(offset, 4).read<i32>(0);
  }
}
