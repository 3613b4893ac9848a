// The thread that does one long job, so that the link and the page are served meanwhile.
import { parentPort, workerData } from "node:worker_threads";
import { InputError } from "../../base/errors.js";
import { calibrate } from "./calibrate.js";
import { plan } from "./plan.js";

const JOBS = { plan, calibrate };

export type Jobs = typeof JOBS;

const { name, request } = workerData as { name: keyof Jobs; request: never };
try {
  parentPort?.postMessage({ result: JOBS[name](request) });
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  parentPort?.postMessage({ refusal: error.message });
}
