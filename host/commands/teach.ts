import { format, parse } from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { ExitCode } from "../base/errors.js";
import { checkWritable, type Outputs, writeOutputs } from "../base/files/output.js";
import { maxOf } from "../base/numbers.js";
import { checkExport, pathFile } from "../formats/path/export.js";
import { droppedFrom } from "../formats/route/route.js";
import { objectionTo } from "../formats/route/taught.js";
import type { Vehicle } from "../formats/vehicle/schema.js";
import type { Fitted } from "../planning/teach/fit.js";
import { segmentsCsv, summaryOf } from "../planning/teach/summary.js";
import {
  DEFAULT_TOLERANCE_M,
  describeFlaw,
  type Lesson,
  readRecording,
  type Recording,
  teach,
} from "../planning/teach/teach.js";
import { renderReport } from "../report/render.js";
import { teachReport, teachTiles } from "../report/teach.js";
import {
  addSourceOptions,
  addVehicleOptions,
  example,
  inputsOf,
  loadVehicle,
  numberFrom,
  type RouteOptions,
} from "./options.js";
import { addPathOptions, pathFilesOf, type PathOptions } from "./path-output.js";
import { printJson, printTiles, warn } from "./terminal.js";

interface Options extends RouteOptions, PathOptions {
  tolerance: number;
  maxGap?: number;
  antenna?: [aheadM: number, leftM: number];
}

const MAX_WARNINGS = 40;

function parseAntenna(text: string): Options["antenna"] {
  const parts = text.split(",");
  if (parts.length !== 2)
    throw new InvalidArgumentError("Give the metres ahead of the rear axle and to its left, as in 1.2,0.3.");
  return [numberFrom(-15, 15)(parts[0]), numberFrom(-5, 5)(parts[1])];
}

/** The default car's antenna is made up, so without a word on it the fixes are taken as the rear axle's. */
function vehicleOf(options: Options): Vehicle {
  const vehicle = loadVehicle(options);
  const antenna = options.antenna ?? (options.vehicle === undefined ? [0, 0] : undefined);
  if (antenna) [vehicle.receiver.antenna_x_m, vehicle.receiver.antenna_y_m] = antenna;
  return vehicle;
}

function beside(file: string, part: string, ext = parse(file).ext): string {
  return format({ dir: parse(file).dir, name: `${parse(file).name}.${part}`, ext });
}

function warnOf(
  file: string,
  { route, fixes }: Recording,
  { flaws, quality, levelled }: Lesson,
  vehicle: Vehicle,
): void {
  // A recording's speeds are those at which it was driven, and ask for nothing.
  const why = "a taught path has none";
  const isRecorded = fixes.some(({ timeS }) => timeS !== undefined);
  [...(route.warnings ?? []), ...droppedFrom(route, { speeds: isRecorded ? undefined : why, working: why })].forEach(
    warn,
  );
  if (quality !== undefined && quality !== 4)
    warn(`${file}: few of its fixes are RTK fixed, so the path may be off by more than the tolerance.`);
  if (vehicle.receiver.antenna_z_m && levelled < fixes.length / 2)
    warn(
      `${file}: it has no roll, but the ECU will use one. On a slope, the path lies downhill of where the wheels ran.`,
    );
  const worst = new Set(flaws.toSorted((a, b) => b.lengthM - a.lengthM).slice(0, MAX_WARNINGS));
  for (const flaw of flaws.filter((flaw) => worst.has(flaw))) warn(`${file}: ${describeFlaw(flaw)}.`);
  if (flaws.length > worst.size)
    warn(`${file}: and ${flaws.length - worst.size} shorter flaws, which --json and --report list.`);
  if (flaws.some(({ action }) => action === "missed"))
    warn(`${file}: to follow it there, give a larger --tolerance, or the --vehicle that drove it.`);
}

