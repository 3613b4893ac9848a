/** Allocates memory that its owner writes before it reads. */
export function unwritten(bytes: usize): usize {
  return heap.alloc(bytes);
}

/** Allocates zeroed memory. A board's `memory.fill` goes a byte at a time, so whole words are stored here. */
export function zeroed(bytes: usize): usize {
  const block = unwritten(bytes);
  const end = block + (bytes & ~15);
  for (let at = block; at < end; at += 16) {
    store<u32>(at, 0, 12);
    store<u32>(at, 0, 8);
    store<u32>(at, 0, 4);
    store<u32>(at, 0);
  }
  for (let at = end; at < block + bytes; at++) store<u8>(at, 0);
  return block;
}
