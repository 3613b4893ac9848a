import { Bytes } from "../../base/memory/bytes";
import { ActuatorHeader } from "../../boundary/actuator";
import { CanId } from "../../boundary/status";
import { CanFrame, Outbox } from "../can/frame";
import { admitProtected, seal, Sender, toSigned } from "../can/protection";
import { Feedback } from "./feedback";

const RAD_PER_BIT: f32 = 1e-4;
const NM_PER_BIT: f32 = 0.01;

/** The default protocol: STEER_COMMAND and STEER_FEEDBACK of steerline.dbc. */
@final
@unmanaged
export class SteerlineCodec {
  readonly sender: Sender = new Sender(CanId.SteerCommand);
  private commandId: i32 = CanId.SteerCommand;
  private feedbackId: i32 = CanId.SteerFeedback;

  open(section: Bytes): void {
    const commandId = section.read<i32>(ActuatorHeader.SteerlineCommandId);
    const feedbackId = section.read<i32>(ActuatorHeader.SteerlineFeedbackId);
    if (commandId != 0) this.commandId = commandId;
    if (feedbackId != 0) this.feedbackId = feedbackId;
  }

  receive(frame: CanFrame, feedback: Feedback): void {
    if (frame.id != this.feedbackId) return;
    // Wherever a message has been moved to, its CRC covers its usual identifier.
    frame.id = CanId.SteerFeedback;
    if (!admitProtected(feedback.stream(0), frame)) return;
    feedback.isFaulted = (frame.data[1] & 0x20) != 0;
    feedback.hasTorque = (frame.data[1] & 0x40) != 0;
    feedback.setAngle(<f32>frame.data.read<i16>(2) * RAD_PER_BIT);
    feedback.torqueNm = <f32>frame.data.read<i16>(4) * NM_PER_BIT;
  }

  send(outbox: Outbox, angleRad: f32, isSteering: bool): void {
    const frame = this.sender.begin(outbox, isSteering ? 1 : 0);
    frame.data.write<i16>(2, toSigned(angleRad, RAD_PER_BIT));
    seal(frame);
    frame.id = this.commandId;
  }
}
