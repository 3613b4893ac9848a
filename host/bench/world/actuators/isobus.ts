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

/** A tractor's ISO 11783-7 steering controller. It obeys only a source that has claimed its address. */
export class IsobusDevice implements Device {
  readonly timeoutS = 0.3;
  readonly hasChecksum = false;
  private readonly address: number;
  private readonly claimed = new Set<number>();
  private owesClaim = true;

  constructor(
    private readonly actuator: IsobusActuator,
    private readonly wheelbaseM: number,
  ) {
    this.address = actuator.steering_address === GLOBAL ? 0x13 : actuator.steering_address;
  }

  receive({ id, data }: CanFrame): Demand | undefined {
    const [format, destination, source] = [(id >> 16) & 0xff, (id >> 8) & 0xff, id & 0xff];
    if (!isExtended(id) || (destination !== GLOBAL && destination !== this.address)) return undefined;
    if (format === REQUEST || (format === CLAIM && source === this.address)) this.owesClaim = true;
    else if (format === CLAIM) this.claimed.add(source);
    if (format !== COMMAND || !this.claimed.has(source)) return undefined;
    const rightPerKm = data.readUInt16LE(0) / 4 - 8032;
    return (data[2] & 3) === 1 ? { kind: "angle", angleRad: Math.atan((-rightPerKm / 1000) * this.wheelbaseM) } : OFF;
  }

  send(tick: number, readout: Readout): CanFrame[] {
    const frames: CanFrame[] = [];
    if (this.owesClaim) {
      const data = Buffer.alloc(8);
      data.writeBigUInt64LE(NAME);
      frames.push({ id: extendedId(0x18eeff00 | this.address), data });
      this.owesClaim = false;
    }
    if (tick % 10 === 0) frames.push({ id: extendedId(0x0cacff00 | this.address), data: this.machineInfo(readout) });
    return frames;
  }

  private machineInfo({ angleRad, driverTorqueNm, isFaulted }: Readout): Buffer {
    const isOverridden = Math.abs(driverTorqueNm) > this.actuator.override_torque_nm;
    const data = Buffer.alloc(8, 0xff);
    data.writeUInt16LE(Math.round(((-Math.tan(angleRad) / this.wheelbaseM) * 1000 + 8032) * 4));
    data[2] = isFaulted ? 0b0001_1000 : 0b0001_0100;
    data[3] = ((isFaulted ? 6 : isOverridden ? 1 : 0) << 5) | 0x1f;
    data[4] = 0x40 | (isOverridden ? 3 : 0);
    return data;
  }
}