function run(file: string, options: Options): void {
  const { out, report, tolerance: toleranceM, maxGap: maxGapM } = options;
  const [recording, vehicle] = [readRecording(file, options), vehicleOf(options)];
  for (const name of pathFilesOf(options)) checkExport(name, recording.route);
  const lesson = teach(recording, vehicle, { toleranceM, maxGapM });
  const { stretches, flaws, standstills } = lesson;
  const lengthOf = ({ rows }: Fitted): number => rows[rows.length - 1].s;
  const main = stretches.find((stretch) => lengthOf(stretch) === maxOf(stretches, lengthOf));
  warnOf(file, recording, lesson, vehicle);
  const objection = stretches.map(({ rows }) => objectionTo(rows, false, vehicle)).find(Boolean);
  if (!main || objection) {
    console.error(
      objection
        ? `${file}: this vehicle could not follow the fitted path, as ${objection}. Give a larger --tolerance, or the --vehicle that drove it.`
        : `${file}: no stretch of it is long and steady enough to teach. For noisy fixes, give a larger --tolerance.`,
    );
    if (options.json) printJson({ drive: file, outcome: "unusable", flaws });
    process.exitCode = ExitCode.Failed;
    return;
  }

  const files = stretches.map((stretch, index) => (stretch === main ? out : beside(out, `stretch-${index + 1}`)));
  const verdict =
    stretches.length === 1
      ? "The drive is one stretch."
      : `The drive falls into ${stretches.length} stretches, with nothing to trust between them. This is the longest, number ${stretches.indexOf(main) + 1}; the others are beside it.`;
  const entries: [string, string | Buffer][] = [
    ...stretches.flatMap(({ rows, segments }, index): [string, string | Buffer][] => [
      [files[index], pathFile(files[index], rows, recording.route)],
      [beside(files[index], "segments", ".csv"), segmentsCsv(segments)],
    ]),
    ...(options.export ?? []).map((name): [string, string | Buffer] => [
      name,
      pathFile(name, main.rows, recording.route),
    ]),
  ];
  if (report !== undefined)
    entries.push([report, renderReport(teachReport(recording, lesson, main, vehicle, toleranceM, verdict))]);
  checkWritable(
    entries.map(([name]) => name),
    inputsOf(file, options),
  );
  writeOutputs(new Map(entries) as Outputs);

  const { antenna_x_m: aheadM, antenna_y_m: leftM } = vehicle.receiver;
  const all = stretches.map((stretch, index) => ({ file: files[index], ...summaryOf(stretch) }));
  if (options.json)
    return printJson({
      drive: file,
      outcome: "taught",
      message: verdict,
      toleranceM,
      antennaM: [aheadM, leftM],
      ...summaryOf(main),
      standstills,
      stretches: all,
      flaws,
    });
  console.log(`Wrote ${out} and ${beside(out, "segments", ".csv")}. ${verdict}`);
  printTiles([
    ...teachTiles(main),
    {
      label: "Antenna",
      value: aheadM || leftM ? `${aheadM} m ahead, ${leftM} m left` : "over the rear axle (see --antenna)",
    },
  ]);
}

export function addTeach(program: Command): void {
  const command = program
    .command("teach")
    .description("turn a recorded drive into a path of lines, arcs and clothoids that the ECU can repeat")
    .argument("<drive>", "an NMEA log, GPX, CSV, or any other route format");
  addPathOptions(command)
    .option("--tolerance <m>", "how far the path may be from the fixes", numberFrom(0.02, 20), DEFAULT_TOLERANCE_M)
    .option("--max-gap <m>", "the longest gap to bridge (default: three turning radii; car: 16.5)", numberFrom(0, 1000))
    .option(
      "--antenna <ahead,left>",
      "metres from the rear axle (default: as in --vehicle if that is given, else 0,0)",
      parseAntenna,
    )
    .action(run);
  example(
    addSourceOptions(addVehicleOptions(command)),
    "teach examples/routes/first-drive.csv --out taught.csv --report teach.html",
  );
}
