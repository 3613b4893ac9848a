import { SignalField, SignalMessage } from "../../../assembly/boundary/actuator.js";
import type { Field, MessageLayout } from "../../formats/actuator/message.js";

function packMessage({ id, purpose, template, dataIds }: MessageLayout, slackTicks: number): Buffer {
  const bytes = Buffer.alloc(SignalMessage.Bytes);
  bytes.writeInt32LE(id, SignalMessage.Id);
  bytes[SignalMessage.Length] = template.length;
  bytes[SignalMessage.Purpose] = purpose;
  bytes[SignalMessage.SlackTicks] = slackTicks;
  bytes.set(template, SignalMessage.Template);
  bytes.set(dataIds, SignalMessage.DataIds);
  return bytes;
}

function packField({ role, signal, factor, offset, a, b, condition }: Field, message: number): Buffer {
  const bytes = Buffer.alloc(SignalField.Bytes);
  bytes[SignalField.Message] = message;
  bytes[SignalField.Role] = role;
  bytes[SignalField.StartBit] = signal.startBit;
  bytes[SignalField.BitCount] = signal.bits.length;
  bytes[SignalField.IsBigEndian] = Number(signal.isBigEndian);
  bytes[SignalField.IsSigned] = Number(signal.isSigned);
  bytes[SignalField.IsFloat] = Number(signal.isFloat);
  if (condition) {
    bytes[SignalField.IsInverted] = Number(condition.isInverted);
    bytes.writeInt32LE(condition.mask | 0, SignalField.Mask);
    bytes.writeInt32LE(condition.lowest | 0, SignalField.Lowest);
  } else {
    bytes.writeFloatLE(factor, SignalField.Factor);
    bytes.writeFloatLE(offset, SignalField.Offset);
  }
  bytes.writeInt32LE((condition?.bits ?? a) | 0, SignalField.A);
  bytes.writeInt32LE((condition?.span ?? b) | 0, SignalField.B);
  return bytes;
}

/** The messages, and then all their fields. */
export function packSignalTable(
  layouts: readonly MessageLayout[],
  slackTicksOf: (layout: MessageLayout) => number = () => 0,
): { bytes: Buffer; fieldCount: number } {
  const messages = layouts.map((layout) => packMessage(layout, slackTicksOf(layout)));
  const fields = layouts.flatMap((layout, index) => layout.fields.map((field) => packField(field, index)));
  return { bytes: Buffer.concat([...messages, ...fields]), fieldCount: fields.length };
}
