import { Purpose, Role, SignalLimit } from "../../../assembly/boundary/actuator.js";
import { CanId } from "../../../assembly/boundary/status.js";
import { InputError } from "../../base/errors.js";
import { formatId } from "../can/frame.js";
import { PROTOCOL_DBC } from "../can/protocol.js";
import { LISTED_SPAN } from "./condition.js";
import { checkFieldCount, Database, isSent, type MessageBuilder, type MessageLayout } from "./message.js";
import type { ConditionSettings, DbcActuator, MessageSettings } from "./schema.js";

const LISTS = [
  ["also", Purpose.Command],
  ["on_engage", Purpose.OnEngage],
  ["on_release", Purpose.OnRelease],
  ["recovery", Purpose.Recovery],
  ["feedback", Purpose.Feedback],
] as const;

/** Beside a list of small values, any raw value over 31 is a fault too: it is a code that nobody has vouched for. */
function withLargeCodes(fault: ConditionSettings): ConditionSettings {
  const { signal, values, ...rest } = fault;
  const small = Array.from({ length: LISTED_SPAN + 1 }, (_, raw) => raw);
  const except = small.filter((raw) => !values?.includes(raw));
  const isPlain = Object.keys(rest).length === 0 && values?.every((raw) => small.includes(raw));
  return isPlain && except.length > 0 ? { signal, except } : fault;
}

function build(builder: MessageBuilder, settings: MessageSettings, steeringRatio: number): MessageLayout {
  const { angle, enable, torque, effort, fault, override, ready, active } = settings;
  if (angle) builder.addAngle(angle, steeringRatio);
  if (enable) builder.addEnable(enable);
  if (torque) builder.addQuantity("torque", Role.Torque, torque.signal, 1);
  if (effort) builder.addQuantity("effort", Role.Effort, effort.signal, 1 / effort.override_above);
  if (fault) builder.addCondition("fault", Role.Fault, withLargeCodes(fault));
  if (override) builder.addCondition("override", Role.Override, override);
  if (ready) builder.addCondition("ready", Role.Ready, ready);
  if (active) builder.addCondition("active", Role.Active, active);
  return builder.finish();
}

function checkRoles(actuator: DbcActuator, source: string): void {
  const { command, also = [], on_engage, on_release, feedback } = actuator;
  for (const key of ["angle", "torque", "effort"] as const) {
    const count = feedback.filter((message) => message[key]).length;
    if (count > 1 || (key === "angle" && count === 0))
      throw new InputError(`${source}: actuator.feedback: name the ${key} in exactly one message.`);
  }
  if (![command, ...also].some(({ enable }) => enable) && !(on_engage?.length && on_release?.length))
    throw new InputError(
      `${source}: actuator.command.enable: is missing. Without it, give the frames for on_engage and on_release.`,
    );
}

/** The ECU cannot both send and read an identifier, or send two commands on one. */
function checkIds(layouts: readonly MessageLayout[], source: string): void {
  const isCommand = ({ purpose }: MessageLayout): boolean => purpose === Purpose.Command;
  const clash = layouts.find((a) =>
    layouts.some((b) => a !== b && a.id === b.id && (isSent(a) !== isSent(b) || (isCommand(a) && isCommand(b)))),
  );
  if (clash) throw new InputError(`${source}: actuator: the identifier ${formatId(clash.id)} is used twice.`);
}

/** The command's layout, then the others'. `source` is the vehicle file, for messages. */
export function layoutOf(actuator: DbcActuator, source = "the vehicle"): MessageLayout[] {
  const database = new Database(actuator.file);
  const lay = (key: string, purpose: Purpose, settings: MessageSettings): MessageLayout =>
    build(database.begin(`${source}: actuator.${key}`, purpose, settings), settings, actuator.steering_ratio);
  const layouts = [
    lay("command", Purpose.Command, actuator.command),
    ...LISTS.flatMap(([key, purpose]) => (actuator[key] ?? []).map((one, i) => lay(`${key}.${i}`, purpose, one))),
  ];
  checkRoles(actuator, source);
  checkIds(layouts, source);
  if (layouts.length > (SignalLimit.Messages as number))
    throw new InputError(
      `${source}: actuator: it has ${layouts.length} messages, and the ECU holds ${SignalLimit.Messages}. Leave some out.`,
    );
  checkFieldCount(`${source}: actuator`, layouts, SignalLimit.Fields);
  return layouts;
}

/** The default protocol in the same terms, for the simulated actuator. The firmware has its own codec for it. */
export function steerlineLayout(hasTorque = true): MessageLayout[] {
  const database = new Database(PROTOCOL_DBC);
  const lay = (id: CanId, purpose: Purpose, own: MessageSettings): MessageLayout => {
    const settings: MessageSettings = {
      period_ms: 10,
      angle: { signal: "Angle", positive: "left" },
      counter: { signal: "Counter" },
      checksum: { signal: "Crc", kind: "autosar-p1", data_id: id },
      ...own,
    };
    return build(database.begin(PROTOCOL_DBC, purpose, settings), settings, 1);
  };
  return [
    lay(CanId.SteerCommand, Purpose.Command, {
      message: "STEER_COMMAND",
      enable: { signal: "Enable", steering: 1, released: 0 },
    }),
    lay(CanId.SteerFeedback, Purpose.Feedback, {
      message: "STEER_FEEDBACK",
      active: { signal: "Active", values: [1] },
      torque: { signal: "DriverTorque" },
      fault: { signal: "Fault", values: [1] },
      constants: { TorqueValid: Number(hasTorque) },
    }),
  ];
}
