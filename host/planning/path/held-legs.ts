// Holds the straight legs of a route exactly, and leaves them only to turn.
import { Packing } from "../../../assembly/boundary/image.js";
import { InputError } from "../../base/errors.js";
import { distance, placed, type PlanePoint } from "../../base/geometry/plane.js";
import { type Region, unionOf } from "../../base/geometry/region.js";
import { lerp, minOf, wrapAngle } from "../../base/numbers.js";
import { simplify } from "../../ecu/image/thin.js";
import { placeIn } from "../../formats/field/read.js";
import type { PathRow } from "../../formats/path/row.js";
import { reverses } from "../../formats/route/legs.js";
import { centreLine, type LanePoint, type Route } from "../../formats/route/route.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";
import { routeAlong } from "../track/as-route.js";
import { controlSpacingM, ease } from "../track/ease.js";
import { Fence } from "../track/fence.js";
import { type Limits, limitsOf, rampM } from "../track/limits.js";
import { type Link, Linker } from "../track/linker.js";
import { chained, driven, endOf, lengthOf, partOf, rowAt, rowsOf, straight, type Track } from "../track/track.js";

const IN_LINE_M = 0.005;
const RIM_CORNERS = 64;
/** A metre of a leg that is not held costs as much as this many of a turn. */
const UNHELD_COST = 4;
/** So many legs in a row that are too short to hold are part of a turn. More are a curve. */
const MOST_SKIPPED = 2;
/** In turning radii: a corner that would be cut by more than this is turned in another way. */
const LONGEST_CUT = 2;

/** A leg, or a curve, and the route's points that it stands for. */
interface Piece {
  track: Track;
  points: LanePoint[];
}

/** The route's corners, and the points at which its speed or its implement changes. A lap is opened in its longest leg. */
function cornersOf(route: Route): LanePoint[] {
  const line = centreLine(route);
  const starts = [...line.keys()].filter((index) => {
    const [a, b] = [line[index - 1], line[index]];
    return index === 0 || index === line.length - 1 || a.speedMps !== b.speedMps || a.isWorking !== b.isWorking;
  });
  const corners = starts
    .slice(1)
    .flatMap((end, index): LanePoint[] => simplify(line.slice(starts[index], end + 1), IN_LINE_M).slice(0, -1));
  if (!route.isClosed) return [...corners, line[line.length - 1]];
  const lengths = corners.map((corner, index) => distance(corner, corners[(index + 1) % corners.length]));
  const longest = lengths.reduce((best, lengthM, index) => (lengthM > lengths[best] ? index : best), 0);
  const [from, to] = [corners[longest], corners[(longest + 1) % corners.length]];
  const middle = { ...from, x: lerp(from.x, to.x, 0.5), y: lerp(from.y, to.y, 0.5) };
  return [middle, ...corners.slice(longest + 1), ...corners.slice(0, longest + 1), middle];
}

/** The lane as an area. It runs on for a distance past both ends. */
function laneOf(corners: readonly LanePoint[], beyondM: number): Region {
  const strips = corners.slice(1).map((to, index) => {
    const from = corners[index];
    const [start, end] = straight(from, to);
    const [backM, onM] = [index === 0 ? -beyondM : 0, index === corners.length - 2 ? beyondM : 0];
    return [
      placed(start, { x: backM, y: -from.rightM }),
      placed(end, { x: onM, y: -to.rightM }),
      placed(end, { x: onM, y: to.leftM }),
      placed(start, { x: backM, y: from.leftM }),
    ];
  });
  const discs = corners.map((corner) =>
    Array.from({ length: RIM_CORNERS }, (_, step) =>
      placed(
        { ...corner, heading: (2 * Math.PI * step) / RIM_CORNERS },
        { x: Math.min(corner.leftM, corner.rightM), y: 0 },
      ),
    ),
  );
  return unionOf([...strips, ...discs]);
}

/** A clothoid, an arc and a clothoid from a row; and how far before and after the corner they begin and end. */
function filletFrom(start: PathRow, turnRad: number, limits: Limits): { track: Track; cutM: number } {
  const inM = rampM(limits);
  const curvature = Math.sign(turnRad) * Math.min(1 / limits.radiusM, Math.abs(turnRad) / inM);
  const track = [{ ...start, s: 0 }];
  for (const [lengthM, endCurvature] of [
    [inM, curvature],
    [turnRad / (curvature || 1) - inM, curvature],
    [inM, 0],
  ])
    if (lengthM > 1e-9) track.push(driven(endOf(track), lengthM, endCurvature));
  return { track, cutM: distance(start, endOf(track)) / 2 / Math.cos(turnRad / 2) };
}

function turnBetween(from: Track, to: Track): number {
  return wrapAngle(to[0].heading - endOf(from).heading);
}

