import { FrameFlag } from "../../../assembly/boundary/calls.js";

export interface CanFrame {
  /** As in SocketCAN, with `FrameFlag` bits, as a signed 32-bit number. */
  id: number;
  data: Buffer;
}

export const ID_BITS = 0x1fffffff;

export function isExtended(id: number): boolean {
  return (id & FrameFlag.Extended) !== 0;
}

export function extendedId(id: number): number {
  return id | FrameFlag.Extended;
}

/** As can-utils writes it: the identifier's width tells standard from extended. */
export function formatFrame({ id, data }: CanFrame): string {
  const isLong = (id & (FrameFlag.Extended | FrameFlag.Error)) !== 0;
  const digits = (id & (ID_BITS | FrameFlag.Error)).toString(16).padStart(isLong ? 8 : 3, "0");
  return `${digits}#${id & FrameFlag.Remote ? "R" : data.toString("hex")}`.toUpperCase();
}
