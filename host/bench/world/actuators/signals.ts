import { Checksum, Role } from "../../../../assembly/boundary/actuator.js";
import { clamp } from "../../../base/numbers.js";
import type { Field, MessageLayout } from "../../../formats/actuator/layout.js";
import { checksumOf } from "../../../formats/can/checksums.js";
import type { CanFrame } from "../../../formats/can/frame.js";
import { rawRange, readRaw, writeRaw } from "../../../formats/can/signal.js";
import { type Demand, OFF } from "../rack.js";
import type { Device, Readout } from "./device.js";

function fieldOf(layout: MessageLayout, role: Role): Field | undefined {
  return layout.fields.find((field) => field.role === role);
}

function rawOf(layout: MessageLayout, role: Role, frame: CanFrame): number | undefined {
  const field = fieldOf(layout, role);
  return field && readRaw(field.signal, frame.data);
}

function stamp(layout: MessageLayout, frame: CanFrame): CanFrame {
  const field = fieldOf(layout, Role.Checksum);
  if (!field) return frame;
  const kind: Checksum = field.a;
  const parameter =
    kind === Checksum.AutosarP2 ? layout.dataIds[(rawOf(layout, Role.Counter, frame) ?? 0) % 16] : field.b;
  writeRaw(field.signal, frame.data, 0);
  writeRaw(field.signal, frame.data, checksumOf(kind, frame, field.signal.startBit >> 3, parameter));
  return frame;
}

function rawFor(field: Field, count: number, readout: Readout): number {
  const scaled = (value: number): number =>
    clamp(Math.round((value - field.offset) / field.factor), ...rawRange(field.signal));
  const lowestBit = (mask: number): number => 31 - Math.clz32(mask & -mask);
  switch (field.role) {
    case Role.Angle:
      return scaled(field.a === 1 ? Math.abs(readout.angleRad) : readout.angleRad);
    case Role.Sign:
      return readout.angleRad < 0 ? field.a : 1 - field.a;
    case Role.Enable:
      return readout.isEngaged ? field.a : field.b;
    case Role.Counter:
      return count % field.a;
    case Role.Torque:
      return scaled(readout.driverTorqueNm);
    case Role.Fault:
      return lowestBit(readout.isFaulted ? field.a : ~field.a);
    case Role.Checksum:
      return 0;
  }
}

/** An actuator described by a DBC file. It ignores a command with a wrong checksum or a repeated counter. */
export class SignalsDevice implements Device {
  readonly timeoutS: number;
  readonly hasChecksum: boolean;
  private readonly command: MessageLayout;
  private readonly feedback: MessageLayout[];
  private lastCounter: number | undefined;

  constructor(layouts: readonly MessageLayout[]) {
    [this.command, ...this.feedback] = layouts;
    this.timeoutS = Math.max(0.1, (3 * this.command.periodMs) / 1000);
    this.hasChecksum = this.feedback.every((layout) => fieldOf(layout, Role.Checksum));
  }

  receive(frame: CanFrame): Demand | undefined {
    const layout = this.command;
    if (frame.id !== layout.id || frame.data.length !== layout.template.length) return undefined;
    if (!stamp(layout, { id: frame.id, data: Buffer.from(frame.data) }).data.equals(frame.data)) return undefined;
    const counter = rawOf(layout, Role.Counter, frame);
    if (counter !== undefined && counter === this.lastCounter) return undefined;
    this.lastCounter = counter;
    const [angle, sign] = [fieldOf(layout, Role.Angle), fieldOf(layout, Role.Sign)];
    if (!angle || rawOf(layout, Role.Enable, frame) !== fieldOf(layout, Role.Enable)?.a) return OFF;
    const value = readRaw(angle.signal, frame.data) * angle.factor + angle.offset;
    return { kind: "angle", angleRad: sign && readRaw(sign.signal, frame.data) === sign.a ? -value : value };
  }

  send(tick: number, readout: Readout): CanFrame[] {
    return this.feedback
      .filter((layout) => (tick * 10) % layout.periodMs === 0)
      .map((layout) => {
        const data = Buffer.from(layout.template);
        for (const field of layout.fields)
          writeRaw(field.signal, data, rawFor(field, (tick * 10) / layout.periodMs, readout));
        return stamp(layout, { id: layout.id, data });
      });
  }
}
