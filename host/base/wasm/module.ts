import { readFileSync } from "node:fs";
import { instantiateSync } from "@assemblyscript/loader";
import { Mailbox } from "../../../assembly/boundary/calls.js";
import { packageFile } from "../package-files.js";

export type ModuleName = "ecu" | "workshop";

/** What both modules export. assembly/boundary/calls.ts describes the calls. */
export interface QpCalls {
  qpStart(variables: number, rowBytes: number): number;
  qpLoad(count: number): number;
  qpSolve(): number;
  qpResult(first: number): number;
}

export interface Instance<Calls> {
  calls: Calls;
  mailbox: Buffer;
  memory: WebAssembly.Memory;
}

export function moduleFile(name: ModuleName): string {
  return packageFile("build", "wasm", `${name}.wasm`);
}

const compiled = new Map<ModuleName, WebAssembly.Module>();

function compile(name: ModuleName): WebAssembly.Module {
  const module = compiled.get(name) ?? new WebAssembly.Module(readFileSync(moduleFile(name)));
  compiled.set(name, module);
  return module;
}

/** A fresh instance of a module, with `image` as its flash. */
export function instantiate<Calls>(
  which: ModuleName | WebAssembly.Module,
  image: Uint8Array = new Uint8Array(),
): Instance<Calls> {
  const module = typeof which === "string" ? compile(which as ModuleName) : which;
  const readImage = (offset: number, address: number, bytes: number): void => {
    new Uint8Array(memory.buffer).set(image.subarray(offset, offset + bytes), address);
  };
  const { exports } = instantiateSync(module, { board: { readImage } }).instance;
  const memory = exports.memory as WebAssembly.Memory;
  const mailbox = Buffer.from(memory.buffer, (exports.mailbox as () => number)(), Mailbox.Bytes);
  return { calls: exports as Calls, mailbox, memory };
}
