import { type Command, InvalidArgumentError, Option } from "commander";
import { Method, Outcome } from "../../assembly/boundary/maneuver.js";
import { ExitCode, InputError } from "../base/errors.js";
import { checkWritable, type Outputs, writeOutputs } from "../base/files/output.js";
import { degrees, RAD_PER_DEG } from "../base/numbers.js";
import { inWords } from "../formats/can/protocol.js";
import { pathCsv } from "../formats/path/csv.js";
import { readScene, type SteeredPose } from "../formats/scene/read.js";
import { maxSteerRad } from "../formats/vehicle/schema.js";
import { controlsCsv, type Drivetrain } from "../planning/maneuver/controls.js";
import { explainRefusal } from "../planning/maneuver/explain.js";
import { type Maneuver, type ManeuverRequest, planManeuver } from "../planning/maneuver/plan.js";
import { pathOf } from "../planning/maneuver/sample.js";
import { type ManeuverSummary, summaryOf } from "../planning/maneuver/summary.js";
import { maneuverReport, maneuverTiles } from "../report/maneuver.js";
import { renderReport } from "../report/render.js";
import { addVehicleOptions, example, inputsOf, loadVehicle, numberFrom, type RouteOptions } from "./options.js";
import { printJson, printTiles } from "./terminal.js";

const METHODS = {
  auto: Method.Auto,
  flatness: Method.Flatness,
  polynomial: Method.Polynomial,
  symmetric: Method.Symmetric,
};

interface Options extends RouteOptions, Drivetrain {
  out: string;
  from: SteeredPose;
  to: SteeredPose;
  method: keyof typeof METHODS;
  wheelbase?: number;
  maxSteer?: number;
  reach?: number;
  stretch?: number;
  duration?: number;
  controls?: string;
  json?: boolean;
  report?: string;
}

function parseSteeredPose(text: string): SteeredPose {
  const values = text.split(",").map((part) => (part.trim() === "" ? NaN : Number(part)));
  if (values.length !== 4 || !values.every((value) => Math.abs(value) <= 1e7))
    throw new InvalidArgumentError("Give four numbers, X,Y,HEADING_DEG,STEER_DEG, as in 10,-2.5,90,0.");
  const [x, y, headingDeg, steerDeg] = values;
  if (Math.abs(steerDeg) >= 90) throw new InvalidArgumentError("The steering angle must be under 90 degrees.");
  return { x, y, heading: headingDeg * RAD_PER_DEG, steerRad: steerDeg * RAD_PER_DEG };
}

function requestOf(options: Options): ManeuverRequest {
  const { from, to, method, reach, stretch, duration, scene } = options;
  if (reach !== undefined && method !== "symmetric") throw new InputError("--reach needs --method symmetric.");
  if (method === "auto" && (stretch ?? duration) !== undefined)
    throw new InputError("--stretch and --duration need --method flatness, polynomial or symmetric.");
  const vehicle = loadVehicle(options);
  vehicle.tight_margin_m = options.margin ?? vehicle.tight_margin_m;
  return {
    vehicle: { ...vehicle, wheelbase_m: options.wheelbase ?? vehicle.wheelbase_m },
    maxSteerRad: options.maxSteer === undefined ? maxSteerRad(vehicle) : options.maxSteer * RAD_PER_DEG,
    from,
    to,
    method: METHODS[method],
    obstacles: scene === undefined ? [] : readScene(scene).obstacles,
    reachM: reach,
    stretch,
    durationS: duration,
  };
}

function tooFast({ vehicle }: ManeuverRequest, { maxSteerRateRadps, durationS }: ManeuverSummary): string | undefined {
  const excess = maxSteerRateRadps / vehicle.steer_rate_radps;
  if (excess <= 1) return undefined;
  return `The curve needs ${maxSteerRateRadps} rad/s, which is over the steering rate limit of ${vehicle.steer_rate_radps} rad/s. Give a --duration of ${Math.ceil(excess * durationS)} s or more.`;
}

