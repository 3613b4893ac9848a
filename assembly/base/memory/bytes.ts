import { zeroed } from "./block";

/** A run of bytes, with little-endian fields at byte offsets. Like `Floats`, it is a bare address. */
@final
@unmanaged
export class Bytes {
  [key: number]: i32;

  constructor(length: i32) {
    return changetype<Bytes>(zeroed(<usize>length));
  }

  @inline
  get address(): usize {
    return changetype<usize>(this);
  }

  @inline
  @operator("[]")
  get(index: i32): i32 {
    return load<u8>(this.address + <usize>index);
  }

  @inline
  @operator("[]=")
  set(index: i32, value: i32): void {
    store<u8>(this.address + <usize>index, value);
  }

  @inline
  from(offset: i32): Bytes {
    return changetype<Bytes>(this.address + <usize>offset);
  }

  @inline
  read<T>(offset: i32): T {
    return load<T>(this.address + <usize>offset);
  }

  @inline
  write<T>(offset: i32, value: T): void {
    store<T>(this.address + <usize>offset, value);
  }
}
