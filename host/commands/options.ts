import { existsSync } from "node:fs";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { Position } from "../base/geometry/projection.js";
import { parseTarget, TARGET_CHOICES } from "../ecu/targets/open.js";
import { type Follow, FOLLOW_MODES } from "../formats/route/follow.js";
import { MAX_SIDE_M, type ReadOptions, readRoute } from "../formats/route/read.js";
import type { Route } from "../formats/route/route.js";
import { readScene } from "../formats/scene/read.js";
import { presetNames, readVehicle } from "../formats/vehicle/read.js";
import type { Vehicle } from "../formats/vehicle/schema.js";
import { PASS_RANGE_M } from "../planning/path/passes.js";
import { type Following, settle } from "../planning/path/settle.js";
import { warn } from "./terminal.js";

export interface RouteOptions extends ReadOptions, Following {
  vehicle?: string;
  vehicleWidth?: number;
  margin?: number;
  speed?: number;
  scene?: string;
}

export function numberFrom(low: number, high: number, isWhole = false): (text: string) => number {
  return (text) => {
    const value = text.trim() === "" ? NaN : Number(text);
    if (value >= low && value <= high && (!isWhole || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`Give a ${isWhole ? "whole " : ""}number from ${low} to ${high}.`);
  };
}

function parseOrigin(text: string): Position {
  const parts = text.split(",");
  if (parts.length !== 2) throw new InvalidArgumentError("Give a latitude and a longitude, as in 48.1,11.6.");
  return { latDeg: numberFrom(-85, 85)(parts[0]), lonDeg: numberFrom(-180, 180)(parts[1]) };
}

export function addVehicleOptions(command: Command): Command {
  return command
    .option("--vehicle <name|file>", `a vehicle file, or one of ${presetNames().join(", ")} (default: car)`)
    .option("--vehicle-width <m>", "overrides the vehicle's width", numberFrom(0.05, 10));
}

export function addDrivingOptions(command: Command): Command {
  return command
    .option("--margin <m>", "room to keep from the lane's edges and from obstacles (car: 0.3)", numberFrom(0, 10))
    .option("--speed <m_s>", "top speed (car: 8.33)", numberFrom(0.3, 40));
}

export function addRouteOptions(command: Command): Command {
  addDrivingOptions(addVehicleOptions(command.optionsGroup("Route options:")))
    .option(
      "--lane-width <m>",
      "overrides widths in the route file (default where it has none: 3.5)",
      numberFrom(0.05, 2 * MAX_SIDE_M),
    )
    .option("--closed", "the route is a lap: its last point leads back to its first");
  return addSourceOptions(command);
}

export function followOption(usual = "a path as it is, unless --lane-width is given"): Option {
  const help = `a path CSV as it is; smoothed within its lane; or its straight legs exactly (default: ${usual})`;
  return new Option("--follow <what>", help).choices(FOLLOW_MODES);
}

export function passesOption(): Option {
  const help = "the route stands for parallel lines this far apart, and the ECU takes the nearest";
  return new Option("--passes <m>", help).argParser(numberFrom(...PASS_RANGE_M));
}

export function addSourceOptions(command: Command): Command {
  return command
    .option("--line <n>", "which line to take from a file that holds several", numberFrom(1, 1e6, true))
    .option("--columns <names>", "a table's columns, where it has no usable header, as in time,lat,lon")
    .option("--origin <lat,lon>", "where on Earth the point x = 0, y = 0 of a route in metres is", parseOrigin);
}

export function targetOption(): Option {
  return new Option("--target <target>", TARGET_CHOICES).default("node").argParser(parseTarget);
}

export function example(command: Command, line: string): Command {
  return command.addHelpText("after", `\nExample:\n  steerline ${line}`);
}

/** A vehicle with what the options say in place of its own values. */
export function overridden(vehicle: Vehicle, { vehicleWidth, margin, speed }: RouteOptions): Vehicle {
  return {
    ...vehicle,
    width_m: vehicleWidth ?? vehicle.width_m,
    margin_m: margin ?? vehicle.margin_m,
    top_speed_mps: speed ?? vehicle.top_speed_mps,
  };
}

export function loadVehicle(options: RouteOptions): Vehicle {
  return overridden(readVehicle(options.vehicle), options);
}

/** `usual` says how a route is followed if the options do not. */
export function loadSetup(
  file: string,
  options: RouteOptions,
  usual?: (route: Route) => Follow | undefined,
): { route: Route; vehicle: Vehicle } {
  const vehicle = loadVehicle(options);
  const scene = options.scene === undefined ? undefined : readScene(options.scene);
  const given = { ...readRoute(file, options), scene };
  const { route, warnings } = settle(given, vehicle, { ...options, follow: options.follow ?? usual?.(given) });
  warnings.forEach(warn);
  return { route, vehicle };
}

/** The files that a command reads, and so must not write. */
export function inputsOf(file: string | undefined, { vehicle, scene }: RouteOptions): string[] {
  return [file, vehicle, scene].filter((name) => name !== undefined).filter(existsSync);
}
