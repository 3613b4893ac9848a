import type { Duplex } from "node:stream";
import { type CanFrame, extendedId, ID_BITS, isExtended } from "./frame.js";

const RATE_CODES: Record<number, string> = { 125000: "S4", 250000: "S5", 500000: "S6", 1000000: "S8" };
const FRAME = /^(?:t([0-9a-f]{3})|T([0-9a-f]{8}))([0-8])([0-9a-f]*)$/;
/** As Linux's own driver expects it, or as the CANable's error report. */
const BUS_OFF = /^(?:sb\d{6}|E3[0-9a-fA-F]{7})$/;
const MAX_LINE = 64;

export function slcanLine({ id, data }: CanFrame): string {
  const digits = (id & ID_BITS).toString(16).padStart(isExtended(id) ? 8 : 3, "0");
  return `${isExtended(id) ? "T" : "t"}${`${digits}${data.length}${data.toString("hex")}`.toUpperCase()}\r`;
}

/** Undefined for anything but a data frame. A timestamp after the data is ignored. */
export function parseSlcanLine(line: string): CanFrame | undefined {
  const match = FRAME.exec(line.slice(0, 1) + line.slice(1).toLowerCase()) as (string | undefined)[] | null;
  if (!match) return undefined;
  const [, standard, extended = "", length, hex = ""] = match;
  const data = Buffer.from(hex.slice(0, 2 * Number(length)), "hex");
  return data.length === Number(length)
    ? { id: standard ? parseInt(standard, 16) : extendedId(parseInt(extended, 16)), data }
    : undefined;
}

/** A serial CAN adapter. */
export class Slcan {
  private partial = "";

  constructor(
    private readonly stream: Duplex,
    bitrate: number,
    onFrame: (frame: CanFrame) => void,
    onBusOff?: () => void,
  ) {
    stream.write(`\rC\r${RATE_CODES[bitrate]}\rO\r`);
    stream.on("data", (chunk: Buffer) => {
      const lines = (this.partial + chunk.toString("latin1")).replaceAll("\x07", "\r").split("\r");
      this.partial = (lines.pop() ?? "").slice(0, MAX_LINE);
      for (const frame of lines.map(parseSlcanLine)) if (frame) onFrame(frame);
      if (lines.some((line) => BUS_OFF.test(line))) onBusOff?.();
    });
  }

  send(frames: readonly CanFrame[]): void {
    if (frames.length > 0) this.stream.write(frames.map(slcanLine).join(""));
  }

  leaveBus(): void {
    this.stream.write("C\r");
  }
}
