import { clamp, isNumber, roundToInt } from "../../base/math/scalar";
import { Bytes } from "../../base/memory/bytes";
import { ActuatorHeader, Checksum, Role, SignalField, SignalLimit, SignalMessage } from "../../boundary/actuator";
import { checksumOf } from "../can/checksums";
import { CanFrame, Outbox } from "../can/frame";
import { Signal } from "../can/signal";
import { Feedback } from "./feedback";

const COMMAND: i32 = 0;

export const MAX_SECTION_BYTES: i32 =
  ActuatorHeader.Bytes + SignalLimit.Messages * SignalMessage.Bytes + SignalLimit.Fields * SignalField.Bytes;

/** Any actuator that takes an angle, with the layout that the packer drew from the user's DBC file. */
@final
@unmanaged
export class SignalsCodec {
  counter: i32 = 0;
  private messageCount: i32 = 0;
  private fieldCount: i32 = 0;

  constructor(private readonly section: Bytes) {}

  /** Returns false if the tables make no sense. */
  open(sectionBytes: i32, feedback: Feedback): bool {
    this.messageCount = this.section.read<i32>(ActuatorHeader.MessageCount);
    this.fieldCount = this.section.read<i32>(ActuatorHeader.FieldCount);
    if (this.messageCount < 2 || this.messageCount > SignalLimit.Messages) return false;
    if (this.fieldCount < 2 || this.fieldCount > SignalLimit.Fields) return false;
    if (
      sectionBytes <
      ActuatorHeader.Bytes + this.messageCount * SignalMessage.Bytes + this.fieldCount * SignalField.Bytes
    ) {
      return false;
    }
    feedback.streamCount = this.messageCount - 1;
    for (let i = 0; i < this.messageCount; i++) {
      if (<u32>this.lengthOf(i) > 8) return false;
    }
    for (let i = 0; i < this.fieldCount; i++) {
      if (!this.isSound(this.field(i))) return false;
    }
    return true;
  }

  send(outbox: Outbox, angleRad: f32, isSteering: bool): void {
    const message = this.message(COMMAND);
    const frame = outbox.add(message.read<i32>(SignalMessage.Id), this.lengthOf(COMMAND));
    let counter = 0;
    frame.data.write<u64>(0, message.read<u64>(SignalMessage.Template));
    for (let i = 0; i < this.fieldCount; i++) {
      const field = this.field(i);
      if (field.message != COMMAND) continue;
      if (field.role == Role.Angle) field.write(frame.data, rawAngle(field, angleRad));
      if (field.role == Role.Sign) field.write(frame.data, angleRad < 0 ? field.a : field.a ^ 1);
      if (field.role == Role.Enable) field.write(frame.data, isSteering ? field.a : field.b);
      if (field.role == Role.Counter) {
        counter = this.counter;
        this.counter = (counter + 1) % field.a;
        field.write(frame.data, counter);
      }
    }
    const checksum = this.find(COMMAND, Role.Checksum);
    if (checksum >= 0) this.writeChecksum(this.field(checksum), frame, counter);
  }

  receive(frame: CanFrame, feedback: Feedback): void {
    for (let index = COMMAND + 1; index < this.messageCount; index++) {
      if (frame.id == this.message(index).read<i32>(SignalMessage.Id) && this.admit(index, frame, feedback)) {
        this.decode(index, frame, feedback);
      }
    }
  }

  private admit(index: i32, frame: CanFrame, feedback: Feedback): bool {
    const counterAt = this.find(index, Role.Counter);
    const checksumAt = this.find(index, Role.Checksum);
    const counter = counterAt < 0 ? 0 : this.field(counterAt).read(frame.data);
    let isWhole = frame.length == this.lengthOf(index);
    if (isWhole && checksumAt >= 0) {
      const received = frame.data.read<u64>(0);
      this.writeChecksum(this.field(checksumAt), frame, counter);
      isWhole = frame.data.read<u64>(0) == received;
    }
    const stream = feedback.stream(index - 1);
    return counterAt < 0 ? stream.admit(isWhole) : stream.admitCounted(isWhole, counter, this.field(counterAt).a);
  }

  private decode(index: i32, frame: CanFrame, feedback: Feedback): void {
    for (let i = 0; i < this.fieldCount; i++) {
      const field = this.field(i);
      if (field.message != index) continue;
      const raw = field.read(frame.data);
      const value = <f32>raw * field.factor + field.offset;
      if (field.role == Role.Angle) feedback.setAngle(this.isToTheRight(index, frame) ? -value : value);
      if (field.role == Role.Fault) feedback.isFaulted = <u32>raw > 31 || ((field.a >>> raw) & 1) != 0;
      if (field.role == Role.Torque) {
        feedback.hasTorque = true;
        feedback.torqueNm = value;
      }
    }
  }

  private isToTheRight(index: i32, frame: CanFrame): bool {
    const sign = this.find(index, Role.Sign);
    return sign >= 0 && this.field(sign).read(frame.data) == this.field(sign).a;
  }

  private writeChecksum(field: Signal, frame: CanFrame, counter: i32): void {
    const dataIds = this.message(field.message).from(SignalMessage.DataIds);
    field.write(frame.data, 0);
    const parameter = field.a == Checksum.AutosarP2 ? dataIds[counter & 15] : field.b;
    field.write(frame.data, checksumOf(field.a, frame, field.firstByte, parameter));
  }

  private isSound(field: Signal): bool {
    if (field.message >= this.messageCount || !field.fits(this.lengthOf(field.message))) return false;
    if (field.role == Role.Counter) return field.a >= 2 && field.lowest == 0;
    return field.factor != 0 && isNumber(field.factor + field.offset);
  }

  private find(message: i32, role: Role): i32 {
    for (let i = 0; i < this.fieldCount; i++) {
      if (this.field(i).message == message && this.field(i).role == role) return i;
    }
    return -1;
  }

  private lengthOf(index: i32): i32 {
    return this.message(index).read<i32>(SignalMessage.Length);
  }

  private message(index: i32): Bytes {
    return this.section.from(ActuatorHeader.Bytes + index * SignalMessage.Bytes);
  }

  private field(index: i32): Signal {
    return Signal.at(this.message(this.messageCount), index);
  }
}

function rawAngle(field: Signal, angleRad: f32): i32 {
  const value = field.a == 1 ? abs(angleRad) : angleRad;
  return roundToInt(clamp((value - field.offset) / field.factor, <f32>field.lowest, <f32>field.highest));
}
