import { layoutOf, steerlineLayout } from "../../../formats/actuator/layout.js";
import { controlsOf } from "../../../formats/bus/controls.js";
import { placeMessages } from "../../../formats/bus/placement.js";
import type { Vehicle } from "../../../formats/vehicle/schema.js";
import type { Device } from "./device.js";
import { IsobusDevice } from "./isobus.js";
import { KeyaDevice } from "./keya.js";
import { SignalsDevice } from "./signals.js";

export function deviceFor(vehicle: Vehicle, hasTorque = true): Device {
  const { actuator } = vehicle;
  switch (actuator.protocol) {
    case "dbc": {
      const layouts = layoutOf(actuator);
      const shared = controlsOf(vehicle).filter((control) => layouts.some(({ id }) => id === control.id));
      return new SignalsDevice([...layouts, ...shared], actuator.override_torque_nm);
    }
    case "isobus":
      return new IsobusDevice(actuator, vehicle.wheelbase_m);
    case "keya":
      return new KeyaDevice(actuator);
    default: {
      const { placement } = placeMessages(vehicle);
      const layouts = steerlineLayout(hasTorque).map((layout) => ({ ...layout, id: placement.idOf(layout.id) ?? 0 }));
      return new SignalsDevice(layouts, actuator.override_torque_nm);
    }
  }
}