function arrival({ goal }: ManeuverSummary, { to, method }: Options): string {
  const place =
    goal.scale > 1
      ? `The goal was moved out ${goal.scale.toFixed(3)} times, to ${goal.x.toFixed(3)}, ${goal.y.toFixed(3)}.`
      : "It reaches the goal.";
  if (method !== "symmetric") return place;
  return `${place} The symmetric method sets its own steering at both ends: it ends at ${goal.steerDeg.toFixed(1)}°, where ${degrees(to.steerRad)} was asked.`;
}

function refuse(planned: Maneuver, limit: Outcome, message: string, options: Options): void {
  if (options.report !== undefined)
    writeOutputs(new Map([[options.report, renderReport(maneuverReport(planned, undefined, message, options))]]));
  console.error(message);
  if (options.json) printJson({ outcome: "refused", limit: inWords(Outcome[limit]), message });
  process.exitCode = ExitCode.Failed;
}

function maneuver(options: Options): void {
  const { out, controls, report } = options;
  const request = requestOf(options);
  checkWritable([out, controls ?? [], report ?? []].flat(), inputsOf(undefined, options));
  const planned = planManeuver(request);
  if (planned.outcome !== Outcome.Planned) return refuse(planned, planned.outcome, explainRefusal(planned), options);
  const path = pathOf(planned);
  const summary = summaryOf(planned, path);
  const haste = tooFast(request, summary);
  if (haste) return refuse(planned, Outcome.SteeringRate, haste, options);

  const message = arrival(summary, options);
  const outputs: Outputs = new Map([[out, pathCsv(path)]]);
  if (controls !== undefined) outputs.set(controls, controlsCsv(planned, options));
  if (report !== undefined) outputs.set(report, renderReport(maneuverReport(planned, summary, message, options)));
  writeOutputs(outputs);
  if (options.json) return printJson({ ...summary, message });
  console.log(`Wrote ${out}. ${message}`);
  printTiles(maneuverTiles(summary));
}

export function addManeuver(program: Command): void {
  const command = program
    .command("maneuver")
    .description("plan a move from one pose and steering angle to another, with the ECU's planner")
    .requiredOption("--out <csv>", "the path to write")
    .requiredOption("--from <x,y,heading_deg,steer_deg>", "where the middle of the rear axle starts", parseSteeredPose)
    .requiredOption("--to <x,y,heading_deg,steer_deg>", "where it is to end", parseSteeredPose)
    .addOption(new Option("--method <method>", "how to plan").choices(Object.keys(METHODS)).default("auto"))
    .option("--wheelbase <m>", "overrides the vehicle's wheelbase", numberFrom(0.1, 15))
    .option("--max-steer <deg>", "overrides the vehicle's steering lock (car: 26.1)", numberFrom(1, 89.99))
    .option("--scene <file>", "obstacles to keep clear of")
    .option("--margin <m>", "room to keep from them, where the start and goal allow (car: 0.15)", numberFrom(0, 10))
    .option("--controls <csv>", "also write the state and controls over time")
    .addOption(
      new Option("--drive <wheels>", "whose speed the controls give").choices(["rear", "front"]).default("rear"),
    )
    .option("--wheel-radius <m>", "for that speed", numberFrom(0.01, 2), 0.25)
    .option("--json", "print the summary as JSON")
    .option("--report <file>", "write a map and plots that compare the methods")
    .action(maneuver);
  addVehicleOptions(command)
    .optionsGroup("For the paper's methods:")
    .option("--stretch <factor>", "move the goal out by this factor until the steering fits", numberFrom(1.01, 10))
    .option("--duration <s>", "run through the curve evenly in this time", numberFrom(0.01, 1e5))
    .option(
      "--reach <m>",
      "the symmetric method's k, negative in reverse (default: the distance)",
      numberFrom(-1e4, 1e4),
    );
  example(command, "maneuver --from 0,0,0,0 --to 2,6,180,0 --out turn.csv --report turn.html");
}
