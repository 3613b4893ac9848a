import { Purpose, Role } from "../../../assembly/boundary/actuator.js";
import { BusLimit } from "../../../assembly/boundary/bus.js";
import { InputError } from "../../base/errors.js";
import { checkFieldCount, Database, type MessageLayout } from "../actuator/message.js";
import type { Actuator } from "../actuator/schema.js";
import type { Bus } from "./schema.js";

/** The parts of a vehicle that say what is on its bus. */
export interface Wired {
  actuator: Actuator;
  bus?: Bus;
  engage_switch: "can" | "pin";
}

/** The DBC files that describe the bus. The vehicle's controls are in the first. */
export function dbcFilesOf({ actuator, bus }: Wired): string[] {
  return [...new Set([bus?.file, actuator.protocol === "dbc" ? actuator.file : undefined])].filter(
    (file) => file !== undefined,
  );
}

/** The layouts of the vehicle's own engage and gear messages. `source` is the vehicle file, for messages. */
export function controlsOf(vehicle: Wired, source = "the vehicle"): MessageLayout[] {
  const { engage, gear } = vehicle.bus ?? {};
  if (!engage && !gear) return [];
  const file = dbcFilesOf(vehicle).at(0);
  if (file === undefined)
    throw new InputError(`${source}: bus.file: is missing. Name the DBC file with these signals.`);
  if (engage && vehicle.engage_switch === "pin")
    throw new InputError(`${source}: bus.engage: there can be only one switch. Leave out this, or engage_switch: pin.`);
  const database = new Database(file);
  const layouts: MessageLayout[] = [];
  if (engage) {
    const builder = database.begin(
      `${source}: bus.engage`,
      engage.kind === "button" ? Purpose.Button : Purpose.Switch,
      engage,
    );
    builder.addCondition("values", Role.Engage, engage);
    layouts.push(builder.finish());
  }
  if (gear) {
    const builder = database.begin(`${source}: bus.gear`, Purpose.Gear, gear);
    for (const [key, role] of [
      ["forward", Role.Forward],
      ["reverse", Role.Reverse],
    ] as const) {
      const values = gear[key];
      builder.addCondition(key, role, { signal: gear.signal, ...(Array.isArray(values) ? { values } : values) });
    }
    layouts.push(builder.finish());
  }
  checkFieldCount(`${source}: bus`, layouts, BusLimit.Fields);
  return layouts;
}
