// What the commands that plan a path do with it.
import type { Command } from "commander";
import { ExitCode } from "../errors.js";
import { checkWritable, writeOutputs, type Outputs } from "../files/output.js";
import { minOf, rounded } from "../numbers.js";
import { pathCsv } from "../path/csv.js";
import { figuresOf } from "../path/figures.js";
import type { PlanRequest, PlanResult } from "../plan/result.js";
import { roomAlong } from "../plan/room.js";
import { planReport, planTiles } from "../report/plan.js";
import { renderReport } from "../report/render.js";
import { printJson, printTiles, warn } from "./terminal.js";

export interface PathOptions {
  out: string;
  json?: boolean;
  report?: string;
}

export function addPathOptions(command: Command): Command {
  return command
    .requiredOption("--out <csv>", "the path to write")
    .option("--json", "print the summary as JSON")
    .option("--report <file>", "write the map and plots");
}

export function checkPathOutputs({ out, report }: PathOptions, inputs: readonly string[]): void {
  checkWritable(report === undefined ? [out] : [out, report], inputs);
}

/** `verdict` is for when it has not failed, and `heading` begins the summary. */
export function deliverPath(
  request: PlanRequest,
  result: PlanResult,
  verdict: string,
  heading: object,
  { out, report, json }: PathOptions,
): void {
  const { path, failure, figures } = result;
  const roomsM = roomAlong(request, result);
  const outputs: Outputs = new Map();
  if (!failure) outputs.set(out, pathCsv(path, request.route));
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
