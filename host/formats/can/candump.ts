import { FrameFlag } from "../../../assembly/boundary/calls.js";
import { InputError, quoted } from "../../base/errors.js";
import { type CanFrame, extendedId, formatFrame } from "./frame.js";

export interface TimedFrame extends CanFrame {
  /** Seconds since 1970. */
  timeS: number;
  /** Such as can0. */
  interface: string;
}

const HEAD = String.raw`^\((\d+\.\d+)\)\s+(\S+)\s+`;
const ID = "([0-9a-f]{3}|[0-9a-f]{8})";
/** After the data may come a length code over 8, as in "_E", and whether the frame was received or sent. */
const LOG_LINE = new RegExp(String.raw`${HEAD}${ID}#(R\d?|(?:[0-9a-f]{2}){0,8})(?:_[9a-f])?(?:\s+[RT])?$`, "i");
/** What `candump -ta` shows on the screen. */
const SCREEN_LINE = new RegExp(
  String.raw`${HEAD}(?:[RT]X \S \S\s+)?${ID}\s+\[\d\]\s*(remote request|(?:[0-9a-f]{2}\b\s*){0,8})(?:'.*'|ERRORFRAME)?$`,
  "i",
);
/** CAN FD in either form, and CAN XL, which the ECU cannot receive. */
const LONG_FRAME = new RegExp(String.raw`${HEAD}(?:${ID}##|[0-9a-f]{5}#\w\w:|.*\[\d\d+\])`, "i");
const REMARK = /^(?:$|#|DROPCOUNT:|Disabled standard output|Enabling Logfile|\S+: interface down|read: )/;

export function candumpLine(timeUs: number, frame: CanFrame): string {
  const fraction = String(timeUs % 1e6).padStart(6, "0");
  return `(${Math.floor(timeUs / 1e6)}.${fraction}) can0 ${formatFrame(frame)}\n`;
}

function frameOf([, time, name, digits, payload]: RegExpExecArray): TimedFrame {
  const number = parseInt(digits, 16);
  const isRemote = /^r/i.test(payload);
  const id = digits.length === 8 && !(number & FrameFlag.Error) ? extendedId(number) : number;
  return {
    timeS: Number(time),
    interface: name,
    id: id | (isRemote ? FrameFlag.Remote : 0),
    data: Buffer.from(isRemote ? "" : payload.replace(/\s/g, ""), "hex"),
  };
}

/** The classic CAN frames in a log from `candump -l` or `candump -ta`. */
export function parseCandump(file: string, text: string): TimedFrame[] {
  const lines = text.split("\n").map((line) => line.trim());
  return lines.flatMap((line, index) => {
    const match = LOG_LINE.exec(line) ?? SCREEN_LINE.exec(line);
    if (match) return [frameOf(match)];
    const isCutShort = index === lines.length - 1 && index > 0;
    if (REMARK.test(line) || LONG_FRAME.test(line) || isCutShort) return [];
    throw new InputError(
      `${file}, line ${index + 1}: ${quoted(line)} is not a candump log line. Record with candump -l.`,
    );
  });
}

/** The frames from one interface of a log. */
export function onInterface(file: string, frames: readonly TimedFrame[], name: string): TimedFrame[] {
  const names = new Set(frames.map((frame) => frame.interface));
  if (!names.has(name))
    throw new InputError(`${file}: it has no frames from ${quoted(name)}. Choose from ${[...names].join(", ")}.`);
  return frames.filter((frame) => frame.interface === name);
}

/**
 * An identifier means different things on different buses. So of the frames that are wanted, each identifier is taken from
 * one interface: the one that has the most of those identifiers. Error frames count only from there.
 */
export function asOneBus(wanted: readonly TimedFrame[]): { frames: TimedFrame[]; warnings: string[] } {
  const idsOn = new Map<string, Set<number>>();
  for (const { id, interface: name } of wanted) {
    if (!(id & FrameFlag.Error)) idsOn.set(name, (idsOn.get(name) ?? new Set<number>()).add(id));
  }
  const ranked = [...idsOn].sort(([, a], [, b]) => b.size - a.size);
  const sourceOf = (id: number): string | undefined =>
    ranked.find(([, ids]) => id & FrameFlag.Error || ids.has(id))?.[0];
  const passedOver = ranked.filter(([name, ids]) => [...ids].some((id) => sourceOf(id) !== name));
  return {
    frames: wanted.filter((frame) => (sourceOf(frame.id) ?? frame.interface) === frame.interface),
    warnings: passedOver.map(
      ([name]) =>
        `The CAN log has the same identifiers on several interfaces, and those on ${name} were left out. To choose, give --can-interface.`,
    ),
  };
}
