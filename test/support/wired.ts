import { readVehicle, vehicleFrom } from "../../host/formats/vehicle/read.js";
import { scratch } from "./files.js";
import { eastward, frameOf } from "./rig.js";

/** An example vehicle with other keys, checked as a vehicle file is. */
export const rewired = (name, changes = {}, actuator = {}) =>
  vehicleFrom({ ...readVehicle(name), ...changes, actuator: { ...readVehicle(name).actuator, ...actuator } });

/** The car, with an actuator from a DBC file that has this text. */
export const withDbc = (text, actuator, changes = {}) =>
  rewired("car", changes, { protocol: "dbc", file: scratch("bus.dbc", text), steering_ratio: 10, ...actuator });

/** Runs a rig at 2 m/s with the switch on or off, and with these frames ("100#AABB") on every tick. Returns the frames sent. */
export function runWith(rig, seconds, frames, isSwitchOn = false) {
  rig.sent = [];
  rig.run(seconds, eastward(2), {
    feedback: () => frames.map(frameOf),
    controls: () => ({ Gear: 1, Engage: Number(isSwitchOn) }),
  });
  return rig.sent;
}

export const on = (id, frames) => frames.filter((frame) => frame.startsWith(`${id}#`));
