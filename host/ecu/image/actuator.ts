import {
  ActuatorHeader,
  ActuatorKind,
  KeyaVariant,
  SignalField,
  SignalMessage,
} from "../../../assembly/boundary/actuator.js";
import { FrameFlag, Timing } from "../../../assembly/boundary/calls.js";
import { CanId } from "../../../assembly/boundary/status.js";
import { maxOf } from "../../base/numbers.js";
import { type Field, layoutOf, type MessageLayout } from "../../formats/actuator/layout.js";
import { type Actuator, keyaRatio } from "../../formats/actuator/schema.js";
import { extendedId, ID_BITS } from "../../formats/can/frame.js";

/** Feedback may miss two frames, and be silent this long at the least. */
const LEAST_TIMEOUT_MS = 60;
/** Machine information comes only every 100 ms. */
const ISOBUS_TIMEOUT_MS = 150;

function header(kind: ActuatorKind, periodMs: number, timeoutMs: number): Buffer {
  const bytes = Buffer.alloc(ActuatorHeader.Bytes);
  bytes.writeInt32LE(kind, ActuatorHeader.Kind);
  bytes.writeInt32LE((periodMs * 1000) / Timing.TickUs, ActuatorHeader.PeriodTicks);
  bytes.writeInt32LE(timeoutMs * 1000, ActuatorHeader.TimeoutUs);
  return bytes;
}

function timeoutMs(periodMs: number): number {
  return Math.max(LEAST_TIMEOUT_MS, 3.5 * periodMs);
}

function packMessage({ id, template, dataIds }: MessageLayout): Buffer {
  const bytes = Buffer.alloc(SignalMessage.Bytes);
  bytes.writeInt32LE(id, SignalMessage.Id);
  bytes.writeInt32LE(template.length, SignalMessage.Length);
  bytes.set(template, SignalMessage.Template);
  bytes.set(dataIds, SignalMessage.DataIds);
  return bytes;
}

function packField({ role, signal, factor, offset, a, b }: Field, message: number): Buffer {
  const bytes = Buffer.alloc(SignalField.Bytes);
  bytes[SignalField.Message] = message;
  bytes[SignalField.Role] = role;
  bytes[SignalField.StartBit] = signal.startBit;
  bytes[SignalField.BitCount] = signal.bits.length;
  bytes[SignalField.IsBigEndian] = Number(signal.isBigEndian);
  bytes[SignalField.IsSigned] = Number(signal.isSigned);
  bytes.writeFloatLE(factor, SignalField.Factor);
  bytes.writeFloatLE(offset, SignalField.Offset);
  bytes.writeInt32LE(a, SignalField.A);
  bytes.writeInt32LE(b, SignalField.B);
  return bytes;
}

function packSignals(layouts: readonly MessageLayout[]): Buffer {
  const [command, ...feedback] = layouts;
  const fields = layouts.flatMap((layout, index) => layout.fields.map((field) => packField(field, index)));
  const bytes = header(ActuatorKind.Signals, command.periodMs, timeoutMs(maxOf(feedback, (layout) => layout.periodMs)));
  bytes.writeInt32LE(layouts.length, ActuatorHeader.MessageCount);
  bytes.writeInt32LE(fields.length, ActuatorHeader.FieldCount);
  return Buffer.concat([bytes, ...layouts.map(packMessage), ...fields]);
}

/** The actuator's section of the image. */
export function packActuator(actuator: Actuator): Buffer {
  switch (actuator.protocol) {
    case "dbc":
      return packSignals(layoutOf(actuator));
    case "isobus": {
      const bytes = header(ActuatorKind.Isobus, 100, ISOBUS_TIMEOUT_MS);
      bytes.writeInt32LE(actuator.address, ActuatorHeader.IsobusAddress);
      bytes.writeInt32LE(actuator.steering_address, ActuatorHeader.IsobusPartner);
      bytes.writeBigUInt64LE(BigInt(`0x${actuator.name}`), ActuatorHeader.IsobusName);
      return bytes;
    }
    case "keya": {
      const bytes = header(ActuatorKind.Keya, 20, timeoutMs(20));
      bytes.writeFloatLE(keyaRatio(actuator), ActuatorHeader.KeyaRatio);
      bytes.writeInt32LE(
        actuator.variant === "big-endian" ? KeyaVariant.BigEndian : KeyaVariant.LowWordFirst,
        ActuatorHeader.KeyaVariant,
      );
      bytes.writeFloatLE(actuator.override_current_a, ActuatorHeader.KeyaOverrideA);
      return bytes;
    }
    default:
      return header(ActuatorKind.Steerline, 10, timeoutMs(10));
  }
}

type Filter = [id: number, mask: number];

/** The frames that the firmware has a use for. */
export function filtersFor(actuator: Actuator): Filter[] {
  const flags = FrameFlag.Extended | FrameFlag.Remote;
  const exactly = (id: number): Filter => [id, ID_BITS | flags];
  const pduFormat = (format: number): Filter => [extendedId(format << 16), 0x03ff0000 | flags];
  const pair = (id: number): Filter => [id, (ID_BITS - 1) | flags];
  const requests = [exactly(CanId.DriverRequest), pair(CanId.GoalX), pair(CanId.ObstaclePlace)];
  switch (actuator.protocol) {
    case "dbc":
      return [
        ...requests,
        ...layoutOf(actuator)
          .slice(1)
          .map(({ id }) => exactly(id)),
      ];
    case "isobus":
      return [...requests, ...[0xac, 0xea, 0xee].map(pduFormat)];
    case "keya":
      return [...requests, exactly(extendedId(0x07000001))];
    default:
      return [...requests, exactly(CanId.SteerFeedback)];
  }
}
