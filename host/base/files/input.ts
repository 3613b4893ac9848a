import { readFileSync, statSync } from "node:fs";
import { InputError, messageOf } from "../errors.js";

/** For logs; for routes and other text; and for files of settings. */
const MAX_INPUT_BYTES = 256 << 20;
export const MAX_TEXT_BYTES = 100 << 20;
export const MAX_SETTINGS_BYTES = 8 << 20;

const CAUSES: Record<string, string> = {
  ENOENT: "no such file or folder. Check the path",
  EACCES: "permission denied",
  EISDIR: "this is a folder. Name a file",
  ENOTDIR: "part of the path is a file, not a folder",
  EEXIST: "this is a file. Name a folder",
  ENOSPC: "the disk is full",
};

/** An operating-system error as the user should see it. */
export function fileError(file: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  return new InputError(`${file}: ${CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error)}.`);
}

export function readBytes(file: string, maxBytes = MAX_INPUT_BYTES): Buffer {
  try {
    if (statSync(file).size > maxBytes) {
      throw new InputError(`${file}: larger than the limit of ${maxBytes >> 20} MB. Split it.`);
    }
    return readFileSync(file);
  } catch (error) {
    throw fileError(file, error);
  }
}

/** The UTF-16 variant of a text, from its byte-order mark or from where the zeros fall among its first letters. */
function utf16Variant(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  const [a, b, c, d] = bytes;
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0)) return "utf-16be";
  return undefined;
}

/**
 * Decodes UTF-8 or UTF-16, and otherwise Windows-1252. Only names and comments can be affected by a wrong code page.
 * Line ends become "\n".
 */
export function decodeText(bytes: Uint8Array): string {
  let text: string;
  try {
    text = new TextDecoder(utf16Variant(bytes) ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    text = new TextDecoder("windows-1252").decode(bytes);
  }
  const endOfFileMark = "\x1a";
  return (text.endsWith(endOfFileMark) ? text.slice(0, -1) : text).replace(/\r+\n?/g, "\n");
}

export function readText(file: string, maxBytes = MAX_INPUT_BYTES): string {
  return decodeText(readBytes(file, maxBytes));
}

/** A receiver's log, as bytes. One that a Windows shell has saved as UTF-16 is turned back. */
export function asLog(bytes: Buffer): Buffer {
  const variant = utf16Variant(bytes);
  const text = variant ? new TextDecoder(variant).decode(bytes) : "";
  return /\$[A-Z]{5},/.test(text) ? Buffer.from(text, "utf8") : bytes;
}

export function readLog(file: string): Buffer {
  return asLog(readBytes(file));
}
