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
const ERROR_BYTE: i32 = 0xfe;

/** Two-bit flags. */
enum Flag {
  No = 0,
  Yes = 1,
  Error = 2,
  NotAvailable = 3,
}

const LIMITED_BY_OPERATOR: i32 = 1;
const LIMITED_BY_FAULT: i32 = 6;
const EXIT_BY_OVERRIDE: i32 = 3;

/**
 * ISO 11783-7 agricultural guidance: the tractor is sent a curvature and reports its own. Some valves are always
 * "ready". Danfoss's are so only while they steer, and ask for a reset after an override, which "not steering" gives.
 */
@final
@unmanaged
export class IsobusCodec {
  readonly claim: AddressClaim = new AddressClaim();
  private partner: i32 = 0;
  private isAvailable: bool = false;

  constructor(private readonly vehicle: Vehicle) {}

  open(section: Bytes): bool {
    const address = section.read<i32>(ActuatorHeader.IsobusAddress);
    this.partner = section.read<i32>(ActuatorHeader.IsobusPartner);
    this.claim.open(address, section.read<u64>(ActuatorHeader.IsobusName));
    return <u32>address < 0xfe && <u32>this.partner <= <u32>GLOBAL;
  }

  receive(frame: CanFrame, feedback: Feedback, isAsked: bool): void {
    this.claim.receive(frame);
    const isFromPartner = this.partner == GLOBAL || (frame.id & 0xff) == this.partner;
    if (isFromPartner && isAddressed(frame, MACHINE_INFO, this.claim.address))
      this.takeMachineInfo(frame, feedback, isAsked);
    feedback.isReady = this.isAvailable && this.claim.isClaimed;
  }

  send(outbox: Outbox, angleRad: f32, isSteering: bool): void {
    if (!this.claim.isClaimed) return;
    const raw = <f32>STRAIGHT - (BITS_PER_CURVATURE * tan(angleRad)) / this.vehicle.wheelbaseM;
    const data = outbox.add(j1939Id(PRIORITY, SYSTEM_COMMAND, this.partner, this.claim.address), 8).data;
    data.write<i64>(0, -1);
    data.write<u16>(0, <u16>roundToInt(clamp(raw, 0, <f32>MAX_RAW)));
    data[2] = 0xfc | (isSteering ? Flag.Yes : Flag.No);
  }

  private takeMachineInfo(frame: CanFrame, feedback: Feedback, isAsked: bool): void {
    if (!feedback.stream(0).admit(frame.length == 8)) return;
    const raw = <i32>frame.data.read<u16>(0);
    const lockout = frame.data[2] & 3;
    const readiness = (frame.data[2] >> 2) & 3;
    const isWheelFree = (frame.data[2] >> 4) & 3;
    const needsReset = (frame.data[2] >> 6) & 3;
    const limit = frame.data[3] >> 5;
    const isIdle = readiness != Flag.Yes;
    // The exit reason outlasts its cause, so it counts only in the report in which the valve stops.
    const hasExited = isIdle && !feedback.isIdle && (frame.data[4] & 0x3f) == EXIT_BY_OVERRIDE;
    feedback.hasAngle = raw <= MAX_RAW;
    if (feedback.hasAngle)
      feedback.setAngle(atan((<f32>(STRAIGHT - raw) / BITS_PER_CURVATURE) * this.vehicle.wheelbaseM));
    feedback.reportsOverride =
      limit == LIMITED_BY_OPERATOR ||
      (readiness == Flag.No && isWheelFree == Flag.No && lockout != Flag.Yes) ||
      (isAsked && (needsReset == Flag.Yes || hasExited));
    feedback.isFaulted =
      limit == LIMITED_BY_FAULT || lockout == Flag.Error || readiness == Flag.Error || raw >> 8 == ERROR_BYTE;
    feedback.isIdle = isIdle;
    this.isAvailable =
      feedback.hasAngle && readiness != Flag.NotAvailable && lockout != Flag.Yes && needsReset != Flag.Yes;
  }
}
