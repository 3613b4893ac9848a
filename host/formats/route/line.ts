import { InputError } from "../../base/errors.js";
import type { Tilt } from "../nmea/log.js";

/** Ten hours at 25 Hz, or 250 km of a path CSV. */
export const MAX_POINTS = 1000000;
export const MAX_NESTING = 64;

/** A point as a file gives it: metres east and north, or degrees of longitude and latitude. */
export interface SourcePoint {
  east: number;
  north: number;
  leftM?: number;
  rightM?: number;
  /** A recording's: seconds on any clock, and the GGA quality. */
  timeS?: number;
  quality?: number;
  tilt?: Tilt;
  /** From here on: the highest speed, and -1 for reverse. */
  speedMps?: number;
  direction?: number;
  /** From here on: whether the implement is down. */
  isWorking?: boolean;
  /** A path CSV's own metres, heading and curvature. */
  path?: { x: number; y: number; heading: number; curvature: number };
  /** Where it stands in the file, for messages. */
  place: string;
}

/** One line found in a file. */
export interface SourceLine {
  name: string;
  isGeographic: boolean;
  points: SourcePoint[];
  /** What the file asks for that a route cannot do. */
  warnings?: string[];
}

/** One of a file's lines by its number, from 1. Without a number, there must be only one. */
export function chosenLine<T extends { name: string; points: readonly unknown[] }>(
  file: string,
  lines: readonly T[],
  number: number | undefined,
): T {
  const line = number === undefined && lines.length > 1 ? undefined : lines.at((number ?? 1) - 1);
  if (line) return line;
  const list = lines
    .slice(0, 20)
    .map(({ name, points }, index) => `\n  ${index + 1}: ${name}, ${points.length} points`);
  const count = lines.length === 1 ? "one line" : `${lines.length} lines`;
  throw new InputError(`${file}: it holds ${count}. Choose with --line N:${list.join("")}`);
}

export function checkCount(file: string, points: number): void {
  if (points > MAX_POINTS)
    throw new InputError(`${file}: it has over the limit of ${MAX_POINTS} points. Thin it out, or split it.`);
}

export function checkNesting(file: string, depth: number): void {
  if (depth > MAX_NESTING)
    throw new InputError(`${file}: it is nested over the limit of ${MAX_NESTING} deep. Flatten it.`);
}

/** Seconds from a number, a time of day or a date. Time only helps to judge a recording, so anything else is none. */
export function secondsIn(text: string): number | undefined {
  const clock = /^(\d+):(\d\d):(\d\d(?:[.,]\d+)?)$/.exec(text);
  const plain = (part: string): number => Number(part.replace(",", "."));
  const seconds = clock
    ? 3600 * plain(clock[1]) + 60 * plain(clock[2]) + plain(clock[3])
    : /^\d{4}-/.test(text)
      ? Date.parse(text) / 1000
      : plain(text || "none");
  return Number.isFinite(seconds) ? seconds : undefined;
}
