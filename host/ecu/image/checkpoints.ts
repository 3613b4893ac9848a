// What planning a route in advance adds to its image.
import { Checkpoint, Header, Image, Setting } from "../../../assembly/boundary/image.js";
import { seal } from "./pack.js";

/** With the corridor planner's knots so far apart, and shifted back along the route by a share of that. */
export function withKnots(image: Uint8Array, spacingM: number, shift: number): Buffer {
  const copy = Buffer.from(image);
  copy.writeFloatLE(spacingM, copy.readInt32LE(Header.SettingsAt) + 4 * Setting.KnotSpacingM);
  copy.writeInt32LE(Math.round(1000 * shift * spacingM), Header.KnotShiftMm);
  return seal(copy);
}

/** Appends as many checkpoints as there is room for, evenly chosen and with the first among them. */
export function withCheckpoints(image: Uint8Array, checkpoints: readonly Buffer[]): Buffer {
  const stride = Math.ceil(checkpoints.length / Math.floor((Image.MaxBytes - image.length) / Checkpoint.Bytes));
  const kept = checkpoints.filter((_, index) => index % stride === 0);
  const whole = Buffer.concat([image, ...kept]);
  whole.writeInt32LE(image.length, Header.CheckpointsAt);
  whole.writeInt32LE(kept.length, Header.CheckpointCount);
  whole.writeInt32LE(whole.length, Header.TotalBytes);
  return seal(whole);
}
