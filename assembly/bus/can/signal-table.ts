import { Bytes } from "../../base/memory/bytes";
import { Checksum, Purpose, Role, SignalField, SignalMessage } from "../../boundary/actuator";
import { checksumOf } from "./checksums";
import { CanFrame, Outbox } from "./frame";
import { Signal } from "./signal";
import { Stream } from "./stream";

/** No angle or torque is this large. A float that is, or is no number, spoils its frame. */
const MAX_VALUE: f32 = 1e6;

/** Messages from the user's DBC file, and the signals in them that matter, as the packer laid them out. */
@final
@unmanaged
export class SignalTable {
  messageCount: i32 = 0;
  private fieldCount: i32 = 0;

  constructor(private readonly bytes: Bytes) {}

  static bytesFor(messageCount: i32, fieldCount: i32): i32 {
    return messageCount * SignalMessage.Bytes + fieldCount * SignalField.Bytes;
  }

  /** Returns false if the tables make no sense. */
  open(messageCount: i32, fieldCount: i32): bool {
    this.messageCount = messageCount;
    this.fieldCount = fieldCount;
    let next = 0;
    for (let index = 0; index < messageCount; index++) {
      const message = this.message(index);
      message[SignalMessage.FirstField] = next;
      if (message[SignalMessage.Length] > 8) return false;
      for (; next < fieldCount && this.field(next).message == index; next++) {
        if (!this.field(next).isSound(message[SignalMessage.Length])) return false;
      }
    }
    return next == fieldCount;
  }

  message(index: i32): Bytes {
    return this.bytes.from(index * SignalMessage.Bytes);
  }

  purposeOf(index: i32): Purpose {
    return this.message(index)[SignalMessage.Purpose];
  }

  idOf(index: i32): i32 {
    return this.message(index).read<i32>(SignalMessage.Id);
  }

  field(at: i32): Signal {
    return Signal.at(this.message(this.messageCount), at);
  }

  /** A message's fields run from its first to the next one's first. */
  firstField(index: i32): i32 {
    return index < this.messageCount ? this.message(index)[SignalMessage.FirstField] : this.fieldCount;
  }

  /** Adds a message's frame. Its counter then moves on by `counts`. */
  write(outbox: Outbox, index: i32, angleRad: f32, isSteering: bool, counts: i32): void {
    const message = this.message(index);
    const frame = outbox.add(this.idOf(index), message[SignalMessage.Length]);
    const data = frame.data;
    let counter = 0;
    data.write<u64>(0, message.read<u64>(SignalMessage.Template));
    for (let at = this.firstField(index), end = this.firstField(index + 1); at < end; at++) {
      const field = this.field(at);
      const role = field.role;
      if (role == Role.Angle) field.writeValue(data, field.a == 1 ? abs(angleRad) : angleRad);
      else if (role == Role.Sign) field.write(data, angleRad < 0 ? field.a : field.a ^ 1);
      else if (role == Role.Enable) field.write(data, isSteering ? field.a : field.b);
      else if (role == Role.WhileReleased && !isSteering) field.write(data, field.b);
      else if (role == Role.Checksum) this.writeChecksum(field, frame, counter);
      else if (role == Role.Counter) {
        counter = field.b;
        field.b = (counter + counts) % field.a;
        field.write(data, counter);
      }
    }
  }

  /** Checks a frame with a message's identifier, and tells its stream. Returns whether its signals may be used. */
  admit(index: i32, frame: CanFrame, stream: Stream): bool {
    let isWhole: bool = frame.length == this.message(index)[SignalMessage.Length];
    let isPage: bool = true;
    let counter = 0;
    let modulus = 0;
    for (let at = this.firstField(index), end = this.firstField(index + 1); at < end && isWhole; at++) {
      const field = this.field(at);
      const role = field.role;
      if (role == Role.Page) isPage = isPage && field.holds(frame.data);
      else if (role == Role.Checksum) isWhole = this.hasChecksum(field, frame, counter);
      else if (role == Role.Counter) {
        counter = field.read(frame.data);
        modulus = field.a;
      } else if (field.isFloat && isPage) isWhole = abs(field.readValue(frame.data)) < MAX_VALUE;
    }
    if (isWhole && !isPage) {
      stream.skip(counter);
      return false;
    }
    return modulus == 0 ? stream.admit(isWhole) : stream.admitCounted(isWhole, counter, modulus);
  }

  private hasChecksum(field: Signal, frame: CanFrame, counter: i32): bool {
    const received = frame.data.read<u64>(0);
    this.writeChecksum(field, frame, counter);
    const expected = frame.data.read<u64>(0);
    frame.data.write<u64>(0, received);
    return expected == received;
  }

  private writeChecksum(field: Signal, frame: CanFrame, counter: i32): void {
    const dataIds = this.message(field.message).from(SignalMessage.DataIds);
    field.write(frame.data, 0);
    const parameter = field.a == Checksum.AutosarP2 ? dataIds[counter & 15] : field.b;
    field.write(frame.data, checksumOf(field.a, frame, field.firstByte, parameter));
  }
}
