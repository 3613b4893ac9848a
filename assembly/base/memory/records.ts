import { zeroed } from "./block";

/**
 * A fixed number of unmanaged records, side by side. They start as zeros: constructors and field initialisers do not
 * run. Indices are asserted in the as-pect build; in the release build the sandbox is the only check.
 */
@final
@unmanaged
export class Records<T> {
  private readonly base: usize;

  /** Given an `address`, they lie there, as in the `Workspace`. */
  constructor(
    readonly capacity: i32,
    address: usize = 0,
  ) {
    this.base = address ? address : zeroed(<usize>capacity * Records.stride<T>());
  }

  @inline
  static stride<T>(): usize {
    return (offsetof<T>() + 3) & ~3;
  }

  @inline
  at(index: i32): T {
    assert(<u32>index < <u32>this.capacity);
    return changetype<T>(this.base + <usize>index * Records.stride<T>());
  }

  /** Moves the `kept` records that follow the first `dropped` to the front. */
  shiftDown(dropped: i32, kept: i32): void {
    assert(dropped + kept <= this.capacity);
    const stride = Records.stride<T>();
    const end = this.base + <usize>kept * stride;
    for (let at = this.base; at < end; at += stride)
      copyRecord<T>(changetype<T>(at), changetype<T>(at + <usize>dropped * stride));
  }
}

/** The record so many places on from another of the same `Records`. */
export function recordAfter<T>(record: T, places: i32): T {
  return changetype<T>(changetype<usize>(record) + <usize>places * Records.stride<T>());
}

/** Copies one unmanaged record over another. */
export function copyRecord<T>(to: T, from: T): void {
  for (let offset: usize = 0; offset < offsetof<T>(); offset += 4) {
    store<u32>(changetype<usize>(to) + offset, load<u32>(changetype<usize>(from) + offset));
  }
}
