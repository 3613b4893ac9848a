import { crc32 } from "node:zlib";
import { Info, Link, Request, Slot } from "../../../assembly/boundary/link.js";
import { type Placement, USUAL_PLACES } from "../../formats/can/placement.js";
import { busSectionAt, unpackPlacement } from "../image/bus.js";
import type { Connection } from "./connection.js";
import { word } from "./slip.js";

async function send(
  connection: Connection,
  image: Uint8Array,
  ending: Request,
  onProgress?: (bytes: number) => void,
): Promise<void> {
  const padded = Buffer.concat([image], 4 * Math.ceil(image.length / 4));
  await connection.request(Request.BeginUpload, [word(padded.length)]);
  for (let at = 0; at < padded.length; at += Link.ChunkBytes) {
    await connection.request(Request.UploadChunk, [word(at), padded.subarray(at, at + Link.ChunkBytes)]);
    onProgress?.(at + Link.ChunkBytes);
  }
  await connection.request(ending, [word(crc32(padded))]);
}

/** Sends an image. The board goes on using its old one unless all of this succeeds. */
export function upload(connection: Connection, image: Uint8Array, onProgress?: (bytes: number) => void): Promise<void> {
  return send(connection, image, Request.EndUpload, onProgress);
}

/** Sends an image that the board runs, off its bus, only for as long as the host keeps it in `Mode.Trial`. */
export function uploadForTrial(connection: Connection, image: Uint8Array): Promise<void> {
  return send(connection, image, Request.TryUpload);
}

export async function download(connection: Connection, onProgress?: (share: number) => void): Promise<Buffer> {
  const bytes = (await connection.info())(Info.ImageBytes);
  const chunks: Buffer[] = [];
  for (let at = 0; at < bytes; at += Link.ChunkBytes) {
    chunks.push(await connection.request(Request.ReadImage, [word(at)]));
    onProgress?.(at / bytes);
  }
  return Buffer.concat(chunks);
}

/** Where the board's image puts the ECU's reports. The header and the places each fit one chunk. */
export async function downloadPlacement(connection: Connection): Promise<Placement> {
  const info = await connection.info();
  const bytes = info(Info.IsImageSetAside) ? 0 : info(Info.ImageBytes);
  const chunkAt = (at: number): Promise<Buffer> => connection.request(Request.ReadImage, [word(at)]);
  const at = bytes === 0 ? undefined : busSectionAt(await chunkAt(0));
  return at === undefined || at >= bytes ? USUAL_PLACES : unpackPlacement(await chunkAt(at));
}

/** An image as it lies in a flash slot after a board's first upload. */
export function asSlot(image: Uint8Array): Buffer {
  const header = Buffer.alloc(Slot.HeaderBytes);
  const sequence = 1;
  header.writeInt32LE(sequence, Slot.Sequence);
  header.writeInt32LE(image.length, Slot.Length);
  header.writeInt32LE(crc32(image) ^ sequence, Slot.Crc);
  header.writeInt32LE(Slot.MagicValue, Slot.Magic);
  return Buffer.concat([header, image]);
}
