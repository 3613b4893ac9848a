import { join } from "node:path";
import { BufferBuilder } from "../base/files/buffer-builder.js";
import type { Outputs } from "../base/files/output.js";
import { fixed, wrapAngle } from "../base/numbers.js";
import type { Sample } from "../bench/drive.js";
import type { BenchResult } from "../bench/run.js";
import { LOG_FILES, logOutputs } from "../ecu/recording/outputs.js";
import { pathCsv } from "../formats/path/csv.js";
import { driveReport } from "./drive.js";
import { renderReport } from "./render.js";

export const REPORT_FILE = "report.html";
/** Twenty minutes. A longer drive's report is drawn from a selection, so that memory does not grow with its length. */
export const REPORTED_SAMPLES = 60000;
export const DRIVE_FILES = ["path.csv", "trace.csv", "summary.json", REPORT_FILE, ...LOG_FILES];

function traceCsv(samples: Iterable<Sample>): BufferBuilder {
  const csv = new BufferBuilder();
  csv.add("t_s,x_m,y_m,heading_rad,speed_mps,steer_rad,command_rad,engaged\n");
  for (const { timeS, x, y, heading, speedMps, steerRad, commandRad, isEngaged } of samples) {
    const angles = `${fixed(wrapAngle(heading), 6)},${fixed(speedMps, 3)},${fixed(steerRad, 5)},${fixed(commandRad, 5)}`;
    csv.add(`${fixed(timeS, 2)},${fixed(x, 4)},${fixed(y, 4)},${angles},${Number(isEngaged)}\n`);
  }
  return csv;
}

/** All the files of a drive. */
export function driveOutputs(folder: string, result: BenchResult, image: Uint8Array): Outputs {
  const { drive, path, summary } = result;
  return logOutputs(folder, drive.log, image, result.moduleCrc)
    .set(join(folder, "path.csv"), pathCsv(path, drive.setup.route))
    .set(join(folder, "trace.csv"), traceCsv(drive.trace))
    .set(join(folder, "summary.json"), `${JSON.stringify(summary, null, 2)}\n`)
    .set(join(folder, REPORT_FILE), renderReport(driveReport(result)));
}
