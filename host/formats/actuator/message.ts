// Lays out one message of a DBC file as the vehicle file uses it.
import { Checksum, Purpose, Role } from "../../../assembly/boundary/actuator.js";
import { InputError, quoted } from "../../base/errors.js";
import { RAD_PER_DEG } from "../../base/numbers.js";
import { type Message, readDbc } from "../can/dbc.js";
import { rawRange, type Signal, toRaw, writeRaw, writeValue } from "../can/signal.js";
import { type Condition, conditionOf, LISTED_SPAN } from "./condition.js";
import {
  type AngleSettings,
  CHECKSUMS,
  type ChecksumSettings,
  type ConditionSettings,
  type MessageSettings,
} from "./schema.js";

/** A signal with its role; see `SignalField` in assembly/boundary/actuator.ts. */
export interface Field {
  role: Role;
  signal: Signal;
  /** For a quantity: value = (raw - b) * factor + offset. */
  factor: number;
  offset: number;
  a: number;
  b: number;
  condition?: Condition;
}

export interface MessageLayout {
  id: number;
  purpose: Purpose;
  periodMs: number;
  /** The data with the constants set. */
  template: Buffer;
  dataIds: number[];
  fields: Field[];
}

const MAX_FIELD_BITS = 32;
/** Raw values of up to this many bits are exact in the firmware's f32. */
const EXACT_BITS = 24;
const RAD_PER_UNIT = { deg: RAD_PER_DEG, rad: 1, turn: 2 * Math.PI };
const SENT = [Purpose.Command, Purpose.OnEngage, Purpose.OnRelease, Purpose.Recovery];

export function isSent({ purpose }: Pick<MessageLayout, "purpose">): boolean {
  return SENT.includes(purpose);
}

function unitOf({ unit }: Signal): keyof typeof RAD_PER_UNIT {
  return /^rad(ians?)?$/i.test(unit) ? "rad" : /^(rev|turn|rot)\w*$/i.test(unit) ? "turn" : "deg";
}

/** Its errors name the vehicle file's key. */
export class MessageBuilder {
  private readonly fields: Field[] = [];
  /** The signal that each bit belongs to. */
  private readonly owners = new Map<number, Signal>();
  /** For each selector, the first signal in use that it selects. */
  private readonly pages = new Map<string, Signal & Required<Pick<Signal, "page">>>();
  private readonly template: Buffer;

  constructor(
    private readonly place: string,
    private readonly message: Message,
    private readonly purpose: Purpose,
    private readonly settings: MessageSettings,
  ) {
    if (message.length > 8)
      this.refuse("message", `${message.name} has ${message.length} bytes, and CAN FD is not supported`);
    this.template = Buffer.alloc(message.length);
  }

  addAngle({ signal: name, unit, positive, sign, zero = 0, released }: AngleSettings, steeringRatio: number): void {
    const signal = this.claim("angle", name);
    const isMirrored = positive === "right";
    const scale = (RAD_PER_UNIT[unit ?? unitOf(signal)] / steeringRatio) * (isMirrored && !sign ? -1 : 1);
    const lowest = Math.min(...rawRange(signal).map((raw) => raw * signal.factor + signal.offset));
    if (sign && zero !== 0) this.refuse("angle.zero", "a magnitude with a sign cannot have one");
    if (!sign && !signal.isFloat && lowest >= zero)
      this.refuse("angle", `${name} cannot be negative. Name the signal that holds its sign, or give its zero`);
    this.addQuantity("angle", Role.Angle, signal, scale, zero).a = sign ? 1 : 0;
    if (sign) this.add("angle.sign", Role.Sign, sign.signal, isMirrored ? 1 - sign.negative : sign.negative);
    if (released !== undefined)
      this.push(
        "angle",
        Role.WhileReleased,
        signal,
        0,
        this.checked("angle.released", signal, toRaw(signal, released)),
      );
  }

  /** `scale` turns the signal's physical value, less `zero`, into the firmware's. */
  addQuantity(key: string, role: Role, named: Signal | string, scale: number, zero = 0): Field {
    const signal = typeof named === "string" ? this.claim(key, named) : named;
    const [lowest, highest] = rawRange(signal);
    const isWide = !signal.isFloat && signal.bits.length > EXACT_BITS;
    const rawZero = isWide ? Math.min(Math.max(toRaw(signal, zero), lowest), highest) : 0;
    const field = this.push(key, role, signal, 0, rawZero);
    field.factor = signal.factor * scale;
    field.offset = (signal.offset + rawZero * signal.factor - zero) * scale;
    return field;
  }

