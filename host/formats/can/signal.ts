export interface Signal {
  name: string;
  /** Where its bits are, lowest first, each as 8 * byte + bit. */
  bits: number[];
  startBit: number;
  isBigEndian: boolean;
  isSigned: boolean;
  factor: number;
  offset: number;
  unit: string;
  isMultiplexed: boolean;
}

/** A big-endian signal starts at its highest bit, and goes on at the top of the next byte. */
export function bitsOf(startBit: number, count: number, isBigEndian: boolean): number[] {
  const bits = [startBit];
  for (let bit = startBit; bits.length < count; bits.push(bit)) bit += !isBigEndian ? 1 : bit % 8 === 0 ? 15 : -1;
  return isBigEndian ? bits.reverse() : bits;
}

export function rawRange({ bits, isSigned }: Signal): [lowest: number, highest: number] {
  const count = 2 ** bits.length;
  return isSigned ? [-count / 2, count / 2 - 1] : [0, count - 1];
}

export function readRaw({ bits, isSigned }: Signal, data: Uint8Array): number {
  let raw = 0;
  for (let i = bits.length - 1; i >= 0; i--) {
    const bit = (data[bits[i] >> 3] >> (bits[i] & 7)) & 1;
    raw = 2 * raw + (isSigned && i === bits.length - 1 ? -bit : bit);
  }
  return raw + 0;
}

export function writeRaw({ bits }: Signal, data: Uint8Array, raw: number): void {
  let rest = raw;
  for (const bit of bits) {
    data[bit >> 3] = (data[bit >> 3] & ~(1 << (bit & 7))) | ((rest & 1) << (bit & 7));
    rest = Math.floor(rest / 2);
  }
}

export function readValue(signal: Signal, data: Uint8Array): number {
  return readRaw(signal, data) * signal.factor + signal.offset;
}

export function toRaw(signal: Signal, value: number): number {
  return Math.round((value - signal.offset) / signal.factor);
}
