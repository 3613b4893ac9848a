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
  /** An IEEE float of its 32 or 64 bits. */
  isFloat: boolean;
  /** It is there only while another signal has one of these raw values. */
  page?: { selector: string; lowest: number; highest: number };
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

/** Its bits as they are, lowest first, in bytes of their own. */
function packed({ bits }: Signal, data: Uint8Array): Buffer {
  const bytes = Buffer.alloc(8);
  bits.forEach((bit, i) => (bytes[i >> 3] |= ((data[bit >> 3] >> (bit & 7)) & 1) << (i & 7)));
  return bytes;
}

export function readValue(signal: Signal, data: Uint8Array): number {
  if (!signal.isFloat) return readRaw(signal, data) * signal.factor + signal.offset;
  const bytes = packed(signal, data);
  return (signal.bits.length === 32 ? bytes.readFloatLE() : bytes.readDoubleLE()) * signal.factor + signal.offset;
}

/** The raw value of a signal of up to 32 bits, or of any integer. A float's is its bits. */
export function toRaw(signal: Signal, value: number): number {
  const steps = (value - signal.offset) / signal.factor;
  if (!signal.isFloat) return Math.round(steps);
  const { buffer } = Float32Array.of(steps);
  return signal.isSigned ? new Int32Array(buffer)[0] : new Uint32Array(buffer)[0];
}

export function writeValue(signal: Signal, data: Uint8Array, value: number): void {
  if (!signal.isFloat || signal.bits.length === 32) return writeRaw(signal, data, toRaw(signal, value));
  const halves = new Uint32Array(Float64Array.of((value - signal.offset) / signal.factor).buffer);
  halves.forEach((half, i) => writeRaw({ ...signal, bits: signal.bits.slice(32 * i, 32 * i + 32) }, data, half));
}
