// A track is a path given by its knots: rows between which the curvature changes evenly. Two rows make a straight.
import { distance, placed, type PlanePoint } from "../../base/geometry/plane.js";
import { lerp, wrapAngle } from "../../base/numbers.js";
import type { PathRow } from "../../formats/path/row.js";

/** Its `s` begins at 0. A cusp is two knots at one place. */
export type Track = readonly PathRow[];

/** Rows closer than the first would show little but their rounding. Together they stay under a path CSV's 0.25 m. */
const LEAST_SPACING_M = 0.02;
export const ROW_SPACING_M = 0.22;
const ROW_TURN_RAD = 0.12;
/** Gauss and Legendre's nodes and weights on 0 to 1. */
const GAUSS = [
  [0.5 - Math.sqrt(0.15), 5 / 18],
  [0.5, 8 / 18],
  [0.5 + Math.sqrt(0.15), 5 / 18],
];
const GAUSS_TURN_RAD = 0.5;

export function endOf(track: Track): PathRow {
  return track[track.length - 1];
}

export function lengthOf(track: Track): number {
  return endOf(track).s;
}

/** Where a row leads after a distance in its direction, over which the curvature changes evenly. */
export function driven(from: PathRow, lengthM: number, endCurvature: number): PathRow {
  const distanceM = from.direction * lengthM;
  const headingAt = (u: number): number => from.heading + distanceM * u * lerp(from.curvature, endCurvature, u / 2);
  const parts = 1 + Math.floor((lengthM * (Math.abs(from.curvature) + Math.abs(endCurvature))) / GAUSS_TURN_RAD);
  let { x, y } = from;
  for (let part = 0; part < parts; part++) {
    for (const [node, weight] of GAUSS) {
      const heading = headingAt((part + node) / parts);
      x += (distanceM * weight * Math.cos(heading)) / parts;
      y += (distanceM * weight * Math.sin(heading)) / parts;
    }
  }
  return {
    s: from.s + lengthM,
    x,
    y,
    heading: wrapAngle(headingAt(1)),
    curvature: endCurvature,
    direction: from.direction,
  };
}

export function straight(from: PlanePoint, to: PlanePoint): Track {
  const start = {
    s: 0,
    x: from.x,
    y: from.y,
    heading: Math.atan2(to.y - from.y, to.x - from.x),
    curvature: 0,
    direction: 1,
  };
  return [start, { ...start, s: distance(from, to), x: to.x, y: to.y }];
}

/** The last knot but one that is not beyond a station. */
function knotBefore(track: Track, s: number): number {
  let [low, high] = [0, track.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (track[middle].s <= s) low = middle;
    else high = middle;
  }
  return low;
}

function between(from: PathRow, to: PathRow, s: number): PathRow {
  return driven(from, s - from.s, lerp(from.curvature, to.curvature, (s - from.s) / (to.s - from.s) || 0));
}

export function rowAt(track: Track, s: number): PathRow {
  const index = knotBefore(track, s);
  return between(track[index], track[index + 1], s);
}

export function partOf(track: Track, fromM: number, toM: number): Track {
  const inner = track.slice(knotBefore(track, fromM) + 1, knotBefore(track, toM) + 1).filter(({ s }) => s < toM);
  return [rowAt(track, fromM), ...inner, rowAt(track, toM)].map((row) => ({ ...row, s: row.s - fromM }));
}

/** The same place, faced the other way. */
export function turnedRound(row: PathRow): PathRow {
  return { ...row, heading: wrapAngle(row.heading + Math.PI), curvature: -row.curvature };
}

/** A forward track, driven forwards from its other end. */
export function otherWay(track: Track): Track {
  return track.map((row) => ({ ...turnedRound(row), s: lengthOf(track) - row.s })).reverse();
}

export function rowBeside(row: PathRow, leftM: number): PathRow {
  return { ...row, ...placed(row, { x: 0, y: leftM }), curvature: row.curvature / (1 - leftM * row.curvature) };
}

/** The parallel of a forward track, whose knots must be close wherever it bends. */
export function beside(track: Track, leftM: number): Track {
  if (leftM === 0) return track;
  let turnRad = 0;
  return track.map((row, index) => {
    turnRad += index === 0 ? 0 : wrapAngle(row.heading - track[index - 1].heading);
    return { ...rowBeside(row, leftM), s: row.s - leftM * turnRad };
  });
}

/** Each begins where the last one ends. */
export function chained(tracks: readonly Track[]): Track {
  const whole: PathRow[] = [];
  for (const track of tracks) {
    const startM = whole.at(-1)?.s ?? 0;
    if (whole.at(-1)?.direction === track[0].direction) whole.pop();
    for (const row of track) whole.push({ ...row, s: startM + row.s });
  }
  return whole;
}

/** A forward track with a straight before it and after it. */
export function extended(track: Track, byM: number): Track {
  const [first, last] = [track[0], endOf(track)];
  const ahead = (row: PathRow, x: number): PlanePoint => placed(row, { x, y: 0 });
  return chained([straight(ahead(first, -byM), first), track, straight(last, ahead(last, byM))]);
}

/** As a path CSV has them. Every knot has a row, unless it is too near the one before. */
export function rowsOf(track: Track): PathRow[] {
  const rows: PathRow[] = [];
  const add = (row: PathRow, endsLeg: boolean): void => {
    const last = rows.at(-1);
    const isCrowded = last?.direction === row.direction && row.s - last.s < LEAST_SPACING_M;
    if (!isCrowded) rows.push(row);
    else if (endsLeg) rows[rows.length - 1] = row;
    else last.isWorking = row.isWorking;
  };
  track.forEach((from, index) => {
    const to = track.at(index + 1);
    add({ ...from }, to?.direction !== from.direction);
    if (to?.direction !== from.direction) return;
    // A knot that has no row has one soon after it, or the curvature's corner would fall in a long step.
    const soonM = rows[rows.length - 1].s + 1.01 * LEAST_SPACING_M;
    if (rows[rows.length - 1].s < from.s && soonM < to.s) add({ ...from, ...between(from, to, soonM) }, false);
    const bend = Math.max(Math.abs(from.curvature), Math.abs(to.curvature));
    const steps = Math.ceil((to.s - from.s) * Math.max(1 / ROW_SPACING_M, bend / ROW_TURN_RAD));
    for (let step = 1; step < steps; step++)
      add({ ...from, ...between(from, to, lerp(from.s, to.s, step / steps)) }, false);
  });
  return rows;
}
