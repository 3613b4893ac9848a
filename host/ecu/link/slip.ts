// SLIP framing (RFC 1055), with a CRC-32 after each message.
import { crc32 } from "node:zlib";
import { Link } from "../../../assembly/boundary/link.js";

const END = 0xc0;
const ESCAPE = 0xdb;
const ESCAPED_END = 0xdc;
const ESCAPED_ESCAPE = 0xdd;

export function word(value: number): Buffer {
  const bytes = Buffer.allocUnsafe(4);
  bytes.writeUInt32LE(value >>> 0);
  return bytes;
}

export function frameMessage(message: Buffer): Buffer {
  const framed = [END];
  for (const byte of Buffer.concat([message, word(crc32(message))])) {
    if (byte === END || byte === ESCAPE) framed.push(ESCAPE, byte === END ? ESCAPED_END : ESCAPED_ESCAPE);
    else framed.push(byte);
  }
  framed.push(END);
  return Buffer.from(framed);
}

/** Finds whole messages in a stream, and passes over noise and damaged ones. */
export class Unframer {
  private bytes: number[] = [];
  private isEscaped = false;

  push(chunk: Buffer): Buffer[] {
    const messages: Buffer[] = [];
    for (const byte of chunk) {
      if (byte === END) {
        const message = Buffer.from(this.bytes.slice(0, -4));
        if (message.length > 0 && word(crc32(message)).equals(Buffer.from(this.bytes.slice(-4))))
          messages.push(message);
        this.bytes = [];
      } else if (byte !== ESCAPE && this.bytes.length <= Link.MaxBytes) {
        this.bytes.push(!this.isEscaped ? byte : byte === ESCAPED_END ? END : ESCAPE);
      }
      this.isEscaped = byte === ESCAPE;
    }
    return messages;
  }
}
