import { isDeepStrictEqual } from "node:util";
import { SpanRecord } from "../../../assembly/boundary/calls.js";
import { Grid } from "../../../assembly/boundary/image.js";
import type { PlanePoint } from "../../base/geometry/plane.js";
import { lerp, wrapAngle } from "../../base/numbers.js";
import { openWorkshop, type Workshop } from "../../base/wasm/workshop.js";
import type { PathRow } from "../../formats/path/row.js";
import { byDirection } from "../../formats/route/legs.js";

export interface PathPoint extends PathRow {
  /** What the bend allows, before any braking for the next. */
  speedLimit: number;
  /** What the planner kept from the lane's edges here. */
  marginM: number;
}

/** A hair under 0.25 m, so that rounding to 0.1 mm cannot take two points further apart than that. */
export const MAX_SPACING_M = 0.2495;
const NEWTON_STEPS = 2;

interface Piece {
  record: Buffer;
  from: number;
  to: number;
}

export function crossesLapLine(record: Buffer): boolean {
  return record.readFloatLE(SpanRecord.LapLine) >= 0;
}

/** Adds a span to a path, in place of those with its number and above. */
export function supersede(path: Buffer[], record: Buffer): void {
  const sequence = record.readInt32LE(SpanRecord.Sequence);
  while ((path.at(-1)?.readInt32LE(SpanRecord.Sequence) ?? -1) >= sequence) path.pop();
  path.push(record);
}

/** The latest path's parameter ranges. Given `laps`, they run from the first crossing of the start line for that many. */
function piecesOf(records: readonly Buffer[], laps: number | undefined): Piece[] {
  const latest: Buffer[] = [];
  for (const record of records) supersede(latest, record);
  const pieces = latest.map((record) => ({
    record,
    from: record.readFloatLE(SpanRecord.From),
    to: record.readFloatLE(SpanRecord.To),
  }));
  const crossings = pieces.filter((piece) => crossesLapLine(piece.record));
  const [first, last] = [crossings.at(0), crossings.at(laps ?? 0)];
  if (laps === undefined || !first) return pieces;
  first.from = first.record.readFloatLE(SpanRecord.LapLine);
  if (last) last.to = last.record.readFloatLE(SpanRecord.LapLine);
  return pieces.slice(pieces.indexOf(first), last && pieces.indexOf(last) + 1);
}

function pointOn({ calls, mailbox }: Workshop, piece: Piece, lengthM: number, alongM: number): Omit<PathPoint, "s"> {
  const result = (index: number): number => mailbox.readFloatLE(SpanRecord.Bytes + 4 * index);
  let u = lerp(piece.from, piece.to, lengthM > 0 ? alongM / lengthM : 0);
  calls.spanPoint(u, SpanRecord.Bytes);
  for (let step = 0; step < NEWTON_STEPS; step++) {
    u += (alongM - calls.spanLength(piece.from, u)) / result(4);
    calls.spanPoint(u, SpanRecord.Bytes);
  }
  const direction = mailbox.readFloatLE(SpanRecord.Direction);
  return {
    x: mailbox.readInt32LE(SpanRecord.OriginX) / Grid.UnitsPerMetre + result(0),
    y: mailbox.readInt32LE(SpanRecord.OriginY) / Grid.UnitsPerMetre + result(1),
    heading: direction > 0 ? result(2) : wrapAngle(result(2) + Math.PI),
    curvature: direction * result(3),
    direction,
    speedLimit: mailbox.readFloatLE(SpanRecord.SpeedLimitMps),
    marginM: mailbox.readFloatLE(SpanRecord.MarginM),
  };
}

/** One path after another, with the distance counting on. */
export function chained(paths: readonly PathPoint[][]): PathPoint[] {
  let startM = 0;
  return paths.flatMap((path) => {
    const fromM = startM;
    startM += path.at(-1)?.s ?? 0;
    return fromM === 0 ? path : path.map((point) => ({ ...point, s: point.s + fromM }));
  });
}

/**
 * Evenly spaced points along the spans that a planner published. `origin` is where the map grid's zero lies.
 * A change of direction has two points, one for each leg. Points that `known` has already are shared with it, to save memory.
 */
export function samplePath(
  records: readonly Buffer[],
  origin: PlanePoint,
  laps?: number,
  known: readonly PathPoint[] = [],
): PathPoint[] {
  const workshop = openWorkshop();
  const directed = records.map((record) => ({ record, direction: record.readFloatLE(SpanRecord.Direction) }));
  const legs = byDirection(directed).map((leg) =>
    piecesOf(
      leg.map(({ record }) => record),
      laps,
    ),
  );
  return chained(legs.map((pieces) => sampleLeg(workshop, pieces, origin, known)));
}

function sampleLeg(
  workshop: Workshop,
  pieces: readonly Piece[],
  origin: PlanePoint,
  known: readonly PathPoint[],
): PathPoint[] {
  const lengths = pieces.map(({ record, from, to }) => {
    workshop.mailbox.set(record);
    return workshop.calls.spanLength(from, to);
  });
  const totalM = lengths.reduce((sum, length) => sum + length, 0);
  const steps = Math.ceil(totalM / MAX_SPACING_M);
  const points: PathPoint[] = [];
  let [index, startM] = [0, 0];
  for (let step = 0; step <= steps && steps > 0; step++) {
    const s = (totalM * step) / steps;
    while (index < pieces.length - 1 && s > startM + lengths[index]) startM += lengths[index++];
    workshop.mailbox.set(pieces[index].record);
    const point = pointOn(workshop, pieces[index], lengths[index], s - startM);
    const { x, y, heading, curvature, direction, speedLimit, marginM } = point;
    const sampled = { s, x: origin.x + x, y: origin.y + y, heading, curvature, direction, speedLimit, marginM };
    points.push(isDeepStrictEqual(sampled, known[step]) ? known[step] : sampled);
  }
  return points;
}
