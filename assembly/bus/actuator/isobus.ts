import { clamp, roundToInt } from "../../base/math/scalar";
import { atan, tan } from "../../base/math/trig";
import { Bytes } from "../../base/memory/bytes";
import { ActuatorHeader } from "../../boundary/actuator";
import { Vehicle } from "../../image/vehicle";
import { CanFrame, Outbox } from "../can/frame";
import { AddressClaim, GLOBAL, isAddressed, j1939Id } from "./address-claim";
import { Feedback } from "./feedback";

const SYSTEM_COMMAND: i32 = 0xad;
const MACHINE_INFO: i32 = 0xac;
const PRIORITY: i32 = 3;
/** Curvature is sent in quarters of 1/km from -8032, and is positive to the right. */
const STRAIGHT: i32 = 32128;
const BITS_PER_CURVATURE: f32 = 4000;
const MAX_RAW: i32 = 0xfaff;

/** Two-bit flags. */
enum Flag {
  No = 0,
  Yes = 1,
  Error = 2,
}

const LIMITED_BY_OPERATOR: i32 = 1;
const LIMITED_BY_FAULT: i32 = 6;

/** ISO 11783-7 agricultural guidance: the tractor is sent a curvature and reports its own. */
@final
@unmanaged
export class IsobusCodec {
  readonly claim: AddressClaim = new AddressClaim();
  private partner: i32 = 0;
  private isMachineReady: bool = false;

  constructor(private readonly vehicle: Vehicle) {}

  open(section: Bytes): bool {
    const address = section.read<i32>(ActuatorHeader.IsobusAddress);
    this.partner = section.read<i32>(ActuatorHeader.IsobusPartner);
    this.claim.open(address, section.read<u64>(ActuatorHeader.IsobusName));
    return <u32>address < 0xfe && <u32>this.partner <= <u32>GLOBAL;
  }

  receive(frame: CanFrame, feedback: Feedback): void {
    this.claim.receive(frame);
    const isFromPartner = this.partner == GLOBAL || (frame.id & 0xff) == this.partner;
    if (isFromPartner && isAddressed(frame, MACHINE_INFO, this.claim.address)) this.takeMachineInfo(frame, feedback);
    feedback.isReady = this.isMachineReady && this.claim.isClaimed;
  }

  send(outbox: Outbox, angleRad: f32, isSteering: bool): void {
    if (!this.claim.isClaimed) return;
    const raw = <f32>STRAIGHT - (BITS_PER_CURVATURE * tan(angleRad)) / this.vehicle.wheelbaseM;
    const data = outbox.add(j1939Id(PRIORITY, SYSTEM_COMMAND, this.partner, this.claim.address), 8).data;
    data.write<i64>(0, -1);
    data.write<u16>(0, <u16>roundToInt(clamp(raw, 0, <f32>MAX_RAW)));
    data[2] = 0xfc | (isSteering ? Flag.Yes : Flag.No);
  }

  /** The exit reason is not used: it stays as it was after the cause has gone. */
  private takeMachineInfo(frame: CanFrame, feedback: Feedback): void {
    const raw = <i32>frame.data.read<u16>(0);
    if (!feedback.stream(0).admit(frame.length == 8 && raw <= MAX_RAW)) return;
    const lockout = frame.data[2] & 3;
    const readiness = (frame.data[2] >> 2) & 3;
    const needsReset = (frame.data[2] >> 6) & 3;
    const limit = frame.data[3] >> 5;
    feedback.setAngle(atan((<f32>(STRAIGHT - raw) / BITS_PER_CURVATURE) * this.vehicle.wheelbaseM));
    feedback.isOverridden = limit == LIMITED_BY_OPERATOR;
    feedback.isFaulted = limit == LIMITED_BY_FAULT || lockout == Flag.Error || readiness == Flag.Error;
    this.isMachineReady = readiness != Flag.No && lockout != Flag.Yes && needsReset != Flag.Yes;
  }
}
