// The firmware's whole heap: a bump allocator that is open only during start.
// There is no collector and no way to free. Allocating while it is sealed traps.

/** The STM32's bounds checks are rounded, and may trap in these (boards/aot-compiler/tune.c). */
const UNUSED_TOP_BYTES: i32 = 288;

let next: usize = 0;
let sealed: bool = true;

/** Forgets every earlier allocation and allows new ones. If it `wipes`, no trace of them is left. */
export function openArena(wipes: bool = true): void {
  next = (__heap_base + 7) & ~7;
  sealed = false;
  if (wipes) memory.fill(next, 0, arenaBytesLeft());
}

export function sealArena(): void {
  sealed = true;
}

export function arenaBytesLeft(): i32 {
  return (memory.size() << 16) - UNUSED_TOP_BYTES - <i32>next;
}

export function allocate(bytes: usize): usize {
  if (sealed || bytes > <usize>arenaBytesLeft()) unreachable();
  const block = next;
  next = (next + bytes + 7) & ~7;
  return block;
}
