import { type Command, Option } from "commander";
import { ExitCode } from "../base/errors.js";
import { type Outputs, writeOutputs } from "../base/files/output.js";
import { FIELD_FORMATS } from "../formats/field/contents.js";
import { type FieldOptions, readField } from "../formats/field/read.js";
import { pathFile } from "../formats/path/export.js";
import { MAX_HEADLANDS, planCover, WIDTH_RANGE_M } from "../planning/cover/plan.js";
import { coverReport, coverTiles } from "../report/cover.js";
import { renderReport } from "../report/render.js";
import {
  addDrivingOptions,
  addSourceOptions,
  addVehicleOptions,
  example,
  inputsOf,
  loadVehicle,
  numberFrom,
  type RouteOptions,
} from "./options.js";
import { addPathOptions, checkPathOutputs, pathFilesOf, type PathOptions } from "./path-output.js";
import { printJson, printTiles, warn } from "./terminal.js";

interface Options extends RouteOptions, FieldOptions, PathOptions {
  width: number;
  heading?: number;
  headlands?: number;
  reverse: boolean;
}

function coverField(file: string, options: Options): void {
  const { width: widthM, heading: headingDeg, line, headlands, reverse: mayReverse, json } = options;
  const vehicle = loadVehicle(options);
  const field = readField(file, options);
  checkPathOutputs(options, field, inputsOf(file, options));
  const cover = planCover(field, vehicle, { widthM, headingDeg, line, headlands, mayReverse });
  if (!("path" in cover)) {
    console.error(cover.message);
    if (json) printJson({ field: file, outcome: "blocked", ...cover });
    process.exitCode = ExitCode.Failed;
    return;
  }
  const outputs: Outputs = new Map(pathFilesOf(options).map((name) => [name, pathFile(name, cover.path, field)]));
  if (options.report !== undefined) outputs.set(options.report, renderReport(coverReport(cover)));
  writeOutputs(outputs);
  cover.warnings.forEach(warn);
  if (json) return printJson({ field: file, outcome: "planned", widthM, ...cover.figures });
  console.log(`Wrote ${options.out}. The whole body stays inside the field.`);
  printTiles(coverTiles(cover));
}

export function addCover(program: Command): void {
  const command = program
    .command("cover")
    .description("plan a path that works a whole field: headland laps, rows and the turns between them")
    .argument("<field>", FIELD_FORMATS)
    .requiredOption("--width <m>", "the implement's working width", numberFrom(...WIDTH_RANGE_M))
    .addOption(
      new Option("--heading <deg>", "of the rows, clockwise from north; or give --line (default: the best)")
        .argParser(numberFrom(-360, 360))
        .conflicts("line"),
    )
    .option(
      "--headlands <n>",
      "laps along the boundary (default: enough to turn on)",
      numberFrom(0, MAX_HEADLANDS, true),
    )
    .option("--no-reverse", "make every turn forwards")
    .option("--field <n>", "which field to take from a file that holds several", numberFrom(1, 1e6, true))
    .action(coverField);
  example(
    addSourceOptions(addDrivingOptions(addVehicleOptions(addPathOptions(command)))),
    "cover examples/fields/pond-field.geojson --width 6 --vehicle tractor --out field.csv --report field.html",
  );
}
