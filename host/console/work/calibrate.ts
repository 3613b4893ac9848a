// What `calibrate` does with a recording. The new vehicle file and the report are written beside it.
import { basename, join } from "node:path";
import { readText } from "../../base/files/input.js";
import { type Outputs, writeOutputs } from "../../base/files/output.js";
import { calibrateLog } from "../../calibration/calibrate.js";
import { calibratedText } from "../../calibration/file.js";
import { readDriveLog } from "../../calibration/logs.js";
import { readVehicle } from "../../formats/vehicle/read.js";
import { calibrationReport, calibrationVerdict } from "../../report/calibration.js";
import { renderReport } from "../../report/render.js";
import type { Calibrated } from "../messages.js";

export interface CalibrationRequest {
  folder: string;
  vehicleFile: string;
}

export interface CalibrationResult {
  calibrated: Calibrated;
  report: string;
  /** Unless the model did not fit. The text names other files as the old one did, and so can take its place. */
  vehicle?: { file: string; text: string };
}

export function calibrate({ folder, vehicleFile }: CalibrationRequest): CalibrationResult {
  const [vehicle, oldText, file] = [readVehicle(vehicleFile), readText(vehicleFile), join(folder, "calibrated.yaml")];
  const calibration = calibrateLog(readDriveLog(folder, vehicle), vehicle);
  const { findings, failure, warnings } = calibration;
  const isGood = failure === undefined;
  const report = renderReport(calibrationReport(basename(folder), calibration));
  const outputs: Outputs = new Map([[join(folder, "calibration.html"), report]]);
  writeOutputs(isGood ? outputs.set(file, calibratedText(oldText, findings, vehicleFile, file)) : outputs);
  return {
    calibrated: {
      verdict: failure === undefined ? calibrationVerdict(calibration) : `${failure} Nothing was changed.`,
      isGood,
      rows: findings
        .filter(({ verdict }) => verdict === "changed")
        .map((found) => [found.key, String(found.old), String(found.new)]),
      notes: [
        ...warnings,
        ...findings.flatMap(({ key, advice }) => (isGood && advice ? `${key} is not shown. ${advice}` : [])),
      ],
    },
    report,
    vehicle: isGood ? { file, text: calibratedText(oldText, findings) } : undefined,
  };
}
