// The checksums as the simulated devices compute them. The firmware has its own.
import { Checksum } from "../../../assembly/boundary/actuator.js";
import { type CanFrame, ID_BITS } from "./frame.js";

function crcTable(polynomial: number): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, byte) => {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 0x80 ? (crc << 1) ^ polynomial : crc << 1;
    return crc;
  });
}

const tables = new Map<number, Uint8Array>();

function tableFor(polynomial: number): Uint8Array {
  const table = tables.get(polynomial) ?? crcTable(polynomial);
  tables.set(polynomial, table);
  return table;
}

const J1850 = tableFor(0x1d);
const H2F = tableFor(0x2f);

function crc8(table: Uint8Array, start: number, bytes: readonly number[]): number {
  return bytes.reduce((crc, byte) => table[crc ^ byte], start);
}

function sum(bytes: readonly number[]): number {
  return bytes.reduce((total, byte) => total + byte, 0);
}

function nibbleSum(bytes: readonly number[]): number {
  return sum(bytes.map((byte) => (byte >> 4) + (byte & 15)));
}

/** For a frame in which the checksum's own bits, in `ownByte`, are zero. */
export function checksumOf(kind: Checksum, { id, data }: CanFrame, ownByte: number, parameter: number): number {
  const bytes: number[] = [];
  const isCrc = kind >= Checksum.Crc8J1850;
  for (let i = 0; i < data.length; i++) if (!isCrc || i !== ownByte) bytes.push(data[i]);
  const idBytes = (): number[] => [0, 8, 16, 24].map((shift) => ((id & ID_BITS) >> shift) & 0xff);
  switch (kind) {
    case Checksum.Sum:
      return sum(bytes);
    case Checksum.SumWithId:
      return sum(bytes) + sum(idBytes());
    case Checksum.SumWithIdAndLength:
      return sum(bytes) + sum(idBytes()) + data.length;
    case Checksum.Xor:
      return bytes.reduce((parity, byte) => parity ^ byte, 0);
    case Checksum.NibbleSum:
      return parameter - nibbleSum(bytes);
    case Checksum.NibbleSumWithId:
      return parameter - nibbleSum(bytes) - nibbleSum(idBytes());
    case Checksum.Crc8J1850:
      return crc8(J1850, 0xff, bytes) ^ 0xff;
    case Checksum.AutosarP1:
      return crc8(J1850, J1850[J1850[parameter & 0xff] ^ (parameter >> 8)], bytes);
    case Checksum.AutosarP2:
      return crc8(H2F, 0xff, [...bytes, parameter]) ^ 0xff;
    case Checksum.Crc8:
      return crc8(tableFor(parameter & 0xff), (parameter >> 8) & 0xff, bytes) ^ (parameter >> 16);
  }
}
