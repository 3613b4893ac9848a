import { Checksum, Role } from "../../../assembly/boundary/actuator.js";
import { CanId } from "../../../assembly/boundary/status.js";
import { InputError, quoted } from "../../base/errors.js";
import { RAD_PER_DEG } from "../../base/numbers.js";
import { type Message, readDbc } from "../can/dbc.js";
import { PROTOCOL_DBC } from "../can/protocol.js";
import { rawRange, type Signal, toRaw, writeRaw } from "../can/signal.js";
import { CHECKSUMS, type DbcActuator, type MessageSettings } from "./schema.js";

/** A signal with its role; see `SignalField` in assembly/boundary/actuator.ts. */
export interface Field {
  role: Role;
  signal: Signal;
  factor: number;
  offset: number;
  a: number;
  b: number;
}

export interface MessageLayout {
  id: number;
  periodMs: number;
  /** The data with the constants set. */
  template: Buffer;
  dataIds: number[];
  fields: Field[];
}

/** Raw values must be exact in the firmware's f32. */
const MAX_FIELD_BITS = 24;

/** Builds one message's layout. Its errors name the vehicle file's key. */
class Builder {
  private readonly fields: Field[] = [];
  private readonly used = new Map<number, string>();
  private readonly template: Buffer;

  constructor(
    private readonly place: string,
    private readonly message: Message,
    private readonly settings: MessageSettings,
  ) {
    if (message.length > 8)
      this.refuse("message", `${message.name} has ${message.length} bytes, and CAN FD is not supported`);
    this.template = Buffer.alloc(message.length);
  }

  build(steeringRatio: number): MessageLayout {
    const { angle, enable, torque, fault, counter, checksum, constants, period_ms } = this.settings;
    if (angle) this.addAngle(angle, steeringRatio);
    if (enable) {
      const { signal } = this.add("enable", Role.Enable, enable.signal, { a: enable.steering, b: enable.released });
      for (const raw of [enable.steering, enable.released]) this.checkRaw("enable", signal, raw);
      if (enable.steering === enable.released) this.refuse("enable", "steering and released must differ");
    }
    if (torque) this.add("torque", Role.Torque, torque.signal);
    if (fault)
      this.add("fault", Role.Fault, fault.signal, { a: fault.values.reduce((mask, value) => mask | (1 << value), 0) });
    if (counter) {
      const field = this.add("counter", Role.Counter, counter.signal);
      field.signal = { ...field.signal, isSigned: false };
      field.a = counter.modulus ?? (checksum?.kind === "autosar-p1" ? 15 : 2 ** field.signal.bits.length);
      this.checkRaw("counter", field.signal, field.a - 1);
    }
    if (checksum) this.addChecksum(checksum);
    for (const [name, value] of Object.entries(constants)) {
      const signal = this.claim("constants", name);
      this.checkRaw("constants", signal, toRaw(signal, value));
      writeRaw(signal, this.template, toRaw(signal, value));
    }
    return {
      id: this.message.id,
      periodMs: period_ms,
      template: this.template,
      dataIds: checksum?.data_ids ?? [],
      fields: this.fields,
    };
  }

  private addAngle(
    { signal, unit, positive, sign }: NonNullable<MessageSettings["angle"]>,
    steeringRatio: number,
  ): void {
    const field = this.add("angle", Role.Angle, signal, { a: sign ? 1 : 0 });
    const isMirrored = positive === "right";
    const scale = ((unit === "deg" ? RAD_PER_DEG : 1) / steeringRatio) * (isMirrored && !sign ? -1 : 1);
    field.factor *= scale;
    field.offset *= scale;
    if (sign) this.add("angle.sign", Role.Sign, sign.signal, { a: isMirrored ? 1 - sign.negative : sign.negative });
    else if (Math.min(...rawRange(field.signal).map((raw) => raw * field.signal.factor + field.signal.offset)) >= 0) {
      this.refuse("angle", `${signal} cannot be negative. Name the signal that holds its sign`);
    }
  }

  private addChecksum({
    signal: name,
    kind,
    start,
    data_id,
    data_ids,
  }: NonNullable<MessageSettings["checksum"]>): void {
    const isNibble = kind.startsWith("nibble");
    const parameter = isNibble ? start : kind === "autosar-p1" ? data_id : kind === "autosar-p2" ? data_ids?.[0] : 0;
    if (parameter === undefined)
      this.refuse("checksum", `${kind} needs ${isNibble ? "start" : kind === "autosar-p1" ? "data_id" : "data_ids"}`);
    const { signal } = this.add("checksum", Role.Checksum, name, { a: CHECKSUMS[kind], b: parameter });
    const size = isNibble ? 4 : 8;
    if (signal.bits.length !== size || signal.bits[0] % size !== 0) {
      this.refuse("checksum", `${kind} fills a whole ${isNibble ? "nibble" : "byte"}, and ${name} does not`);
    }
    if (CHECKSUMS[kind] === Checksum.AutosarP2 && !this.settings.counter)
      this.refuse("checksum", `${kind} needs a counter`);
  }

