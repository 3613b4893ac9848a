import { Option, type Command } from "commander";
import { ExitCode } from "../errors.js";
import { checkWritable, writeOutputs, type Outputs } from "../files/output.js";
import type { Footprint } from "../image/settings.js";
import { minOf, rounded } from "../numbers.js";
import { clearancesOf } from "../path/clearance.js";
import { pathCsv } from "../path/csv.js";
import { figuresOf } from "../path/figures.js";
import { prepare, type Prepared } from "../path/prepare.js";
import { planReport, planTiles } from "../report/plan.js";
import { renderReport } from "../report/render.js";
import { addRouteOptions, example, inputsOf, loadSetup, type RouteOptions } from "./options.js";
import { printJson, printTiles } from "./terminal.js";

interface Options extends RouteOptions {
  out: string;
  method: string;
  footprint: Footprint;
  json?: boolean;
  report?: string;
}

export function warnOfTightMargin({ route, vehicle, path }: Prepared): void {
  const leastM = minOf(path, (point) => point.marginM);
  const tightest = path.find((point) => point.marginM === leastM);
  if (!tightest || leastM > vehicle.margin_m - 1e-4) return;
  console.error(
    `Warning: ${route.name}: the corner ${tightest.s.toFixed(0)} m along the path leaves a margin of ${leastM.toFixed(2)} m, not ${vehicle.margin_m} m, and is taken slowly. tight_margin_m in the vehicle file limits this.`,
  );
}

function plan(file: string, options: Options): void {
  const { out, report, method, footprint } = options;
  const { route, vehicle } = loadSetup(file, options);
  checkWritable(report === undefined ? [out] : [out, report], inputsOf(file, options));
  const prepared = prepare(route, vehicle, footprint);
  const { path, blockage } = prepared;
  const clearancesM = clearancesOf(prepared, footprint);
  const outputs: Outputs = new Map();
  if (!blockage) outputs.set(out, pathCsv(path, route));
  if (report !== undefined) outputs.set(report, renderReport(planReport(prepared, clearancesM)));
  writeOutputs(outputs);

  if (blockage) {
    console.error(blockage.message);
    if (options.json) printJson({ route: file, method, footprint, outcome: "blocked", blockage });
    process.exitCode = ExitCode.Failed;
    return;
  }
  warnOfTightMargin(prepared);
  const minClearanceM = rounded(minOf(clearancesM, Number), 3);
  if (options.json)
    return printJson({ route: file, method, footprint, outcome: "planned", ...figuresOf(path), minClearanceM });
  console.log(`Wrote ${out}.`);
  printTiles([
    ...planTiles(prepared),
    { label: "Least room to the edge", value: `${(100 * minClearanceM).toFixed(1)} cm` },
  ]);
}

export function addPlan(program: Command): void {
  const command = program
    .command("plan")
    .description("plan the smoothest path inside a route's lane, with the ECU's planner")
    .argument("<route>", "CSV, GPX, GeoJSON or KML")
    .requiredOption("--out <csv>", "the path to write")
    .addOption(new Option("--method <method>", "how to plan").choices(["corridor"]).default("corridor"))
    .addOption(
      new Option("--footprint <footprint>", "what must stay in the lane").choices(["body", "point"]).default("body"),
    )
    .option("--json", "print the summary as JSON")
    .option("--report <file>", "write the map and plots")
    .action(plan);
  example(
    addRouteOptions(command),
    "plan examples/routes/proving-ground.csv --closed --out path.csv --report plan.html",
  );
}
