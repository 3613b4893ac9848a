import { FrameFlag } from "../../../assembly/boundary/calls.js";
import { InputError, quoted } from "../../base/errors.js";
import { type CanFrame, extendedId, formatFrame } from "./frame.js";

export interface TimedFrame extends CanFrame {
  /** Seconds since 1970. */
  timeS: number;
}

const LINE = /^\((\d+\.\d+)\)\s+\S+\s+([0-9a-f]{3}|[0-9a-f]{8})#(R\d?|(?:[0-9a-f]{2}){0,8}|#[0-9a-f]*)(?:\s+[RT])?$/i;

export function candumpLine(timeUs: number, frame: CanFrame): string {
  const fraction = String(timeUs % 1e6).padStart(6, "0");
  return `(${Math.floor(timeUs / 1e6)}.${fraction}) can0 ${formatFrame(frame)}\n`;
}

/** Reads a log from `candump -l`. CAN FD frames, which the ECU cannot receive, are left out. */
export function parseCandump(file: string, text: string): TimedFrame[] {
  const lines = text.split("\n");
  return lines.flatMap((line, index) => {
    const match = LINE.exec(line.trim());
    const isCutShort = index === lines.length - 1 && index > 0;
    if (!match && (line.trim() === "" || line.startsWith("#") || isCutShort)) return [];
    if (!match)
      throw new InputError(
        `${file}, line ${index + 1}: ${quoted(line)} is not a candump log line. Record with candump -l.`,
      );
    const [, time, digits, payload] = match;
    if (payload.startsWith("#")) return [];
    const number = parseInt(digits, 16);
    const isRemote = /^r/i.test(payload);
    const id =
      (digits.length === 8 && !(number & FrameFlag.Error) ? extendedId(number) : number) |
      (isRemote ? FrameFlag.Remote : 0);
    return [{ timeS: Number(time), id, data: Buffer.from(isRemote ? "" : payload, "hex") }];
  });
}
