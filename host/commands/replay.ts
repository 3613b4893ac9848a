import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { ExitCode, InputError } from "../base/errors.js";
import { readBytes } from "../base/files/input.js";
import { checkWritable, writeOutputs } from "../base/files/output.js";
import { readCapture, replayCapture } from "../bench/capture.js";
import { moduleCrc } from "../ecu/boards/build.js";
import { readRecording, RECORDING_FILE, stepsOf } from "../ecu/recording/file.js";
import { CAN_FILE, NMEA_FILE } from "../ecu/recording/outputs.js";
import { replaySteps } from "../ecu/recording/replay.js";
import { type TargetName, withTarget } from "../ecu/targets/open.js";
import { prepare } from "../planning/path/prepare.js";
import { captureReport } from "../report/capture.js";
import { renderReport } from "../report/render.js";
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
import { printJson, printTiles, warn } from "./terminal.js";

interface Options extends RouteOptions {
  target: TargetName;
  json?: boolean;
  route?: string;
  report?: string;
  nmea: string;
  can: string;
  canInterface?: string;
  clockOffset: number;
}

async function replayRecording(folder: string, { target, json }: Options): Promise<void> {
  const [file, nmeaFile] = [join(folder, RECORDING_FILE), join(folder, NMEA_FILE)];
  if (!existsSync(file) && existsSync(nmeaFile)) {
    throw new InputError(
      `${folder}: there is no ${RECORDING_FILE} in it. To replay a field capture, give --route and --report.`,
    );
  }
  const recording = readRecording(file);
  const nmea = existsSync(nmeaFile) ? readBytes(nmeaFile) : undefined;
  const comparison = await withTarget(target, recording.image, (running) =>
    replaySteps(stepsOf(file, recording), running, nmea),
  );
  const { ticks, frames, difference } = comparison;
  if (json) printJson({ target, identical: !difference, ...comparison });
  if (!difference) return json ? undefined : console.log(`Identical on ${target}: ${frames} frames in ${ticks} ticks.`);
  const { frame, tick, timeS, recorded, replayed } = difference;
  console.error(
    `${folder}: frame ${frame} differs, at ${timeS.toFixed(2)} s (tick ${tick}): recorded ${recorded}, replayed ${replayed}.`,
  );
  if (recording.moduleCrc !== moduleCrc()) console.error("The recording was made by another version of the firmware.");
  process.exitCode = ExitCode.Failed;
}

async function replayField(folder: string, routeFile: string, report: string, options: Options): Promise<void> {
  const { route, vehicle } = loadSetup(routeFile, options);
  const logs = [join(folder, options.nmea), join(folder, options.can)];
  checkWritable([report], [...inputsOf(routeFile, options), ...logs]);
  const capture = readCapture(logs[0], logs[1], options.clockOffset, options.canInterface);
  const { log, samples, warnings } = await withTarget(options.target, prepare(route, vehicle).image, (running) =>
    replayCapture(capture, vehicle, running),
  );
  warnings.forEach(warn);
  const data = captureReport(route, vehicle, log, samples);
  writeOutputs(new Map([[report, renderReport(data)]]));
  if (options.json) return printJson({ message: data.verdict, events: log.events() });
  console.log(data.verdict);
  printTiles([...data.tiles, { label: "Report", value: report }]);
}

function replay(folder: string, options: Options): Promise<void> {
  const { route, report } = options;
  if (route !== undefined && report !== undefined) return replayField(folder, route, report, options);
  if (route !== undefined || report !== undefined)
    throw new InputError("A report of a field capture needs both --route and --report.");
  return replayRecording(folder, options);
}

export function addReplay(program: Command): void {
  const command = program
    .command("replay")
    .description("feed a recording to the firmware and compare the output, or turn a field capture into a report")
    .argument("<dir>", "written by drive or monitor --record; or holding a capture")
    .addOption(targetOption())
    .option("--json", "print the result as JSON")
    .optionsGroup("Field capture options:")
    .option("--route <route>", "the route that was driven")
    .addOption(followOption())
    .addOption(passesOption())
    .option("--report <file>", "the report to write")
    .option("--nmea <name>", "the receiver's log in the folder", NMEA_FILE)
    .option("--can <name>", "the candump log in the folder", CAN_FILE)
    .option("--can-interface <name>", "the ECU's bus, where the log has several, as in can1")
    .option("--clock-offset <s>", "how far the candump log's clock is ahead of UTC", numberFrom(-86400, 86400), 0)
    .action(replay);
  example(addRouteOptions(command), "replay out --target wamr");
}
