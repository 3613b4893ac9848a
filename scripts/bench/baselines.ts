import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import asc from "assemblyscript/asc";
import type { EcuCalls } from "../../host/firmware/ecu.js";
import { packageFile } from "../../host/package-files.js";

export interface BaselineCalls extends EcuCalls {
  usePurePursuit(lookAheadM: number): void;
  useStanley(gainPerS: number, yawDampingS: number, isForRear: boolean): void;
}

/** The ECU module with assembly/baselines/tracker.ts in place of its own tracker. */
export async function buildBaselines(): Promise<WebAssembly.Module> {
  const replaced = packageFile("assembly", "tracker", "tracker.ts");
  let binary: Uint8Array = new Uint8Array();
  const { error } = await asc.main(
    ["assembly/baselines/ecu.ts", "--target", "ecu", "--baseDir", packageFile(), "--outFile", "baselines.wasm"],
    {
      stderr: process.stderr,
      readFile: async (name, folder) =>
        resolve(folder, name) === replaced
          ? 'export { Tracker } from "../baselines/tracker";'
          : readFile(resolve(folder, name), "utf8").catch(() => null),
      writeFile: (_, contents) => void (typeof contents !== "string" && (binary = contents)),
    },
  );
  if (error) throw error;
  return new WebAssembly.Module(new Uint8Array(binary));
}