  addEnable({ signal, steering, released }: NonNullable<MessageSettings["enable"]>): void {
    const field = this.add("enable", Role.Enable, signal, steering, released);
    for (const raw of [steering, released]) this.checked("enable", field.signal, raw);
    if (steering === released) this.refuse("enable", "steering and released must differ");
  }

  /** Several conditions may look at one signal. */
  addCondition(key: string, role: Role, settings: ConditionSettings): void {
    const { signal: name, mask, values, except, range } = settings;
    const shared = this.fields.find((field) => field.condition && field.signal.name === name)?.signal;
    const signal = shared ?? this.claim(key, name);
    const lists = [values, except, range].filter((list) => list !== undefined);
    if (lists.length !== 1) this.refuse(key, "give one of values, except and range");
    if (signal.isFloat) this.refuse(key, `${name} is a float, and has no raw values to list`);
    const condition = conditionOf(settings);
    if (!range && condition.span > LISTED_SPAN)
      this.refuse(key, `listed values must lie within ${LISTED_SPAN} of each other. Use except, range or mask`);
    const stray = lists[0].find((raw) => mask !== undefined && (raw & ~mask) !== 0);
    if (stray !== undefined) this.refuse(key, `${stray} has bits outside the mask`);
    if (role !== Role.Fault) for (const raw of lists[0]) this.checked(key, signal, raw);
    this.push(key, role, signal).condition = condition;
  }

  /** Adds the counter, the constants, the selectors and the checksum. */
  finish(): MessageLayout {
    const { counter, checksum, constants = {}, period_ms = 0 } = this.settings;
    if (counter) {
      const field = this.add("counter", Role.Counter, counter.signal);
      field.signal = { ...field.signal, isSigned: false };
      field.a = counter.modulus ?? (checksum?.kind === "autosar-p1" ? 15 : 2 ** Math.min(field.signal.bits.length, 30));
      this.checked("counter", field.signal, field.a - 1);
    }
    for (const [name, value] of Object.entries(constants)) this.addConstant(this.claim("constants", name), value);
    const checksumField = checksum && this.checksumField(checksum);
    for (const signal of this.pages.values()) this.select(signal);
    return {
      id: this.message.id,
      purpose: this.purpose,
      periodMs: period_ms,
      template: this.template,
      dataIds: checksum?.data_ids ?? [],
      fields: [...this.fields, ...(checksumField ? [checksumField] : [])],
    };
  }

  private addConstant(signal: Signal, value: number | { steering: number; released: number }): void {
    const rawOf = (physical: number): number => this.checked("constants", signal, toRaw(signal, physical));
    if (typeof value !== "number")
      this.push("constants", Role.Enable, signal, rawOf(value.steering), rawOf(value.released));
    else if (signal.isFloat) writeValue(signal, this.template, value);
    else writeRaw(signal, this.template, rawOf(value));
  }

  /** Sets, or waits for, the page of a multiplexed signal. A selector that is multiplexed itself joins `pages`. */
  private select({ name, page }: Signal & Required<Pick<Signal, "page">>): void {
    if (page.selector === "") this.refuse("message", `${name} is multiplexed, but no signal is marked M to select it`);
    const isOnPage = (raw: number): boolean => raw >= page.lowest && raw <= page.highest;
    const named = [...this.owners.values()].find((signal) => signal.name === page.selector);
    const selector = named ?? this.claim("message", page.selector);
    if (!isSent({ purpose: this.purpose })) {
      const condition = conditionOf({ range: [page.lowest, page.highest] });
      this.fields.unshift({ ...this.fieldOf("message", Role.Page, selector), condition });
      return;
    }
    if (!named) return writeRaw(selector, this.template, page.lowest);
    const switched = this.fields.find((field) => field.signal === selector);
    const constant = this.settings.constants?.[selector.name];
    if (!isOnPage(switched?.a ?? (typeof constant === "number" ? toRaw(selector, constant) : NaN)))
      this.refuse("constants", `${name} needs ${selector.name} to be ${page.lowest}. Leave that out, and it is set`);
    if (switched && !isOnPage(switched.b)) this.clearWhileReleased(selector);
  }

  /** On another page the same bits mean something else, such as a torque. */
  private clearWhileReleased(selector: Signal): void {
    const cleared = this.fields.filter(({ role }) => role === Role.WhileReleased).map(({ signal }) => signal);
    for (const signal of new Set(this.owners.values())) {
      if (signal.page?.selector === selector.name && !cleared.includes(signal))
        this.push("message", Role.WhileReleased, signal);
    }
  }