  private add(key: string, role: Role, name: string, { a = 0, b = 0 } = {}): Field {
    const signal = this.claim(key, name);
    if (signal.bits.length > MAX_FIELD_BITS) this.refuse(key, `${name} has more than ${MAX_FIELD_BITS} bits`);
    if (signal.isMultiplexed) this.refuse(key, `${name} is multiplexed, which is not supported`);
    const field = { role, signal, factor: signal.factor, offset: signal.offset, a, b };
    this.fields.push(field);
    return field;
  }

  private claim(key: string, name: string): Signal {
    const { signals, length } = this.message;
    const signal = signals.get(name);
    if (!signal)
      this.refuse(key, `${this.message.name} has no signal ${quoted(name)}. It has ${[...signals.keys()].join(", ")}`);
    if (signal.factor === 0) this.refuse(key, `${name} has a factor of 0`);
    for (const bit of signal.bits) {
      if (bit >= 8 * length) this.refuse(key, `${name} lies outside the message's ${length} bytes`);
      if (this.used.has(bit)) this.refuse(key, `${name} overlaps ${this.used.get(bit)}`);
      this.used.set(bit, name);
    }
    return signal;
  }

  private checkRaw(key: string, signal: Signal, raw: number): void {
    const [lowest, highest] = rawRange(signal);
    if (raw < lowest || raw > highest)
      this.refuse(key, `${signal.name} holds raw values from ${lowest} to ${highest}, not ${raw}`);
  }

  private refuse(key: string, problem: string): never {
    throw new InputError(`${this.place}.${key}: ${problem}.`);
  }
}

function buildAll(
  actuator: Pick<DbcActuator, "file" | "steering_ratio" | "command" | "feedback">,
  source: string,
): MessageLayout[] {
  const messages = readDbc(actuator.file);
  return [actuator.command, ...actuator.feedback].map((settings, index) => {
    const place = `${source}: actuator.${index === 0 ? "command" : `feedback.${index - 1}`}`;
    const message = messages.get(settings.message);
    if (!message)
      throw new InputError(
        `${place}.message: ${actuator.file} has no message ${quoted(settings.message)}. Check its spelling.`,
      );
    if (message.fault) throw new InputError(message.fault);
    return new Builder(place, message, settings).build(actuator.steering_ratio);
  });
}

/** The command's layout, then each feedback message's. `source` is the vehicle file, for messages. */
export function layoutOf(actuator: DbcActuator, source = "the vehicle"): MessageLayout[] {
  const layouts = buildAll(actuator, source);
  for (const key of ["angle", "torque", "fault"] as const) {
    const count = actuator.feedback.filter((message) => message[key]).length;
    if (count > 1 || (key === "angle" && count === 0)) {
      throw new InputError(`${source}: actuator.feedback: name the ${key} in exactly one message.`);
    }
  }
  const clash = layouts.find(({ id }, index) => id in CanId || layouts.findIndex((other) => other.id === id) < index);
  if (clash) {
    throw new InputError(
      `${source}: actuator: the identifier 0x${clash.id.toString(16)} is used twice, or by Steerline's own messages.`,
    );
  }
  return layouts;
}

/** The default protocol in the same terms, for the simulated actuator. The firmware has its own codec for it. */
export function steerlineLayout(hasTorque = true): MessageLayout[] {
  const common = (message: string, id: CanId): MessageSettings => ({
    message,
    period_ms: 10,
    constants: {},
    counter: { signal: "Counter" },
    checksum: { signal: "Crc", kind: "autosar-p1", data_id: id },
  });
  const angle = { signal: "Angle", unit: "rad", positive: "left" } as const;
  const command = {
    ...common("STEER_COMMAND", CanId.SteerCommand),
    angle,
    enable: { signal: "Enable", steering: 1, released: 0 },
  };
  const feedback = {
    ...common("STEER_FEEDBACK", CanId.SteerFeedback),
    angle,
    enable: { signal: "Active", steering: 1, released: 0 },
    torque: { signal: "DriverTorque" },
    fault: { signal: "Fault", values: [1] },
    constants: { TorqueValid: Number(hasTorque) },
  };
  return buildAll({ file: PROTOCOL_DBC, steering_ratio: 1, command, feedback: [feedback] }, PROTOCOL_DBC);
}
