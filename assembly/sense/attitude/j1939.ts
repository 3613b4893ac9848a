// SAE J1939's slope sensor information 2 and angular rate information, which inertial sensors broadcast.
import { Bytes } from "../../base/memory/bytes";
import { InertialId } from "../../boundary/status";
import { Attitude, Source } from "./attitude";

/** Each angle and rate has two bits of merit in byte 6: good, degraded, in error or not available. */
const DEGRADED: i32 = 1;
const HALF_MS_US: i32 = 500;
const LONGEST_LATENCY: i32 = 250;

function degreesAt(data: Bytes, at: i32, meritBit: i32): f32 {
  const raw = data[at] | (data[at + 1] << 8) | (data[at + 2] << 16);
  return ((data[6] >> meritBit) & 3) <= DEGRADED ? <f32>(raw - 250 * 32768) / 32768 : NaN;
}

export function isInertial(id: i32, length: i32): bool {
  const group = id & InertialId.Mask;
  return (group == InertialId.Ssi2 || group == InertialId.Ari) && length == 8;
}

/** Byte 7 says how old the measurement is. */
export function takeInertial(attitude: Attitude, id: i32, data: Bytes, nowUs: i32): void {
  const source = Source.J1939 + (id & 0xff);
  const timeUs = nowUs - (data[7] <= LONGEST_LATENCY ? data[7] * HALF_MS_US : 0);
  if ((id & InertialId.Mask) == InertialId.Ssi2)
    attitude.takeTilt(source, timeUs, degreesAt(data, 3, 6), degreesAt(data, 0, 2));
  else if (((data[6] >> 4) & 3) <= DEGRADED) attitude.takeYawRate(source, timeUs, <f32>data.read<u16>(4) / 128 - 250);
}
