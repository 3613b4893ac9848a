// What an image holds for work in a field: where the implement is down, and the lines of parallel passes.
import { PassLine, WorkSwitch } from "../../../assembly/boundary/field.js";
import { PathSegment } from "../../../assembly/boundary/image.js";
import { InputError } from "../../base/errors.js";
import { placed, type PlanePoint } from "../../base/geometry/plane.js";
import { maxOf } from "../../base/numbers.js";
import type { PathRow, TaughtSegment } from "../../formats/path/row.js";
import type { Route } from "../../formats/route/route.js";
import { segmentsOf } from "../../formats/route/taught.js";
import { writeSegment } from "./records.js";

export const MAX_PASS_SEGMENTS = 6000;
const MAX_SWITCHES = 8000;
/** A switch at a cusp is moved this far into the leg that is worked, so that no part of the other is. */
const CUSP_SHIFT_M = 0.1;
/** A pass runs straight on for this far past each end of its line. */
const RUN_ON_M = 2000;
/** The ECU finds its place on a segment by two steps of Newton's method, which is exact enough up to this turn. */
const SEGMENT_RAD = 0.3;
/** Lines this far apart over all the passes tell where anchors are needed. */
const SURVEY_M = 1400;

/** The points of the route at which the implement goes down and up, in turn. */
export function workSwitchesOf({ name, points }: Route): number[] {
  const switches = [...points.keys()].filter((index) => !points[index].isWorking !== !points[index - 1]?.isWorking);
  if (switches.length > MAX_SWITCHES)
    throw new InputError(`${name}: its working column changes over the limit of ${MAX_SWITCHES} times. Split it.`);
  return switches;
}

/** `stationsM` has the packed station of each of the route's `switches`. */
export function packWorkSwitches({ points }: Route, switches: readonly number[], stationsM: readonly number[]): Buffer {
  const bytes = Buffer.alloc(switches.length * WorkSwitch.Bytes);
  let lastM = -Infinity;
  switches.forEach((point, index) => {
    const isCusp = point > 0 && points[point].direction !== points[point - 1].direction;
    const shiftM = isCusp ? (points[point].isWorking ? CUSP_SHIFT_M : -CUSP_SHIFT_M) : 0;
    lastM = Math.max(stationsM[index] + shiftM, lastM);
    bytes.writeInt32LE(Math.round(lastM * 1000), index * WorkSwitch.Bytes);
  });
  return bytes;
}

export function passSegmentsOf(track: readonly PathRow[]): TaughtSegment[] {
  const [first, last] = [track[0], track[track.length - 1]];
  const runOn = { curvature: 0, endCurvature: 0, lengthM: RUN_ON_M };
  const segments = [{ ...first, ...placed(first, { x: -RUN_ON_M, y: 0 }), s: first.s - RUN_ON_M, ...runOn }];
  for (let start = 0, end: number; start < track.length - 1; start = end) {
    let turnRad = 0;
    for (end = start + 1; end < track.length - 1 && turnRad < SEGMENT_RAD; end++)
      turnRad += Math.abs(track[end].curvature) * (track[end].s - track[end - 1].s);
    segments.push(...segmentsOf(track.slice(start, end + 1)));
  }
  return [...segments, { ...last, ...runOn }];
}

/** The table of lines, and after it their segments. It is to lie `at` an offset of the image. */
export function packPassLines({ passes, points: [origin] }: Route, at: number): Buffer {
  const { lines = [], widthM = 1 } = passes ?? {};
  const segments = lines.map(({ track }) => passSegmentsOf(track));
  const bytes = Buffer.alloc(lines.length * PassLine.Bytes + segments.flat().length * PathSegment.Bytes);
  let next = lines.length * PassLine.Bytes;
  lines.forEach(({ leftM, firstPass, lastPass, isEased }, index) => {
    const words: [PassLine, number][] = [
      [PassLine.SegmentsAt, at + next],
      [PassLine.SegmentCount, segments[index].length],
      [PassLine.FirstPass, firstPass],
      [PassLine.LastPass, lastPass],
      [PassLine.OwnPass, Math.round(leftM / widthM)],
      [PassLine.IsEased, Number(isEased)],
    ];
    for (const [offset, value] of words) bytes.writeInt32LE(value, index * PassLine.Bytes + offset);
    for (const segment of segments[index]) {
      writeSegment(bytes, next, segment, segment.s, origin);
      next += PathSegment.Bytes;
    }
  });
  return bytes;
}

/** A line that comes near every place on every pass. */
export function surveyOf({ passes, points }: Route): PlanePoint[] {
  if (!passes) return [];
  const { lines, widthM } = passes;
  const [start, end] = [points[0], points[points.length - 1]];
  const middle = { x: (start.x + end.x) / 2, y: (start.y + end.y) / 2, heading: 0 };
  const reachM =
    maxOf(points, ({ x, y }) => Math.hypot(x - middle.x, y - middle.y)) +
    Math.hypot(RUN_ON_M, widthM * Math.max(-lines[0].firstPass, lines[lines.length - 1].lastPass));
  return Array.from({ length: Math.ceil((2 * reachM) / SURVEY_M) + 1 }, (_, row) =>
    [-1, 1].map((end) => placed(middle, { x: (row % 2 === 0 ? end : -end) * reachM, y: row * SURVEY_M - reachM })),
  ).flat();
}
