import { existsSync, readdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { InputError, quoted } from "../../base/errors.js";
import { leniently } from "../../base/files/lenient.js";
import { parseYaml, validate } from "../../base/files/structured.js";
import { packageFile } from "../../base/package-files.js";
import { placeMessages } from "../bus/placement.js";
import { type Vehicle, type VehicleInput, vehicleSchema } from "./schema.js";

const PRESETS = packageFile("examples", "vehicles");

export function presetNames(): string[] {
  return readdirSync(PRESETS).flatMap((file) => (file.endsWith(".yaml") ? [file.slice(0, -".yaml".length)] : []));
}

/** The file of a preset, or the one that is named. */
export function vehicleFileOf(nameOrFile: string): string {
  const isPreset = presetNames().includes(nameOrFile);
  if (!isPreset && !existsSync(nameOrFile)) {
    throw new InputError(
      `--vehicle ${quoted(nameOrFile)} is neither a file nor a preset. The presets are ${presetNames().join(", ")}.`,
    );
  }
  return isPreset ? packageFile("examples", "vehicles", `${nameOrFile}.yaml`) : nameOrFile;
}

/** A preset by name, or a vehicle file in YAML or JSON. */
export function readVehicle(nameOrFile = "car"): Vehicle {
  const file = vehicleFileOf(nameOrFile);
  return vehicleFrom(parseYaml(file) as VehicleInput, { name: file, folder: dirname(file) });
}

/** A vehicle from an object with the keys of a vehicle file. The `name` is for messages; a DBC file is sought from `folder`. */
export function vehicleFrom(data: VehicleInput, { name = "the vehicle", folder = "." } = {}): Vehicle {
  const vehicle = validate(name, vehicleSchema, leniently(name, vehicleSchema, data));
  const found = (file: string): string => resolve(folder, file.replaceAll("\\", "/"));
  if (vehicle.actuator.protocol === "dbc") vehicle.actuator.file = found(vehicle.actuator.file);
  if (vehicle.bus?.file !== undefined) vehicle.bus.file = found(vehicle.bus.file);
  // This lays out every message, and so finds what is wrong with any.
  placeMessages(vehicle, name);
  return vehicle;
}
