/** One byte of an unreflected 8-bit CRC. */
export function crc8Step(crc: i32, byte: i32, polynomial: i32): i32 {
  let register = crc ^ byte;
  for (let bit = 0; bit < 8; bit++) register = (register << 1) ^ (register & 0x80 ? polynomial : 0);
  return register & 0xff;
}

/** One byte of the CRC-32 of zlib and Ethernet. Start from all ones, and invert the result. */
export function crc32Step(crc: u32, byte: i32): u32 {
  let register = crc ^ (<u32>byte);
  for (let bit = 0; bit < 8; bit++) register = (register >>> 1) ^ (register & 1 ? 0xedb88320 : 0);
  return register;
}
