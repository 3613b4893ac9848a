import { Purpose, Role } from "../../../../assembly/boundary/actuator.js";
import { type Field, isSent, type MessageLayout } from "../../../formats/actuator/message.js";
import type { CanFrame } from "../../../formats/can/frame.js";
import { readRaw, readValue } from "../../../formats/can/signal.js";
import { type Demand, OFF } from "../rack.js";
import type { Device, Readout } from "./device.js";
import { fieldOf, SignalSender, stamp } from "./signal-sender.js";

/** Made up: what the motor needs just to steer, as a share of what means an override. */
const STEADY_EFFORT = 0.15;

function valueOf({ signal, factor, offset, b }: Field, data: Buffer): number {
  return readValue({ ...signal, factor, offset: offset - b * factor }, data);
}

/**
 * An actuator described by a DBC file. It ignores a command with a wrong checksum or a repeated counter, and steers only
 * while every message enables it and all of `on_engage` has come. If it has an override flag, that latches, and keeps it
 * from steering, until it is released.
 */
export class SignalsDevice implements Device {
  readonly timeoutS: number;
  readonly hasChecksum: boolean;
  private readonly heard: MessageLayout[];
  private readonly sender: SignalSender;
  private readonly hasOverrideFlag: boolean;
  private readonly lastCounters = new Map<MessageLayout, number>();
  /** The messages that stand in the way of steering. */
  private readonly awaited = new Set<MessageLayout>();
  private isOverridden = false;

  constructor(
    layouts: readonly MessageLayout[],
    private readonly overrideNm: number,
  ) {
    const feedback = layouts.filter((layout) => !isSent(layout));
    this.heard = layouts.filter(isSent);
    this.sender = new SignalSender(feedback);
    this.timeoutS = Math.max(0.1, (3 * layouts[0].periodMs) / 1000);
    this.hasChecksum = feedback.every((layout) => fieldOf(layout, Role.Checksum));
    this.hasOverrideFlag = feedback.some((layout) => fieldOf(layout, Role.Override));
    for (const layout of this.heard) if (fieldOf(layout, Role.Enable)) this.awaited.add(layout);
    this.disarm();
  }

  receive(frame: CanFrame): Demand | undefined {
    const layouts = this.heard.filter(({ id, template }) => id === frame.id && template.length === frame.data.length);
    const once = layouts.find(
      (layout) =>
        layout.purpose !== Purpose.Command &&
        stamp(layout, { id: frame.id, data: Buffer.from(layout.template) }).data.equals(frame.data),
    );
    const command = layouts.find(({ purpose }) => purpose === Purpose.Command);
    if (once?.purpose === Purpose.OnEngage) this.awaited.delete(once);
    if (once?.purpose === Purpose.OnRelease) {
      this.disarm();
      this.isOverridden = false;
      return OFF;
    }
    return command && this.admit(command, frame) ? this.obey(command, frame.data) : undefined;
  }

  send(tick: number, readout: Readout): CanFrame[] {
    const push = Math.abs(readout.driverTorqueNm) / this.overrideNm;
    this.isOverridden ||= this.hasOverrideFlag && readout.isEngaged && push > 1;
    if (readout.isFaulted) this.disarm();
    const effort = readout.isEngaged ? STEADY_EFFORT + push : 0;
    return this.sender.send(tick, { ...readout, isOverridden: this.isOverridden, effort });
  }

  private disarm(): void {
    for (const layout of this.heard) if (layout.purpose === Purpose.OnEngage) this.awaited.add(layout);
  }

  private admit(layout: MessageLayout, { id, data }: CanFrame): boolean {
    if (!stamp(layout, { id, data: Buffer.from(data) }).data.equals(data)) return false;
    const field = fieldOf(layout, Role.Counter);
    if (!field) return true;
    const [counter, last] = [readRaw(field.signal, data), this.lastCounters.get(layout)];
    this.lastCounters.set(layout, counter);
    return counter !== last;
  }

  private obey(layout: MessageLayout, data: Buffer): Demand | undefined {
    const isEnabled = layout.fields.every(({ role, signal, a }) => role !== Role.Enable || readRaw(signal, data) === a);
    if (isEnabled) this.awaited.delete(layout);
    else this.awaited.add(layout);
    this.isOverridden &&= isEnabled;
    if (this.awaited.size > 0 || this.isOverridden) return OFF;
    const [angle, sign] = [fieldOf(layout, Role.Angle), fieldOf(layout, Role.Sign)];
    if (!angle) return undefined;
    const value = valueOf(angle, data);
    return { kind: "angle", angleRad: sign && readRaw(sign.signal, data) === sign.a ? -value : value };
  }
}
