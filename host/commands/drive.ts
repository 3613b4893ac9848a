import { join, resolve } from "node:path";
import { setFlagsFromString } from "node:v8";
import { type Command, Option } from "commander";
import { ExitCode } from "../base/errors.js";
import { checkWritable, writeOutputs } from "../base/files/output.js";
import { conditionsPresets, readConditions } from "../bench/conditions-file.js";
import type { PassOptions } from "../bench/passes.js";
import { runBench } from "../bench/run.js";
import { type Fault, FAULT_KINDS, parseFault } from "../bench/world/faults.js";
import { type MotoristKind, MOTORISTS } from "../bench/world/motorist.js";
import type { TargetName } from "../ecu/targets/open.js";
import { placeMessages } from "../formats/bus/placement.js";
import { checkExport, pathFile } from "../formats/path/export.js";
import { ROUTE_FORMATS } from "../formats/route/source.js";
import { tightMarginWarnings } from "../planning/methods/corridor.js";
import { prepare } from "../planning/path/prepare.js";
import { tilesOf } from "../report/drive.js";
import { DRIVE_FILES, driveOutputs, REPORT_FILE, REPORTED_SAMPLES } from "../report/drive-files.js";
import {
  addRouteOptions,
  example,
  followOption,
  inputsOf,
  loadSetup,
  numberFrom,
  passesOption,
  type RouteOptions,
  targetOption,
} from "./options.js";
import { exportOption } from "./path-output.js";
import { printJson, printTiles, warn, withProgress } from "./terminal.js";

export interface WiringOptions {
  target: TargetName;
  gnssPort?: string;
  slcanPort?: string;
  slcanBaud?: number;
}

interface Options extends RouteOptions, WiringOptions, PassOptions {
  out: string;
  distance?: number;
  seed: number;
  fault?: Fault[];
  conditions?: string;
  driver?: MotoristKind;
  assist?: boolean;
  json?: boolean;
  report?: string;
  export?: string[];
}

async function drive(file: string, options: Options): Promise<void> {
  const { out, target, seed, gnssPort, slcanPort } = options;
  // Left to itself, V8 lets a long drive's garbage grow to three times what is in use.
  setFlagsFromString("--heap-growing-percent=30");
  const { route, vehicle } = loadSetup(file, options);
  const conditions = options.conditions === undefined ? {} : readConditions(options.conditions);
  const reportFile = join(out, REPORT_FILE);
  const copies =
    options.report === undefined || resolve(options.report) === resolve(reportFile) ? [] : [options.report];
  placeMessages(vehicle, undefined, route).warnings.forEach(warn);
  checkWritable(
    [...DRIVE_FILES.map((name) => join(out, name)), ...copies, ...(options.export ?? [])],
    [...inputsOf(file, options), ...inputsOf(options.conditions, {})],
  );
  for (const name of options.export ?? []) checkExport(name, route);
  const prepared = prepare(route, vehicle);
  if (prepared.blockage && prepared.path.length < 2) {
    console.error(prepared.blockage.message);
    if (options.json)
      printJson({ route: file, outcome: "blocked", message: prepared.blockage.message, blockage: prepared.blockage });
    process.exitCode = ExitCode.Failed;
    return;
  }
  tightMarginWarnings(prepared).forEach(warn);

  const bench = {
    ...conditions,
    target,
    seed,
    gnssPort,
    slcanPort,
    slcanBaud: options.slcanBaud,
    faults: options.fault ?? [],
    distanceM: options.distance,
    maxSamples: REPORTED_SAMPLES,
    firstPass: options.firstPass,
    passCount: options.passCount,
    motorist: options.driver,
    assists: options.assist,
  };
  const result = await withProgress("Driving", "m", (onProgress) => runBench(prepared, { ...bench, onProgress }));
  const outputs = driveOutputs(out, result, prepared.image);
  for (const copy of copies) outputs.set(copy, outputs.get(reportFile) ?? "");
  for (const name of options.export ?? []) outputs.set(name, pathFile(name, result.path, route));
  writeOutputs(outputs);

  const { summary } = result;
  if (summary.outcome !== "finished") {
    console.error(summary.message);
    process.exitCode = ExitCode.Failed;
  }
  if (options.json) return printJson(summary);
  if (summary.outcome === "finished") console.log(summary.message);
  printTiles([...tilesOf(summary), { label: "Report", value: reportFile }]);
}

export function addWiringOptions(command: Command): Command {
  return command
    .addOption(targetOption())
    .option(
      "--gnss-port <port>",
      "with a serial target: the port wired to the board's receiver input (default: the link)",
    )
    .option("--slcan-port <port>", "with a serial target: an SLCAN adapter on the board's bus (default: the link)")
    .option("--slcan-baud <baud>", "that adapter's serial rate (default: 921600)", numberFrom(9600, 4e6, true));
}

export function addDrive(program: Command): void {
  const command = program
    .command("drive")
    .description("drive a route with a simulated vehicle, and write the logs and a report")
    .argument("<route>", ROUTE_FORMATS)
    .requiredOption("--out <dir>", "the folder to write to")
    .option("--distance <m>", "stop this far along the route (default: its end, or one lap)", numberFrom(1, 1e6))
    .option(
      "--seed <n>",
      "picks the noise, and how the vehicle differs from its file",
      numberFrom(0, 2 ** 31 - 1, true),
      1,
    )
    .option(
      "--fault <kind@seconds[+duration]>",
      `may be repeated: ${Object.keys(FAULT_KINDS).join(", ")}`,
      (text, faults: Fault[] = []) => [...faults, parseFault(text)],
    )
    .option(
      "--conditions <name|file>",
      `the ground, the wear and the receiver: a file, or one of ${conditionsPresets().join(", ")}`,
    )
    .option("--scene <file>", "obstacles, and a goal to park at after the route")
    .addOption(new Option("--driver <kind>", "a person steers, and not the ECU").choices(Object.keys(MOTORISTS)))
    .option("--assist", "with --driver: the ECU takes a share of the steering when that is needed")
    .addOption(followOption())
    .addOption(passesOption())
    .option("--first-pass <n>", "with --passes: the one to begin on (default: 0)", numberFrom(-32000, 32000, true))
    .option("--pass-count <n>", "with --passes: how many to drive (default: 4)", numberFrom(1, 1000, true))
    .addOption(exportOption())
    .option("--json", "print the summary as JSON")
    .option("--report <file>", "also write the report here")
    .action(drive);
  example(
    addRouteOptions(addWiringOptions(command)),
    "drive examples/routes/proving-ground.csv --closed --out out --fault gps-loss@30+0.5",
  );
}
