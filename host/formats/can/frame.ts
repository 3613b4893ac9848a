import { FrameFlag } from "../../../assembly/boundary/calls.js";

export interface CanFrame {
  /** As in SocketCAN, with `FrameFlag` bits, as a signed 32-bit number. */
  id: number;
  data: Buffer;
}

export const ID_BITS = 0x1fffffff;
export const MAX_STANDARD_ID = 0x7ff;
export const MUTED = FrameFlag.Error | FrameFlag.Muted;

export function isExtended(id: number): boolean {
  return (id & FrameFlag.Extended) !== 0;
}

export function extendedId(id: number): number {
  return id | FrameFlag.Extended;
}

/** A report that the vehicle file keeps off the bus. It still reaches the link, and so the monitor and recordings. */
export function isMuted({ id }: CanFrame): boolean {
  return (id & MUTED) === MUTED;
}

/** For messages, as 0x120 or 0x18FF5080. */
export function formatId(id: number): string {
  return `0x${formatFrame({ id, data: Buffer.of() }).slice(0, -1)}`;
}

/** As can-utils writes it: the identifier's width tells standard from extended. */
export function formatFrame({ id, data }: CanFrame): string {
  const isLong = (id & (FrameFlag.Extended | FrameFlag.Error)) !== 0;
  const digits = (id & (ID_BITS | FrameFlag.Error)).toString(16).padStart(isLong ? 8 : 3, "0");
  return `${digits}#${id & FrameFlag.Remote ? "R" : data.toString("hex")}`.toUpperCase();
}
