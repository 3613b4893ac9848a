import type { Command } from "commander";
import { readScene } from "../formats/scene/read.js";
import { planAvoidance, roadOf } from "../planning/methods/avoid.js";
import type { PlanRequest } from "../planning/methods/result.js";
import { addDrivingOptions, addVehicleOptions, example, inputsOf, loadVehicle, type RouteOptions } from "./options.js";
import { addPathOptions, checkPathOutputs, deliverPath, type PathOptions } from "./path-output.js";

function avoid(file: string, options: RouteOptions & PathOptions): void {
  const { route, start } = roadOf(readScene(file));
  const request: PlanRequest = {
    route,
    vehicle: loadVehicle(options),
    footprint: "body",
    isDrawn: options.report !== undefined,
  };
  checkPathOutputs(options, route, inputsOf(file, options));
  const result = planAvoidance(request, start);
  const verdict = result.isPast
    ? "The path reaches the end of the road."
    : `The road is blocked. The path ends behind the furthest obstacle that it can reach, at x = ${result.path.at(-1)?.x.toFixed(1)}.`;
  deliverPath(request, result, verdict, { scene: file }, options);
}

export function addAvoid(program: Command): void {
  const command = program
    .command("avoid")
    .description("plan a way past the obstacles on a straight road, with the ECU's planner")
    .argument("<scene>", "JSON with a road, a vehicle and obstacles")
    .action(avoid);
  example(
    addDrivingOptions(addVehicleOptions(addPathOptions(command))),
    "avoid examples/scenes/slalom.json --out path.csv --report avoid.html",
  );
}
