import type { Command } from "commander";
import { Image } from "../../assembly/boundary/image.js";
import { ExitCode } from "../base/errors.js";
import { checkWritable, writeOutputs } from "../base/files/output.js";
import { placeMessages } from "../formats/bus/placement.js";
import { ROUTE_FORMATS } from "../formats/route/source.js";
import { tightMarginWarnings } from "../planning/methods/corridor.js";
import { prepare } from "../planning/path/prepare.js";
import {
  addRouteOptions,
  example,
  followOption,
  inputsOf,
  loadSetup,
  passesOption,
  type RouteOptions,
} from "./options.js";
import { printJson, warn } from "./terminal.js";

function packRoute(file: string, options: RouteOptions & { out: string; json?: boolean }): void {
  const { route, vehicle } = loadSetup(file, options);
  placeMessages(vehicle, undefined, route).warnings.forEach(warn);
  checkWritable([options.out], inputsOf(file, options));
  const prepared = prepare(route, vehicle);
  const { image, blockage } = prepared;
  if (blockage) {
    console.error(blockage.message);
    process.exitCode = ExitCode.Failed;
    return;
  }
  tightMarginWarnings(prepared).forEach(warn);
  if (!route.isGeographic && !options.origin) {
    warn(`${file} is in metres, so it has been put at a made-up place. For a real vehicle, give --origin LAT,LON.`);
  }
  writeOutputs(new Map([[options.out, image]]));
  if (options.json) printJson({ route: file, image: options.out, bytes: image.length, maxBytes: Image.MaxBytes });
  else
    console.log(
      `Wrote ${options.out}: ${image.length} of at most ${Image.MaxBytes} bytes. The whole route can be driven.`,
    );
}

export function addPack(program: Command): void {
  const command = program
    .command("pack")
    .description("make the image of a route and a vehicle that a board keeps in flash")
    .argument("<route>", ROUTE_FORMATS)
    .requiredOption("--out <file>", "the image to write")
    .option("--scene <file>", "obstacles for manoeuvres to keep clear of")
    .addOption(followOption())
    .addOption(passesOption())
    .option("--json", "print the summary as JSON")
    .action(packRoute);
  example(
    addRouteOptions(command),
    "pack examples/routes/farm-track.gpx --vehicle tractor --lane-width 6 --out route.img",
  );
}
