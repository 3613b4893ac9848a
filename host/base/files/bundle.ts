// Files that belong together: a folder, or a zip archive.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { type UnzipFileInfo, unzipSync } from "fflate";
import { InputError, messageOf } from "../errors.js";
import { fileError, MAX_TEXT_BYTES, readBytes } from "./input.js";

const MAX_FILES = 20000;

export interface Bundle {
  /** With "/" between folders. */
  names: string[];
  /** All that is read from one bundle counts against the limit on a text file. */
  read(name: string): Buffer;
  /** What to call one of its files in a message. */
  label(name: string): string;
}

export function isZip(bytes: Buffer): boolean {
  return bytes.toString("latin1", 0, 4) === "PK\x03\x04";
}

function isHidden(name: string): boolean {
  return /(^|\/)(__MACOSX|\.[^/.][^/]*)(\/|$)/.test(name);
}

function checkFileCount(file: string, count: number): void {
  if (count > MAX_FILES) throw new InputError(`${file}: it holds over ${MAX_FILES} files. Name the one that you mean.`);
}

function allowance(file: string): (bytes: number) => void {
  let leftBytes = MAX_TEXT_BYTES;
  return (bytes) => {
    leftBytes -= bytes;
    if (leftBytes < 0)
      throw new InputError(`${file}: what it holds is larger than the limit of ${MAX_TEXT_BYTES >> 20} MB. Split it.`);
  };
}

/** A folder's files, and those of the folders in it down to a depth. */
export function folderBundle(folder: string, depth: number): Bundle {
  const names: string[] = [];
  const list = (within: string, levels: number): void => {
    for (const entry of readdirSync(join(folder, within), { withFileTypes: true })) {
      if (isHidden(entry.name)) continue;
      if (!entry.isDirectory()) checkFileCount(folder, names.push(within + entry.name));
      else if (levels > 0) list(`${within}${entry.name}/`, levels - 1);
    }
  };
  try {
    list("", depth);
  } catch (error) {
    throw fileError(folder, error);
  }
  const spend = allowance(folder);
  const read = (name: string): Buffer => {
    const bytes = readBytes(join(folder, name), MAX_TEXT_BYTES);
    spend(bytes.length);
    return bytes;
  };
  return { names: names.sort(), read, label: (name) => join(folder, name) };
}

/** Only what is read is unpacked, and never to more than the size that the archive declares for it. */
export function zipBundle(file: string, bytes: Buffer): Bundle {
  const unzip = (filter: (entry: UnzipFileInfo) => boolean): Record<string, Uint8Array> => {
    try {
      return unzipSync(bytes, { filter });
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw new InputError(`${file}: a damaged zip archive (${messageOf(error)}). Export it again.`);
    }
  };
  const nameOf = (entry: UnzipFileInfo): string => entry.name.replaceAll("\\", "/");
  const names: string[] = [];
  unzip((entry) => {
    checkFileCount(file, names.push(nameOf(entry)));
    return false;
  });
  const spend = allowance(file);
  const read = (name: string): Buffer => {
    const [content] = Object.values(
      unzip((entry) => {
        if (nameOf(entry) === name) spend(Math.max(entry.originalSize, entry.size));
        return nameOf(entry) === name;
      }),
    );
    return Buffer.from(content.buffer, content.byteOffset, content.length);
  };
  return { names: names.filter((name) => !isHidden(name)), read, label: (name) => `${file}, ${name}` };
}

/** The file with a name, in any case, in the same folder as another. */
export function siblingOf({ names }: Bundle, name: string, sibling: string): string | undefined {
  const wanted = (name.slice(0, name.lastIndexOf("/") + 1) + sibling).toLowerCase();
  return names.find((other) => other.toLowerCase() === wanted);
}
