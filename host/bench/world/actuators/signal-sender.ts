import { Checksum, Role } from "../../../../assembly/boundary/actuator.js";
import { Gear } from "../../../../assembly/boundary/status.js";
import { clamp } from "../../../base/numbers.js";
import { holds } from "../../../formats/actuator/condition.js";
import type { Field, MessageLayout } from "../../../formats/actuator/message.js";
import { checksumOf } from "../../../formats/can/checksums.js";
import type { CanFrame } from "../../../formats/can/frame.js";
import { rawRange, readRaw, toRaw, writeRaw } from "../../../formats/can/signal.js";
import type { Readout } from "./device.js";

/** What a node with DBC signals has to tell. */
export interface Told extends Readout {
  isOverridden: boolean;
  /** The motor's, as a share of what means an override. */
  effort: number;
}

const TRUTHS: Partial<Record<Role, (told: Told) => boolean>> = {
  [Role.Fault]: ({ isFaulted }) => isFaulted,
  [Role.Override]: ({ isOverridden }) => isOverridden,
  [Role.Ready]: ({ isFaulted }) => !isFaulted,
  [Role.Active]: ({ isEngaged }) => isEngaged,
  [Role.Engage]: ({ isControlOn }) => isControlOn,
  [Role.Forward]: ({ gear }) => gear === Gear.Forward,
  [Role.Reverse]: ({ gear }) => gear === Gear.Reverse,
};
const SMALL_VALUES = 256;

export function fieldOf({ fields }: Pick<MessageLayout, "fields">, role: Role): Field | undefined {
  return fields.find((field) => field.role === role);
}

/** Writes a frame's checksum. */
export function stamp(layout: MessageLayout, frame: CanFrame): CanFrame {
  const [field, counter] = [fieldOf(layout, Role.Checksum), fieldOf(layout, Role.Counter)];
  if (!field) return frame;
  const kind: Checksum = field.a;
  const count = counter ? readRaw(counter.signal, frame.data) : 0;
  const parameter = kind === Checksum.AutosarP2 ? layout.dataIds[count % 16] : field.b;
  writeRaw(field.signal, frame.data, 0);
  writeRaw(field.signal, frame.data, checksumOf(kind, frame, field.signal.startBit >> 3, parameter));
  return frame;
}

function quantityRaw({ signal, factor, offset, b }: Field, value: number): number {
  const raw = toRaw({ ...signal, factor, offset }, value);
  return signal.isFloat ? raw : clamp(raw + b, ...rawRange(signal));
}

/** A raw value that gives the conditions on one signal their answers. If none gives all, the first count for most. */
function rawMeaning(fields: readonly Field[], answers: readonly boolean[]): number {
  const [lowest, highest] = rawRange(fields[0].signal);
  const listed = fields.flatMap(({ condition }) =>
    condition ? [condition.lowest, condition.lowest + condition.span] : [],
  );
  const combined = [0, ...listed].flatMap((one) => listed.flatMap((other) => [one | other, other + 1]));
  const masks = fields.map(({ condition }) => condition?.mask ?? 0);
  const candidates = [...Array(SMALL_VALUES).keys(), ...combined, ...masks].filter(
    (raw) => raw >= lowest && raw <= highest,
  );
  const score = (raw: number): number =>
    fields.reduce((sum, { condition }, i) => 2 * sum + Number(condition && holds(condition, raw) === answers[i]), 0);
  return candidates.reduce((best, raw) => (score(raw) > score(best) ? raw : best));
}

/** One frame holds all that the vehicle file reads from a message, or from a page of it. */
function merged(layouts: readonly MessageLayout[]): MessageLayout[] {
  const frames = new Map<string, MessageLayout>();
  for (const layout of layouts) {
    const pages = layout.fields.filter(({ role }) => role === Role.Page).map(({ condition }) => condition?.lowest);
    const key = [layout.id, ...pages].join();
    const first = frames.get(key);
    frames.set(key, first ? { ...first, fields: [...first.fields, ...layout.fields] } : layout);
  }
  return [...frames.values()];
}

/** Sends the messages that the ECU reads by a DBC file. */
export class SignalSender {
  private readonly layouts: MessageLayout[];
  private readonly counts = new Map<number, number>();
  private readonly meanings = new Map<string, number>();

  constructor(layouts: readonly MessageLayout[]) {
    this.layouts = merged(layouts);
  }

  send(tick: number, told: Told): CanFrame[] {
    return this.layouts
      .filter((layout) => (tick * 10) % layout.periodMs === 0)
      .map((layout) => {
        const [data, count] = [Buffer.from(layout.template), this.counts.get(layout.id) ?? 0];
        this.counts.set(layout.id, count + 1);
        for (const field of layout.fields) writeRaw(field.signal, data, this.rawFor(layout, field, count, told));
        return stamp(layout, { id: layout.id, data });
      });
  }

  private rawFor(layout: MessageLayout, field: Field, count: number, told: Told): number {
    switch (field.role) {
      case Role.Angle:
        return quantityRaw(field, field.a === 1 ? Math.abs(told.angleRad) : told.angleRad);
      case Role.Sign:
        return told.angleRad < 0 ? field.a : 1 - field.a;
      case Role.Counter:
        return count % field.a;
      case Role.Torque:
        return quantityRaw(field, told.driverTorqueNm);
      case Role.Effort:
        return quantityRaw(field, told.effort);
      default:
        return field.condition ? this.meaning(layout, field, told) : 0;
    }
  }

  private meaning(layout: MessageLayout, field: Field, told: Told): number {
    const fields = layout.fields.filter(({ signal }) => signal.name === field.signal.name);
    const answers = fields.map(({ role }) => TRUTHS[role]?.(told) ?? true);
    const key = `${this.layouts.indexOf(layout)} ${field.signal.name} ${answers.join()}`;
    const raw = this.meanings.get(key) ?? rawMeaning(fields, answers);
    this.meanings.set(key, raw);
    return raw;
  }
}
