import type { IsobusActuator } from "../../../formats/actuator/schema.js";
import { type CanFrame, extendedId, isExtended } from "../../../formats/can/frame.js";
import { type Demand, OFF } from "../rack.js";
import type { Device, Readout } from "./device.js";

const COMMAND = 0xad;
const CLAIM = 0xee;
const REQUEST = 0xea;
const GLOBAL = 0xff;
/** A made-up NAME: an agricultural steering controller that keeps its address. */
const NAME = 0x2000100000000001n;
/** Wheel-based speed, from the tractor's own ECU. */
const WHEEL_SPEED = extendedId(0x0cfe48f0);
const REPORT_TICKS = 10;

/** The states of a Danfoss PVED valve (manual 11079551), as byte 2 of machine information shows them. */
enum Valve {
  ResetRequired = 0x50,
  Idle = 0x10,
  Steering = 0x14,
  DriverHasWheel = 0x00,
}

/** What a guidance command asks for, whatever a valve makes of it. Undefined for any other frame. */
export function isobusDemand({ id, data }: CanFrame, wheelbaseM: number): Demand | undefined {
  if (!isExtended(id) || ((id >> 16) & 0xff) !== COMMAND || data.length < 3) return undefined;
  const rightPerKm = data.readUInt16LE(0) / 4 - 8032;
  return (data[2] & 3) === 1 ? { kind: "angle", angleRad: Math.atan((-rightPerKm / 1000) * wheelbaseM) } : OFF;
}

/**
 * A tractor with an ISO 11783-7 steering valve: by default a PVED, which is "ready" only while it steers and has no limit
 * status; or one that is always ready, and tells of an override in its limit status. It obeys only a source that has claimed
 * its address.
 */
export class IsobusDevice implements Device {
  readonly timeoutS = 0.3;
  readonly hasChecksum = false;
  private readonly address: number;
  private readonly isAlwaysReady: boolean;
  private readonly claimed = new Set<number>();
  private owesClaim = true;
  private valve = Valve.ResetRequired;
  private wasForward = true;

  constructor(
    private readonly actuator: IsobusActuator,
    private readonly wheelbaseM: number,
  ) {
    this.address = actuator.steering_address === GLOBAL ? 0x13 : actuator.steering_address;
    this.isAlwaysReady = actuator.simulated_valve === "always-ready";
  }

  receive({ id, data }: CanFrame): Demand | undefined {
    const [format, destination, source] = [(id >> 16) & 0xff, (id >> 8) & 0xff, id & 0xff];
    if (!isExtended(id) || (destination !== GLOBAL && destination !== this.address)) return undefined;
    if (format === REQUEST || (format === CLAIM && source === this.address)) this.owesClaim = true;
    else if (format === CLAIM) this.claimed.add(source);
    const demand = isobusDemand({ id, data }, this.wheelbaseM);
    if (!demand || !this.claimed.has(source)) return undefined;
    const isIntended = demand.kind === "angle";
    if (!isIntended && this.valve !== Valve.DriverHasWheel) this.valve = Valve.Idle;
    else if (isIntended && this.valve === Valve.Idle) this.valve = Valve.Steering;
    return this.isAlwaysReady || this.valve === Valve.Steering ? demand : OFF;
  }

  send(tick: number, readout: Readout): CanFrame[] {
    const frames: CanFrame[] = [];
    const isHeld = Math.abs(readout.driverTorqueNm) > this.actuator.override_torque_nm;
    if (this.valve === Valve.Steering && isHeld) this.valve = Valve.DriverHasWheel;
    else if (this.valve === Valve.DriverHasWheel && !isHeld) this.valve = Valve.ResetRequired;
    if (this.owesClaim) {
      const data = Buffer.alloc(8);
      data.writeBigUInt64LE(NAME);
      frames.push({ id: extendedId(0x18eeff00 | this.address), data });
      this.owesClaim = false;
    }
    if (tick % REPORT_TICKS === 0)
      frames.push({ id: extendedId(0x0cacff00 | this.address), data: this.machineInfo(readout, isHeld) });
    if (tick % REPORT_TICKS === 5) frames.push({ id: WHEEL_SPEED, data: this.wheelSpeed(readout) });
    return frames;
  }

  private machineInfo({ angleRad, isFaulted }: Readout, isHeld: boolean): Buffer {
    const data = Buffer.alloc(8, 0xff);
    data.writeUInt16LE(Math.round(((-Math.tan(angleRad) / this.wheelbaseM) * 1000 + 8032) * 4));
    data[2] = isFaulted ? 0b0001_1000 : this.isAlwaysReady ? Valve.Steering : this.valve;
    if (this.isAlwaysReady) {
      data[3] = ((isFaulted ? 6 : isHeld ? 1 : 0) << 5) | 0x1f;
      data[4] = 0x40 | (isHeld ? 3 : 0);
    }
    return data;
  }

  /** At rest it repeats the direction in which it last moved. */
  private wheelSpeed({ speedMps }: Readout): Buffer {
    const data = Buffer.alloc(8, 0xff);
    if (speedMps !== 0) this.wasForward = speedMps > 0;
    data.writeUInt16LE(Math.round(1000 * Math.abs(speedMps)));
    data[7] = 0xfc | Number(this.wasForward);
    return data;
  }
}
