// The module's memory by part. A variant of it reports each allocation, and the call stack says whose that is.
import { Ecu } from "../../host/ecu/ecu.js";
import { printTable } from "./table.js";
import { compileVariant } from "./variant.js";

const PAGE_BYTES = 65536;
const ALLOCATE = /export function allocate\(bytes: usize\): usize \{/;

/** The folder of the innermost constructor that is not a container's. The workspace and the solver count as parts. */
function partIn(stack: string): string {
  const files = [...stack.matchAll(/assembly\/([\w/-]+)\/\w+#constructor/g)].map(([, file]) => file);
  const file = files.find((name) => /^(?!base\/)|workspace$|^base\/qp/.test(name)) ?? "firmware";
  return file.endsWith("workspace")
    ? "the planners' workspace"
    : file.includes("/")
      ? file.replace(/\/[^/]+$/, "")
      : "wiring";
}

export async function benchMemory(): Promise<void> {
  const module = await compileVariant(
    "assembly/ecu.ts",
    (_, text) =>
      text.replace(ALLOCATE, '@external("bench", "note") declare function note(bytes: usize): void;\n$& note(bytes);'),
    ["--debug", "--optimizeLevel", "0", "--shrinkLevel", "0"],
  );
  const parts = new Map<string, number>();
  const note = (bytes: number): void => {
    const part = partIn(new Error().stack ?? "");
    parts.set(part, (parts.get(part) ?? 0) + 8 * Math.ceil(bytes / 8));
  };
  Error.stackTraceLimit = 50;
  const { exports } = new WebAssembly.Instance(module, { bench: { note }, board: { readImage: () => undefined } });
  (exports.start as (imageBytes: number) => number)(0);

  const { freeBytes } = new Ecu(new Uint8Array());
  const rest = PAGE_BYTES - freeBytes - [...parts.values()].reduce((sum, bytes) => sum + bytes);
  printTable(
    "The module's memory",
    "What `start` lays out in the 64 KiB page, by the folder of `assembly/` that asks for it.",
    ["Part", "Bytes"],
    [
      ...[...parts].sort((a, b) => b[1] - a[1]),
      ["constants, the mailbox and the unused ends", rest],
      ["free", freeBytes],
    ],
  );
}
