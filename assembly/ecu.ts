// The module that runs on the board. boundary/calls.ts describes each call.
import { arenaBytesLeft, openArena, sealArena } from "./base/memory/arena";
import { MAILBOX } from "./base/memory/mailbox";
import { Mailbox } from "./boundary/calls";
import { ImageState } from "./boundary/image";
import { State } from "./boundary/status";
import { MAILBOX_FRAMES } from "./bus/can/frame";
import { Firmware } from "./firmware";

export { mailbox } from "./base/memory/mailbox";
export { maneuverAt, maneuverEdge, maneuverPlan, maneuverStart } from "./plan/maneuver/calls";
export { qpLoad, qpResult, qpSolve, qpStart } from "./base/qp/calls";

let firmware = changetype<Firmware>(0);

/** Returns the bytes of its page that are still free. */
export function start(imageBytes: i32): i32 {
  openArena();
  firmware = new Firmware(imageBytes, MAILBOX);
  sealArena();
  return arenaBytesLeft();
}

export function receiveGnss(count: i32, timeUs: i32): void {
  firmware.receiveGnss(min(count, Mailbox.Bytes), timeUs);
}

export function receiveCan(count: i32): void {
  firmware.receiveCan(min(count, MAILBOX_FRAMES));
}

export function tick(timeUs: i32): i32 {
  return firmware.tick(timeUs);
}

export function plan(): i32 {
  return firmware.plan();
}

export function state(): State {
  return firmware.stages.supervisor.state;
}

export function imageState(): ImageState {
  return firmware.stages.image.state;
}

export function will(): i32 {
  return firmware.will();
}
