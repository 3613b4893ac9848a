// ESP-IDF's partition table, which the bootloader reads.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";

export interface Partition {
  name: string;
  type: number;
  subtype: number;
  offset: number;
  bytes: number;
}

const CODES: Partial<Record<string, number>> = { app: 0, data: 1, factory: 0 };
const [ENTRY_BYTES, TABLE_BYTES] = [32, 0xc00];

export function readPartitions(file: string): Partition[] {
  return parse(readFileSync(file), { comment: "#", trim: true }).map(([name, ...fields]) => {
    const [type, subtype, offset, bytes] = fields.map((field) => CODES[field] ?? Number(field));
    return { name, type, subtype, offset, bytes };
  });
}

function encodeEntry({ name, type, subtype, offset, bytes }: Partition): Buffer {
  const entry = Buffer.alloc(ENTRY_BYTES);
  entry.set([0xaa, 0x50, type, subtype]);
  entry.writeUInt32LE(offset, 4);
  entry.writeUInt32LE(bytes, 8);
  entry.write(name, 12, 16);
  return entry;
}

/** The entries, and then one that holds their MD5 sum. */
export function encodePartitions(partitions: readonly Partition[]): Buffer {
  const entries = Buffer.concat(partitions.map(encodeEntry));
  const table = Buffer.alloc(TABLE_BYTES, 0xff);
  table.set(entries);
  table.set([0xeb, 0xeb], entries.length);
  table.set(createHash("md5").update(entries).digest(), entries.length + 16);
  return table;
}
