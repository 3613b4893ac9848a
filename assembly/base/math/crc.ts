export const SAE_J1850: i32 = 0x1d;

/** Times x^8, which is x^4 + x^3 + x^2 + 1 under that polynomial. */
function foldJ1850(bits: i32): i32 {
  return bits ^ (bits << 2) ^ (bits << 3) ^ (bits << 4);
}

/** One byte of an unreflected 8-bit CRC. */
export function crc8Step(crc: i32, byte: i32, polynomial: i32): i32 {
  let register = crc ^ byte;
  // Every frame of the default protocol takes this way, which needs no loop.
  if (polynomial == SAE_J1850) return (foldJ1850(register) ^ foldJ1850(foldJ1850(register) >> 8)) & 0xff;
  for (let bit = 0; bit < 8; bit++) register = (register << 1) ^ (register & 0x80 ? polynomial : 0);
  return register & 0xff;
}

/** One byte of the CRC-32 of zlib and Ethernet. Start from all ones, and invert the result. */
export function crc32Step(crc: u32, byte: i32): u32 {
  let register = crc ^ (<u32>byte);
  for (let bit = 0; bit < 8; bit++) register = (register >>> 1) ^ (register & 1 ? 0xedb88320 : 0);
  return register;
}
