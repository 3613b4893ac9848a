import { type Command, Option } from "commander";
import { InputError } from "../base/errors.js";
import type { Footprint } from "../ecu/image/settings.js";
import { reverses } from "../formats/route/legs.js";
import { droppedFrom } from "../formats/route/route.js";
import { ROUTE_FORMATS } from "../formats/route/source.js";
import type { Vehicle } from "../formats/vehicle/schema.js";
import { type Parameter, PARAMETERS } from "../planning/daniel/spline.js";
import { planWithArcs } from "../planning/methods/arcs.js";
import { planCorridor } from "../planning/methods/corridor.js";
import { compareMethods, comparisonTable, PAPER_METHODS, planAsPaper } from "../planning/methods/daniel.js";
import type { PlanRequest, PlanResult } from "../planning/methods/result.js";
import type { ArcOptions } from "../planning/path/arcs.js";
import {
  addRouteOptions,
  example,
  followOption,
  inputsOf,
  loadSetup,
  numberFrom,
  type RouteOptions,
} from "./options.js";
import { addPathOptions, checkPathOutputs, deliverPath, type PathOptions } from "./path-output.js";
import { warn } from "./terminal.js";

const METHODS = ["corridor", "centreline", "feasible", "box", "arcs"] as const;

interface Options extends RouteOptions, PathOptions {
  method: (typeof METHODS)[number];
  footprint: Footprint;
  radius?: number;
  ease?: boolean;
  parameter?: Parameter;
  compare?: boolean;
}

/** Given a speed, the arcs are wide enough to be taken at it. Otherwise the vehicle slows for them. */
function arcOptions({ radius, speed, ease }: Options, vehicle: Vehicle): ArcOptions {
  if (radius !== undefined && radius < vehicle.min_radius_m)
    throw new InputError(`--radius ${radius} is under the vehicle's least, ${vehicle.min_radius_m} m.`);
  const forSpeedM = (speed ?? 0) ** 2 / vehicle.lateral_accel_mps2;
  return { ease, radiusM: radius ?? (forSpeedM > vehicle.min_radius_m ? forSpeedM : undefined) };
}

async function planBy(options: Options, request: PlanRequest): Promise<PlanResult> {
  if (options.method === "corridor") return planCorridor(request);
  if (options.method === "arcs") return planWithArcs(request, arcOptions(options, request.vehicle));
  return planAsPaper(options.method, request, options.parameter);
}

async function plan(file: string, options: Options): Promise<void> {
  const { method, footprint, report, compare } = options;
  if (options.parameter && method !== "centreline" && !compare)
    throw new InputError("--parameter needs --method centreline, or --compare.");
  if (options.scene !== undefined && (method in PAPER_METHODS || compare))
    throw new InputError(
      "Daniel's methods know of no obstacles. With --scene, use --method corridor or arcs, without --compare.",
    );
  if (method !== "arcs" && (options.radius ?? options.ease) !== undefined)
    throw new InputError("--radius and --ease need --method arcs.");
  if (options.scene !== undefined && footprint === "point")
    throw new InputError("Obstacles are kept clear of the whole body. Leave out --footprint point, or --scene.");
  if ((options.follow ?? "lane") !== "lane" && (method !== "corridor" || compare))
    throw new InputError(`--follow ${options.follow} needs --method corridor, without --compare.`);
  // A manoeuvre is at full lock between its cusps, and leaves nothing to smooth.
  const setup = loadSetup(file, options, (route) => (reverses(route) ? undefined : "lane"));
  const request = { ...setup, footprint, isDrawn: report !== undefined };
  if (reverses(request.route) && (method !== "corridor" || compare))
    throw new InputError(`${file}: it reverses, which only --method corridor can plan, without --compare.`);
  checkPathOutputs(options, request.route, inputsOf(file, options));
  const why = "a planned path has none. To keep to that, drive or pack the route itself";
  droppedFrom(request.route, { speeds: why, working: why }).forEach(warn);
  const result = await planBy(options, request);
  const comparison = compare ? await compareMethods(request, options.parameter) : undefined;
  const verdict = method in PAPER_METHODS ? result.description : "The whole route can be driven.";
  deliverPath(request, result, verdict, { route: file, method, footprint, comparison }, options);
  if (comparison && !options.json) console.log(`\n${comparisonTable(comparison, request)}`);
}

export function addPlan(program: Command): void {
  const command = program
    .command("plan")
    .description("plan a path along a route: by default the smoothest inside its lane, with the ECU's planner")
    .argument("<route>", ROUTE_FORMATS);
  addPathOptions(command)
    .addOption(new Option("--method <method>", "how to plan").choices(METHODS).default("corridor"))
    .addOption(
      new Option("--footprint <footprint>", "what must stay in the lane").choices(["body", "point"]).default("body"),
    )
    .addOption(
      new Option("--parameter <kind>", "of the centre line's spline (default: centripetal)").choices(
        Object.keys(PARAMETERS),
      ),
    )
    .addOption(followOption("lane, but a path that reverses as it is"))
    .option("--compare", "also print Daniel's tables: the energy and limits of centreline, feasible, box and corridor")
    .option("--scene <file>", "obstacles to keep clear of")
    .option(
      "--radius <m>",
      "with arcs: their radius (default: the least for --speed, or else for the vehicle)",
      numberFrom(0.3, 900),
    )
    .option("--ease", "with arcs: join them to the lines by clothoids, so that the path can be driven")
    .action(plan);
  example(
    addRouteOptions(command),
    "plan examples/routes/proving-ground.csv --closed --out path.csv --report plan.html",
  );
}
