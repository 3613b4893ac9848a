import type { Command } from "commander";
import { markdownTable } from "markdown-table";
import { ExitCode } from "../base/errors.js";
import { readText } from "../base/files/input.js";
import { checkWritable, type Outputs, writeOutputs } from "../base/files/output.js";
import { calibrateLog } from "../calibration/calibrate.js";
import { calibratedText } from "../calibration/file.js";
import type { Finding } from "../calibration/findings.js";
import { logFilesIn, type LogOptions, readDriveLog } from "../calibration/logs.js";
import { readVehicle, vehicleFileOf } from "../formats/vehicle/read.js";
import { calibrationReport, calibrationVerdict } from "../report/calibration.js";
import { renderReport } from "../report/render.js";
import { example, numberFrom } from "./options.js";
import { printJson, warn } from "./terminal.js";

interface Options extends LogOptions {
  vehicle: string;
  out: string;
  report?: string;
  json?: boolean;
}

function tableOf(findings: readonly Finding[]): string {
  const rows = findings.map(({ key, verdict, old, new: value, estimate, twoSigma }) => [
    key,
    String(old),
    String(value),
    verdict === "not shown" ? "not shown" : `${estimate} ± ${twoSigma}`,
  ]);
  return markdownTable([["Key", "Old", "New", "Measured, with two sigma"], ...rows]);
}

function calibrate(folder: string, options: Options): void {
  const { out, report } = options;
  const [vehicle, file] = [readVehicle(options.vehicle), vehicleFileOf(options.vehicle)];
  checkWritable(report === undefined ? [out] : [out, report], [file, ...logFilesIn(folder, options)]);
  const calibration = calibrateLog(readDriveLog(folder, vehicle, options), vehicle);
  const { findings, failure, warnings, usedS, errorM } = calibration;
  const outputs: Outputs = new Map();
  if (failure === undefined) outputs.set(out, calibratedText(readText(file), findings, file, out));
  if (report !== undefined) outputs.set(report, renderReport(calibrationReport(folder, calibration)));
  writeOutputs(outputs);

  for (const warning of warnings) warn(`${folder}: ${warning}`);
  const message = calibrationVerdict(calibration);
  if (options.json)
    printJson({ drive: folder, outcome: failure ? "poor-fit" : "calibrated", message, usedS, errorM, findings });
  if (failure !== undefined) {
    console.error(`${folder}: ${failure} Nothing was changed.`);
    process.exitCode = ExitCode.Failed;
  } else if (!options.json) {
    const advice = findings.flatMap(({ key, advice }) => (advice ? `${key} is not shown. ${advice}` : []));
    console.log([message, "", tableOf(findings), "", ...advice, `Wrote ${out}.`].join("\n"));
  }
}

export function addCalibrate(program: Command): void {
  const command = program
    .command("calibrate")
    .description(
      "estimate the steering, the tyres and the sensors from a logged drive, and write them into a vehicle file",
    )
    .argument("<dir>", "written by monitor --record; or holding a capture")
    .requiredOption("--vehicle <name|file>", "the vehicle file so far, or a preset")
    .requiredOption("--out <yaml>", "the new vehicle file")
    .option("--report <file>", "plot the measurements against the model, before and after")
    .option("--json", "print the findings as JSON")
    .optionsGroup("Field capture options:")
    .option("--nmea <name>", "the receiver's log in the folder (default: gps.nmea)")
    .option("--can <name>", "the candump log in the folder (default: can.log)")
    .option("--can-interface <name>", "take only the frames of this interface")
    .option("--clock-offset <s>", "how far the candump log's clock is ahead of UTC", numberFrom(-86400, 86400))
    .action(calibrate);
  example(command, "calibrate out --vehicle car --out out/calibrated.yaml --report out/calibration.html");
}
