import { layoutOf, steerlineLayout } from "../../../formats/actuator/layout.js";
import type { Vehicle } from "../../../formats/vehicle/schema.js";
import type { Device } from "./device.js";
import { IsobusDevice } from "./isobus.js";
import { KeyaDevice } from "./keya.js";
import { SignalsDevice } from "./signals.js";

export function deviceFor({ actuator, wheelbase_m }: Vehicle, hasTorque = true): Device {
  switch (actuator.protocol) {
    case "dbc":
      return new SignalsDevice(layoutOf(actuator));
    case "isobus":
      return new IsobusDevice(actuator, wheelbase_m);
    case "keya":
      return new KeyaDevice(actuator);
    default:
      return new SignalsDevice(steerlineLayout(hasTorque));
  }
}