function piecesOf(corners: readonly LanePoint[], fence: Fence, limits: Limits): Piece[] {
  const legs = corners.slice(1).map((to, index) => straight(corners[index], to));
  const cutsM = corners.map((_, index) => {
    if (index === 0 || index === legs.length) return 0;
    const { cutM } = filletFrom(legs[index][0], turnBetween(legs[index - 1], legs[index]), limits);
    return Math.min(cutM, LONGEST_CUT * limits.radiusM);
  });
  const isHeld = legs.map((leg, index) => lengthOf(leg) > cutsM[index] + cutsM[index + 1]);
  const pieces: Piece[] = [];
  for (let first = 0, end: number; first < legs.length; first = end) {
    for (end = first + 1; !isHeld[first] && end < legs.length && !isHeld[end];) end++;
    const leg = (index: number): Piece => ({ track: legs[index], points: [corners[index]] });
    if (end - first > MOST_SKIPPED) {
      const line = corners.slice(first, end + 1);
      const { track, faults } = ease(line, { spacingM: controlSpacingM(limits), fence }, limits);
      // One that cannot be driven may be a turn that has been drawn with many points.
      if (faults.length === 0) pieces.push({ track, points: line.slice(0, -1) });
      if (faults.length === 0) continue;
    }
    if (isHeld[first] || first === 0) pieces.push(leg(first));
    if (!isHeld[first] && end === legs.length && end > 1) pieces.push(leg(end - 1));
  }
  return pieces;
}

/** A plain corner is rounded; any other is left to the manoeuvre planner. */
function turnFor(linker: Linker, from: Track, to: Track, cusps: number): Omit<Link, "costM"> | undefined {
  const { limits, fence } = linker;
  const mostM = [lengthOf(from) - IN_LINE_M, lengthOf(to) - IN_LINE_M];
  if (from.length === 2 && to.length === 2 && distance(endOf(from), to[0]) < 1e-6) {
    const turnRad = turnBetween(from, to);
    const { cutM } = filletFrom(from[0], turnRad, limits);
    const { track } = filletFrom(rowAt(from, lengthOf(from) - cutM), turnRad, limits);
    if (cutM < Math.min(...mostM, LONGEST_CUT * limits.radiusM) && fence.admits(track, 1 / limits.radiusM))
      return { track, cutsM: [cutM, cutM], cusps: 0 };
  }
  const weight = UNHELD_COST;
  return linker.link({ track: from, mostM: mostM[0], weight }, { track: to, mostM: mostM[1] / 2, weight }, cusps);
}

/** The route with a path along its legs, to be followed as it is. */
export function alongLegs(route: Route, vehicle: Vehicle): Route {
  if (reverses(route)) throw new InputError(`${route.name}: it has legs in reverse. Give --follow lane.`);
  const corners = cornersOf(route);
  const limits = limitsOf(vehicle);
  const beyondM = 2 * (vehicle.wheelbase_m + vehicle.front_overhang_m + vehicle.rear_overhang_m + vehicle.margin_m);
  const fence = new Fence(laneOf(corners, beyondM), vehicle);
  // The body may stand beyond the route's ends, but no turn may use that room.
  const linker = new Linker(vehicle, limits, new Fence(laneOf(corners, 0), vehicle));
  const refuse = (what: string, place: PlanePoint): never => {
    throw new InputError(
      `${route.name}: the lane has no room for this vehicle to ${what} at ${placeIn(route, place)}. Give a greater --lane-width.`,
    );
  };
  const pieces = piecesOf(corners, fence, limits);
  const tracks: Track[] = [];
  const add = (track: Track, points: readonly LanePoint[]): void => {
    const speedMps = minOf(points, (point) => point.speedMps ?? Infinity);
    const isWorking = points.every((point) => point.isWorking) || undefined;
    tracks.push(track.map((row) => ({ ...row, isWorking, speedMps: speedMps < Infinity ? speedMps : undefined })));
  };
  let [left, cuspsLeft] = [pieces[0].track, route.isClosed ? 0 : Packing.MaxLegs - 1];
  pieces.forEach(({ points }, index) => {
    const next = pieces.at(index + 1);
    const turn = next && (turnFor(linker, left, next.track, cuspsLeft) ?? refuse("turn", endOf(left)));
    const held = partOf(left, 0, lengthOf(left) - (turn?.cutsM[0] ?? 0));
    if (!fence.fits(held[0]) || !fence.admits(held, 1 / limits.radiusM)) refuse("pass", held[0]);
    add(held, points);
    if (!next || !turn) return;
    const passed = corners.slice(corners.indexOf(points[points.length - 1]), corners.indexOf(next.points[0]) + 1);
    const isNear = (corner: LanePoint): boolean =>
      turn.track.some((row) => distance(row, corner) < corner.leftM + corner.rightM + 2 * LONGEST_CUT * limits.radiusM);
    if (!passed.slice(1, -1).every(isNear)) refuse("turn", endOf(left));
    add(turn.track, passed);
    [left, cuspsLeft] = [partOf(next.track, turn.cutsM[1], lengthOf(next.track)), cuspsLeft - turn.cusps];
  });
  return routeAlong(route, vehicle, rowsOf(chained(tracks)));
}
