import { older } from "../../base/math/age";
import { Bytes } from "../../base/memory/bytes";
import { ActuatorHeader, Purpose, Role, SignalField, SignalLimit, SignalMessage } from "../../boundary/actuator";
import { Timing } from "../../boundary/calls";
import { CanFrame, Outbox } from "../can/frame";
import { SignalTable } from "../can/signal-table";
import { Feedback } from "./feedback";

export const MAX_SECTION_BYTES: i32 =
  ActuatorHeader.Bytes + SignalLimit.Messages * SignalMessage.Bytes + SignalLimit.Fields * SignalField.Bytes;

const RELEASE_AGAIN_US: i32 = 250000;
const RECOVERY_US: i32 = 1000000;

/** What one feedback message says. */
enum Says {
  Fault = 1,
  Override = 2,
  NotReady = 4,
  Idle = 8,
  Active = 16,
}
/** A `Says` flag, in the byte of every message. */
const IN_ANY: u32 = 0x01010101;

/** An actuator that is sent an angle, with the messages that the packer drew from the user's DBC file. */
@final
@unmanaged
export class SignalsCodec {
  private readonly table: SignalTable;
  /** A byte of `Says` flags for each feedback message. */
  private said: u32 = 0;
  private sinceReleaseUs: i32 = 0;
  private sinceRecoveryUs: i32 = 0;

  constructor(private readonly section: Bytes) {
    this.table = new SignalTable(section.from(ActuatorHeader.Bytes));
  }

  /** Returns false if the tables make no sense. */
  open(sectionBytes: i32, feedback: Feedback): bool {
    const table = this.table;
    const messageCount = this.section.read<i32>(ActuatorHeader.MessageCount);
    const fieldCount = this.section.read<i32>(ActuatorHeader.FieldCount);
    if (messageCount < 2 || messageCount > SignalLimit.Messages) return false;
    if (fieldCount < 2 || fieldCount > SignalLimit.Fields) return false;
    if (sectionBytes < ActuatorHeader.Bytes + SignalTable.bytesFor(messageCount, fieldCount)) return false;
    table.message(0)[SignalMessage.Purpose] = Purpose.Command;
    let streams = 0;
    for (let index = 1; index < messageCount; index++) {
      if (table.purposeOf(index) != Purpose.Feedback) continue;
      if (streams == SignalLimit.FeedbackMessages) return false;
      feedback.stream(streams++).slackUs = table.message(index)[SignalMessage.SlackTicks] * Timing.TickUs;
    }
    feedback.streamCount = streams;
    return streams > 0 && table.open(messageCount, fieldCount);
  }

  send(outbox: Outbox, angleRad: f32, isSteering: bool): void {
    this.writeAll(outbox, Purpose.Command, angleRad, isSteering, 1);
  }

  /** Sends what goes once, ahead of the first command that steers or of the first that does not. */
  announce(outbox: Outbox, isSteering: bool): void {
    this.writeAll(outbox, isSteering ? Purpose.OnEngage : Purpose.OnRelease, 0, isSteering, 1);
    this.sinceReleaseUs = 0;
  }

  /** A frame that is sent once can be lost, so the release is repeated for as long as that may have happened. */
  whileReleased(outbox: Outbox, elapsedUs: i32, isBusOff: bool, isInTrouble: bool): void {
    this.sinceReleaseUs = older(this.sinceReleaseUs, elapsedUs);
    this.sinceRecoveryUs = isInTrouble ? older(this.sinceRecoveryUs, elapsedUs) : 0;
    if (this.sinceReleaseUs >= RELEASE_AGAIN_US && (isBusOff || this.anySays(Says.Active))) {
      this.announce(outbox, false);
    } else if (this.sinceRecoveryUs >= RECOVERY_US) {
      this.writeAll(outbox, Purpose.Recovery, 0, false, 1);
      this.sinceRecoveryUs = 0;
    }
  }

  writeWill(outbox: Outbox, angleRad: f32): void {
    this.writeAll(outbox, Purpose.OnRelease, 0, false, 0);
    this.writeAll(outbox, Purpose.Command, angleRad, false, 0);
  }

  receive(frame: CanFrame, feedback: Feedback): void {
    const table = this.table;
    for (let index = 1, stream = 0; index < table.messageCount; index++) {
      if (table.purposeOf(index) != Purpose.Feedback) continue;
      if (frame.id == table.idOf(index) && table.admit(index, frame, feedback.stream(stream)))
        this.note(stream, this.decode(index, frame.data, feedback), feedback);
      stream++;
    }
  }

  private writeAll(outbox: Outbox, purpose: Purpose, angleRad: f32, isSteering: bool, counts: i32): void {
    const table = this.table;
    for (let index = 0; index < table.messageCount; index++) {
      if (table.purposeOf(index) == purpose) table.write(outbox, index, angleRad, isSteering, counts);
    }
  }

  /** Takes the quantities, and returns `Says` flags. */
  private decode(index: i32, data: Bytes, feedback: Feedback): u32 {
    const table = this.table;
    let says = 0;
    for (let at = table.firstField(index), end = table.firstField(index + 1); at < end; at++) {
      const field = table.field(at);
      switch (field.role) {
        case Role.Angle:
          feedback.setAngle(field.readValue(data));
          break;
        case Role.Sign:
          if (field.read(data) == field.a) feedback.setAngle(-feedback.angleRad);
          break;
        case Role.Torque:
          feedback.hasTorque = true;
          feedback.torqueNm = field.readValue(data);
          break;
        case Role.Effort:
          feedback.setEffort(field.readValue(data));
          break;
        case Role.SmallFault:
          if (<u32>field.read(data) > 31 || ((field.a >>> field.read(data)) & 1) != 0) says |= Says.Fault;
          break;
        case Role.Fault:
          if (field.holds(data)) says |= Says.Fault;
          break;
        case Role.Override:
          if (field.holds(data)) says |= Says.Override;
          break;
        case Role.Ready:
          if (!field.holds(data)) says |= Says.NotReady;
          break;
        case Role.Active:
          says |= field.holds(data) ? Says.Active : Says.Idle;
      }
    }
    return says;
  }

  private note(stream: i32, says: u32, feedback: Feedback): void {
    this.said = (this.said & ~(0xff << (8 * stream))) | (says << (8 * stream));
    feedback.isFaulted = this.anySays(Says.Fault);
    feedback.reportsOverride = this.anySays(Says.Override);
    feedback.isReady = !this.anySays(Says.NotReady);
    feedback.isIdle = this.anySays(Says.Idle);
  }

  private anySays(flag: Says): bool {
    return (this.said & (IN_ANY * flag)) != 0;
  }
}
