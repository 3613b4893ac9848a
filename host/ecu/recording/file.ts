// A recording, format 1: a header, the route image, then every step with the frames that it sent, encoded as on the link.
import { Mailbox } from "../../../assembly/boundary/calls.js";
import { InputError, messageOf } from "../../base/errors.js";
import type { BufferBuilder } from "../../base/files/buffer-builder.js";
import { readBytes } from "../../base/files/input.js";
import { MAX_STEP_FRAMES } from "../ecu.js";
import { word } from "../link/slip.js";
import { Reader, type StepRecord } from "../link/step.js";

export const RECORDING_FILE = "recording.bin";

const MAGIC = "STRC";
const VERSION = 1;
const MAX_BYTES = 2 ** 31 - 1;

enum At {
  Version = 4,
  ModuleCrc = 8,
  ImageBytes = 12,
  StepBytes = 16,
  Image = 20,
}

export interface Recording {
  /** Tells whether it was made by this firmware. */
  moduleCrc: number;
  image: Uint8Array;
  steps: Buffer;
}

export function* encodeRecording(moduleCrc: number, image: Uint8Array, steps: BufferBuilder): Generator<Uint8Array> {
  yield Buffer.concat([Buffer.from(MAGIC), ...[VERSION, moduleCrc, image.length, steps.length].map(word), image]);
  yield* steps;
}

export function readRecording(file: string): Recording {
  const bytes = readBytes(file, MAX_BYTES);
  if (bytes.length < At.Image.valueOf() || bytes.toString("latin1", 0, At.Version) !== MAGIC) {
    throw new InputError(`${file}: not a Steerline recording.`);
  }
  const version = bytes.readUInt32LE(At.Version);
  if (version !== VERSION)
    throw new InputError(`${file}: a recording of format ${version}, which needs a newer Steerline.`);
  const stepsAt = At.Image + bytes.readUInt32LE(At.ImageBytes);
  const size = stepsAt + bytes.readUInt32LE(At.StepBytes);
  if (bytes.length !== size)
    throw new InputError(`${file}: it has ${bytes.length} bytes and should have ${size}. Copy it again.`);
  return {
    moduleCrc: bytes.readUInt32LE(At.ModuleCrc),
    image: bytes.subarray(At.Image, stepsAt),
    steps: bytes.subarray(stepsAt),
  };
}

export function* stepsOf(file: string, { steps }: Recording): Generator<StepRecord> {
  const reader = new Reader(steps);
  for (let tick = 0; !reader.isDone; tick++) {
    let record: StepRecord;
    try {
      record = reader.record();
      if (record.gnss.length > Mailbox.Bytes.valueOf() || record.frames.length > MAX_STEP_FRAMES)
        throw new RangeError("it holds too much");
    } catch (error) {
      throw new InputError(`${file}: tick ${tick} is damaged (${messageOf(error)}). Copy the file again.`);
    }
    yield record;
  }
}
