import { InputError, quoted } from "../../base/errors.js";
import { presetNames, readVehicle, vehicleFileOf } from "../../formats/vehicle/read.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";

/** The vehicles that a page may choose from. It can name no file of its own. */
export class Vehicles {
  vehicle: Vehicle;
  private readonly presets = presetNames();
  private readonly files = new Map<string, string>();

  /** `adjust` applies what the command line overrides, which is for the vehicle that it named and its calibrations. */
  constructor(
    public name: string,
    private readonly adjust: (vehicle: Vehicle) => Vehicle,
  ) {
    this.files.set(name, vehicleFileOf(name));
    this.vehicle = adjust(readVehicle(name));
  }

  get names(): string[] {
    return [...new Set([...this.files.keys(), ...this.presets])];
  }

  get file(): string {
    return this.files.get(this.name) ?? vehicleFileOf(this.name);
  }

  offer(name: string, file: string): void {
    this.files.set(name, file);
  }

  /** The file is read again, so that an edit needs no restart. */
  choose(name = this.name): Vehicle {
    if (!this.names.includes(name)) throw new InputError(`There is no vehicle called ${quoted(name)}.`);
    const file = this.files.get(name);
    this.vehicle = file === undefined ? readVehicle(name) : this.adjust(readVehicle(file));
    this.name = name;
    return this.vehicle;
  }
}