  private checksumField(settings: ChecksumSettings): Field {
    const { signal: name, kind } = settings;
    const signal = this.claim("checksum", name);
    const size = kind.startsWith("nibble") ? 4 : 8;
    const parameter = this.checksumParameter(settings);
    if (signal.bits.length !== size || signal.bits[0] % size !== 0)
      this.refuse("checksum", `${kind} fills a whole ${size === 4 ? "nibble" : "byte"}, and ${name} does not`);
    if (CHECKSUMS[kind] === Checksum.AutosarP2 && !this.settings.counter)
      this.refuse("checksum", `${kind} needs a counter`);
    return this.fieldOf("checksum", Role.Checksum, signal, CHECKSUMS[kind], parameter);
  }

  private checksumParameter({ kind, start, polynomial, final_xor = 0, data_id, data_ids }: ChecksumSettings): number {
    const needed = (key: string, value: number | undefined): number =>
      value ?? this.refuse("checksum", `${kind} needs ${key}`);
    if (kind.startsWith("nibble")) return needed("start", start);
    if (kind === "crc8") return needed("polynomial", polynomial) | ((start ?? 0) << 8) | (final_xor << 16);
    if (kind === "autosar-p1") return needed("data_id", data_id);
    return kind === "autosar-p2" ? needed("data_ids", data_ids?.[0]) : 0;
  }

  private add(key: string, role: Role, name: string, a = 0, b = 0): Field {
    const signal = this.claim(key, name);
    if (signal.isFloat) this.refuse(key, `${name} is a float, and has no raw values`);
    return this.push(key, role, signal, a, b);
  }

  private push(key: string, role: Role, signal: Signal, a = 0, b = 0): Field {
    const field = this.fieldOf(key, role, signal, a, b);
    this.fields.push(field);
    return field;
  }

  private fieldOf(key: string, role: Role, signal: Signal, a = 0, b = 0): Field {
    if (signal.bits.length > MAX_FIELD_BITS)
      this.refuse(key, `${signal.name} has more than ${MAX_FIELD_BITS} bits, which only a constant may`);
    return { role, signal, factor: 1, offset: 0, a, b };
  }

  private claim(key: string, name: string): Signal {
    const { signals, length } = this.message;
    const signal = signals.get(name);
    if (!signal)
      this.refuse(key, `${this.message.name} has no signal ${quoted(name)}. It has ${[...signals.keys()].join(", ")}`);
    if (signal.factor === 0) this.refuse(key, `${name} has a factor of 0`);
    if (signal.isFloat && signal.bits.length !== 32 && signal.bits.length !== 64)
      this.refuse(key, `${name} is marked as a float, but has ${signal.bits.length} bits`);
    this.notePage(key, signal);
    for (const bit of signal.bits) {
      const owner = this.owners.get(bit);
      if (bit >= 8 * length) this.refuse(key, `${name} lies outside the message's ${length} bytes`);
      if (owner) this.refuse(key, `${name} overlaps ${owner.name}`);
      this.owners.set(bit, signal);
    }
    return signal;
  }

  private notePage(key: string, signal: Signal): void {
    if (!signal.page) return;
    const other = this.pages.get(signal.page.selector) ?? { ...signal, page: signal.page };
    const page = {
      selector: signal.page.selector,
      lowest: Math.max(signal.page.lowest, other.page.lowest),
      highest: Math.min(signal.page.highest, other.page.highest),
    };
    if (page.lowest > page.highest)
      this.refuse(key, `${signal.name} and ${other.name} are multiplexed, and never in the same frame`);
    this.pages.set(page.selector, { ...other, page });
  }

  private checked(key: string, signal: Signal, raw: number): number {
    const [lowest, highest] = rawRange(signal);
    if (raw < lowest || raw > highest)
      this.refuse(key, `${signal.name} holds raw values from ${lowest} to ${highest}, not ${raw}`);
    return raw;
  }

  private refuse(key: string, problem: string): never {
    throw new InputError(`${this.place}.${key}: ${problem}.`);
  }
}

/** A DBC file whose messages are to be laid out. */
export class Database {
  private readonly messages: Message[];

  constructor(private readonly file: string) {
    this.messages = readDbc(file);
  }

  /** `place` is where the vehicle file has these settings. */
  begin(place: string, purpose: Purpose, settings: MessageSettings): MessageBuilder {
    const message = this.messages.findLast(({ name }) => name === settings.message);
    if (!message)
      throw new InputError(
        `${place}.message: ${this.file} has no message ${quoted(settings.message)}. Check its spelling.`,
      );
    if (message.fault) throw new InputError(message.fault);
    return new MessageBuilder(place, message, purpose, settings);
  }
}

export function checkFieldCount(place: string, layouts: readonly MessageLayout[], most: number): void {
  const count = layouts.flatMap(({ fields }) => fields).length;
  if (count > most)
    throw new InputError(
      `${place}: ${count} signals are read or change, and the ECU holds ${most}. Leave out some counters or checksums.`,
    );
}
