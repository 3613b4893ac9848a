import { RAD_PER_DEG } from "../../../base/numbers.js";
import { type KeyaActuator, keyaRatio } from "../../../formats/actuator/schema.js";
import { type CanFrame, extendedId } from "../../../formats/can/frame.js";
import { type Demand, OFF } from "../rack.js";
import type { Device, Readout } from "./device.js";

const RADPS_PER_RPM = Math.PI / 30;
/** Made up: what the motor draws to hold the wheel against a driver. */
const AMPS_PER_NM = 2;

/** The Keya steering-wheel motor, in speed mode. */
export class KeyaDevice implements Device {
  readonly timeoutS = 0.25;
  readonly hasChecksum = false;
  private isEnabled = false;

  constructor(private readonly actuator: KeyaActuator) {}

  receive({ id, data }: CanFrame): Demand | undefined {
    if (id !== extendedId(0x06000001)) return undefined;
    const command = data.toString("hex", 0, 4);
    if (command === "230d2001") this.isEnabled = true;
    if (command === "230c2001") this.isEnabled = false;
    if (!this.isEnabled) return OFF;
    if (command !== "23002001") return undefined;
    const rpm =
      this.actuator.variant === "big-endian"
        ? data.readInt32BE(4) / 100
        : (data.readInt16BE(6) * 0x10000 + data.readUInt16BE(4)) / 10;
    return { kind: "rate", rateRadps: (rpm * RADPS_PER_RPM) / keyaRatio(this.actuator) };
  }

  send(tick: number, { angleRad, rateRadps, driverTorqueNm, isEngaged, isFaulted }: Readout): CanFrame[] {
    if (tick % 2 !== 0) return [];
    const ratio = keyaRatio(this.actuator);
    const data = Buffer.alloc(8);
    data.writeUInt16BE(Math.round((angleRad * ratio) / RAD_PER_DEG) & 0xffff, 0);
    data.writeInt16BE(Math.round((rateRadps * ratio) / RADPS_PER_RPM), 2);
    data.writeInt16BE(isEngaged ? Math.round(1 + AMPS_PER_NM * Math.abs(driverTorqueNm)) : 0, 4);
    data[7] = (isEngaged ? 0 : 1) | (isFaulted ? 4 : 0);
    return [{ id: extendedId(0x07000001), data }];
  }
}
