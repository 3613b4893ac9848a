import { Worker } from "node:worker_threads";
import { InputError } from "../../base/errors.js";
import { packageFile } from "../../base/package-files.js";
import type { Jobs } from "./worker.js";

/** Runs a job in a thread of its own. The result is undefined if it is called off. */
export function runJob<Name extends keyof Jobs>(
  name: Name,
  request: Parameters<Jobs[Name]>[0],
  signal: AbortSignal,
): Promise<ReturnType<Jobs[Name]> | undefined> {
  const worker = new Worker(packageFile("dist/host/console/work/worker.js"), { workerData: { name, request } });
  const stop = (): void => void worker.terminate();
  signal.addEventListener("abort", stop);
  return new Promise((resolve, reject) => {
    worker.on("message", ({ result, refusal }: { result?: ReturnType<Jobs[Name]>; refusal?: string }) => {
      if (signal.aborted) resolve(undefined);
      else if (refusal === undefined) resolve(result);
      else reject(new InputError(refusal));
    });
    worker.on("error", reject);
    worker.on("exit", () => {
      signal.removeEventListener("abort", stop);
      resolve(undefined);
    });
  });
}
