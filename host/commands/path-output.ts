// What the commands that plan a path do with it.
import { type Command, Option } from "commander";
import { ExitCode } from "../base/errors.js";
import { checkWritable, type Outputs, writeOutputs } from "../base/files/output.js";
import { minOf, rounded } from "../base/numbers.js";
import { checkExport, pathFile, type Site } from "../formats/path/export.js";
import { figuresOf } from "../formats/path/figures.js";
import type { PlanRequest, PlanResult } from "../planning/methods/result.js";
import { judged, roomAlong } from "../planning/methods/room.js";
import { planReport, planTiles } from "../report/plan.js";
import { renderReport } from "../report/render.js";
import { printJson, printTiles, warn } from "./terminal.js";

export interface PathOptions {
  out: string;
  export?: string[];
  json?: boolean;
  report?: string;
}

export function exportOption(): Option {
  const help = "also write the path as .geojson or .gpx, to check on a map. May be repeated";
  return new Option("--export <file>", help).argParser((file, files: string[] = []) => [...files, file]);
}

export function addPathOptions(command: Command): Command {
  return command
    .requiredOption("--out <csv>", "the path to write")
    .addOption(exportOption())
    .option("--json", "print the summary as JSON")
    .option("--report <file>", "write the map and plots");
}

export function pathFilesOf(options: PathOptions): string[] {
  return [options.out, ...(options.export ?? [])];
}

export function checkPathOutputs(options: PathOptions, route: Site, inputs: readonly string[]): void {
  for (const file of pathFilesOf(options)) checkExport(file, route);
  checkWritable(pathFilesOf(options).concat(options.report ?? []), inputs);
}

/** `verdict` is for when it has not failed, and `heading` begins the summary. */
export function deliverPath(
  request: PlanRequest,
  planned: PlanResult,
  verdict: string,
  heading: object,
  options: PathOptions,
): void {
  const { out, report, json } = options;
  const roomsM = roomAlong(request, planned);
  const result = judged(request, planned, roomsM);
  const { path, failure, figures } = result;
  const outputs: Outputs = new Map();
  for (const file of failure ? [] : pathFilesOf(options)) outputs.set(file, pathFile(file, path, request.route));
  if (report !== undefined) outputs.set(report, renderReport(planReport(request, result, roomsM, verdict)));
  writeOutputs(outputs);

  if (failure) {
    console.error(failure.message);
    if (json) printJson({ ...heading, outcome: "blocked", message: failure.message, ...figures });
    process.exitCode = ExitCode.Failed;
    return;
  }
  result.warnings.forEach(warn);
  const leastM = minOf(roomsM, Number);
  const minClearanceM = leastM < Infinity ? rounded(leastM, 3) : undefined;
  if (json)
    return printJson({
      ...heading,
      outcome: "planned",
      message: verdict,
      ...figuresOf(path),
      minClearanceM,
      ...figures,
    });
  console.log(`Wrote ${out}. ${verdict}`);
  printTiles(planTiles(result, roomsM));
}
