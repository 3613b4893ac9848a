import {
  accessSync,
  closeSync,
  constants,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, resolve } from "node:path";
import { InputError } from "../errors.js";
import { fileError } from "./input.js";

/** A long file comes in blocks, which are written as they come. */
type Content = string | Uint8Array | Iterable<Uint8Array>;

export type Outputs = Map<string, Content>;

function kindOf(path: string): "absent" | "folder" | "file" | "device" {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) return "absent";
  return stats.isDirectory() ? "folder" : stats.isFile() ? "file" : "device";
}

function canonical(path: string): string {
  return kindOf(path) === "file" ? realpathSync(path) : resolve(path);
}

/** Fails before any long work if the files could not be written, or would overwrite an input or each other. */
export function checkWritable(files: readonly string[], inputs: readonly string[]): void {
  const taken = new Set(inputs.map(canonical));
  for (const file of files) {
    try {
      if (kindOf(file) === "folder") throw new InputError(`${file}: this is a folder. Name a file.`);
      if (taken.has(canonical(file))) {
        throw new InputError(`${file}: this command already reads or writes that file. Choose another name.`);
      }
      taken.add(canonical(file));
      let existing = resolve(file);
      while (kindOf(existing) === "absent") existing = dirname(existing);
      accessSync(existing, constants.W_OK);
    } catch (error) {
      throw fileError(file, error);
    }
  }
}

function write(file: string, content: Content): void {
  const descriptor = openSync(file, "w");
  try {
    for (const block of typeof content === "string" || content instanceof Uint8Array ? [content] : content)
      writeFileSync(descriptor, block);
  } finally {
    closeSync(descriptor);
  }
}

/** Writes all the files beside their places, and only then moves them in, so that none is ever half written. */
export function writeOutputs(outputs: Outputs): void {
  const drafts = new Map<string, string>();
  let current = "";
  try {
    for (const [file, content] of outputs) {
      current = file;
      if (kindOf(file) === "device") {
        write(file, content);
        continue;
      }
      const target = canonical(file);
      mkdirSync(dirname(target), { recursive: true });
      const draft = `${target}.${process.pid}.part`;
      drafts.set(draft, target);
      write(draft, content);
    }
    for (const [draft, target] of drafts) renameSync(draft, (current = target));
  } catch (error) {
    for (const draft of drafts.keys()) rmSync(draft, { force: true });
    throw fileError(current, error);
  }
}
