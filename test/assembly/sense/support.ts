import { Bytes } from "../../../assembly/base/memory/bytes";
import { Sentence } from "../../../assembly/boundary/nmea";
import { Parser } from "../../../assembly/sense/nmea/parser";

/** Gives the parser a sentence, with its checksum. */
export function parse(parser: Parser, body: string): Sentence {
  let checksum = 0;
  for (let i = 0; i < body.length; i++) checksum ^= body.charCodeAt(i);
  const text = "$" + body + "*" + checksum.toString(16).padStart(2, "0");
  let last = Sentence.None;
  for (let i = 0; i < text.length; i++) last = parser.push(text.charCodeAt(i));
  return last;
}

export function bytesOf(hex: string): Bytes {
  const bytes = new Bytes(hex.length / 2);
  for (let i = 0; i < hex.length / 2; i++) bytes[i] = I32.parseInt(hex.slice(2 * i, 2 * i + 2), 16);
  return bytes;
}
