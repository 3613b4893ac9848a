import { Frame, Mailbox, Slice, SpanRecord } from "../../assembly/boundary/calls.js";
import type { ImageState } from "../../assembly/boundary/image.js";
import type { State } from "../../assembly/boundary/status.js";
import { type Instance, instantiate, type QpCalls } from "../base/wasm/module.js";
import type { CanFrame } from "../formats/can/frame.js";
import type { Step } from "./link/step.js";
import type { StepResult } from "./targets/target.js";

/** The exports of assembly/ecu.ts. */
export interface EcuCalls extends QpCalls {
  start(imageBytes: number): number;
  receiveGnss(count: number, timeUs: number): void;
  receiveCan(count: number): void;
  tick(timeUs: number): number;
  plan(): number;
  state(): State;
  imageState(): ImageState;
  will(): number;
}

export const MAX_STEP_FRAMES = Mailbox.Bytes / Frame.Bytes;

export function putFrames(mailbox: Buffer, frames: readonly CanFrame[]): void {
  frames.forEach(({ id, data }, index) => {
    const at = index * Frame.Bytes;
    mailbox.writeInt32LE(id, at + Frame.Id);
    mailbox.writeInt32LE(data.length, at + Frame.Length);
    for (let i = 0; i < 8; i++) mailbox[at + Frame.Data + i] = i < data.length ? data[i] : 0;
  });
}

/** The ECU module on Node, called as a board calls it. */
export class Ecu {
  readonly instance: Instance<EcuCalls>;
  /** Of its 64 KiB page. */
  readonly freeBytes: number;

  /** `module` is for a build of one's own, with the same exports. */
  constructor(image: Uint8Array, module?: WebAssembly.Module) {
    this.instance = instantiate<EcuCalls>(module ?? "ecu", image);
    this.freeBytes = this.instance.calls.start(image.length);
  }

  step(step: Step): StepResult {
    const { calls, mailbox } = this.instance;
    const spans: Buffer[] = [];
    let slices = 0;
    for (let flags = Slice.Worked as number; flags !== 0 && slices < step.slices; slices++) {
      flags = calls.plan();
      if (flags & Slice.Published) spans.push(Buffer.from(mailbox.subarray(0, SpanRecord.Bytes)));
    }
    if (step.gnss.length > 0) {
      mailbox.set(step.gnss);
      calls.receiveGnss(step.gnss.length, (step.timeUs - step.gnssAgeUs) | 0);
    }
    if (step.frames.length > 0) {
      putFrames(mailbox, step.frames);
      calls.receiveCan(step.frames.length);
    }
    return { slices, spans, sent: this.takeFrames(calls.tick(step.timeUs | 0)) };
  }

  /** The frames that a board would send if the module died now. */
  will(): CanFrame[] {
    return this.takeFrames(this.instance.calls.will());
  }

  private takeFrames(count: number): CanFrame[] {
    const { mailbox } = this.instance;
    const frames: CanFrame[] = [];
    for (let at = 0; at < count * Frame.Bytes; at += Frame.Bytes) {
      const data = Buffer.allocUnsafe(mailbox[at + Frame.Length]);
      for (let i = 0; i < data.length; i++) data[i] = mailbox[at + Frame.Data + i];
      frames.push({ id: mailbox.readInt32LE(at + Frame.Id), data });
    }
    return frames;
  }
}
