import { TurnsLimit, TurnsOutcome, TurnsRequest, TurnsResult } from "../../../assembly/boundary/chain.js";
import { InputError } from "../../base/errors.js";
import { pointInside, sidesOf } from "../../base/geometry/outline.js";
import type { PlanePoint } from "../../base/geometry/plane.js";
import { rounded } from "../../base/numbers.js";
import { openWorkshop, type Workshop } from "../../base/wasm/workshop.js";
import { settingsOf } from "../../ecu/image/settings.js";
import { simplify } from "../../ecu/image/thin.js";
import { centreLine, type Route, withLaneWidth } from "../../formats/route/route.js";
import { maxCurvatureRate, tightMarginM, type Vehicle } from "../../formats/vehicle/schema.js";
import { type Chain, readChain } from "./chain.js";

export interface ArcOptions {
  radiusM?: number;
  /** Joins lines and arcs by clothoids. */
  ease?: boolean;
  drawsCentres?: boolean;
}

export interface Arcs extends Chain {
  radiusM: number;
  /** What it keeps from the obstacles. */
  marginM: number;
  turns: number;
  mergedTurns: number;
  swings: number;
  /** The admissible centres of the turns, if they were asked for. */
  centres: PlanePoint[];
  failure?: PlanePoint & { turn: number; obstacle?: number; message: string };
}

/** A vertex that is nearer than this to the line through its neighbours is no turn. */
const STRAIGHT_M = 0.02;
/** An eased path is for driving, so it leaves the tracker some of the lock and of the steering rate. */
const EASED_SHARE = 0.92;
/** The exact test needs some margin to tell contact from rounding. */
const LEAST_MARGIN_M = 0.01;
const DRAWN_TURNS = 60;

/** The tables of assembly/boundary/chain.ts, in metres from the spine's start. */
function tablesOf(
  route: Route,
  spine: readonly PlanePoint[],
): { counts: [number, number, number]; values: Float64Array } {
  const { obstacles = [], outlines, name } = route.scene ?? {};
  const local = (point?: PlanePoint): number[] => (point ? [point.x - spine[0].x, point.y - spine[0].y] : [NaN, NaN]);
  const edges = (outlines?.map(({ outline }) => outline) ?? obstacles).flatMap((outline, index) =>
    sidesOf(outline).map(({ from, to, centre }) => [...local(from), ...local(to), ...local(centre), index]),
  );
  if (spine.length > TurnsLimit.Vertices.valueOf())
    throw new InputError(`${route.name}: it has over ${TurnsLimit.Vertices} turns. Split it.`);
  if (edges.length > TurnsLimit.Edges.valueOf())
    throw new InputError(`${name}: its obstacles have over ${TurnsLimit.Edges} edges. Leave some out.`);
  const values = Float64Array.from([spine.map(local), edges, obstacles.map(pointInside).map(local)].flat(2));
  return { counts: [spine.length, edges.length, obstacles.length], values };
}

function centresOf({ calls, mailbox }: Workshop, origin: PlanePoint, firstTurn: number): PlanePoint[] {
  const centres: PlanePoint[] = [];
  for (let turn = firstTurn; turn < firstTurn + DRAWN_TURNS && calls.turnsCentres(turn); turn++) {
    while (calls.turnsNextCentre())
      centres.push({ x: origin.x + mailbox.readDoubleLE(0), y: origin.y + mailbox.readDoubleLE(8) });
  }
  return centres;
}

function explain(
  route: Route,
  spine: readonly PlanePoint[],
  outcome: TurnsOutcome,
  turn: number,
  index: number,
  radiusM: number,
): Arcs["failure"] {
  const [x, y] = [rounded(spine[turn].x, 1), rounded(spine[turn].y, 1)];
  const obstacle = index < 0 ? undefined : (route.scene?.outlines?.[index].number ?? index + 1);
  const name = turn === 0 ? "the start" : turn === spine.length - 1 ? "the end" : `turn ${turn} of ${spine.length - 2}`;
  const blocker = `obstacle ${obstacle} of ${route.scene?.name}`;
  const cause =
    outcome === TurnsOutcome.NotEased
      ? `with its joints eased, the body comes too near ${blocker}. Give a larger --margin, or leave out --ease`
      : obstacle === undefined
        ? `the turns there are too close together for a radius of ${rounded(radiusM, 2)} m. Move them apart`
        : `${blocker} is in the way of every arc of radius ${rounded(radiusM, 2)} m. Move it or the spine, or lessen the radius or the margin`;
  return { turn, x, y, obstacle, message: `${route.name}: no path through ${name}, at x = ${x}, y = ${y}: ${cause}.` };
}

/** Fraichard and Laugier 1991: lines and tangent arcs along a route's spine, among its scene's fixed obstacles. */
export function planArcs(route: Route, vehicle: Vehicle, options: ArcOptions = {}): Arcs {
  const { ease, radiusM = vehicle.min_radius_m / (ease ? EASED_SHARE : 1) } = options;
  const spine = simplify(centreLine(withLaneWidth(route, 0)), STRAIGHT_M);
  const { counts, values } = tablesOf(route, spine);
  const workshop = openWorkshop();
  const { calls, mailbox, memory } = workshop;
  const attempt = (marginM: number): { outcome: TurnsOutcome; marginM: number } => {
    const request: Record<Exclude<TurnsRequest, TurnsRequest.Settings>, number> = {
      [TurnsRequest.RadiusM]: radiusM,
      [TurnsRequest.MarginM]: Math.max(marginM, LEAST_MARGIN_M),
      [TurnsRequest.Sharpness]: ease ? EASED_SHARE * maxCurvatureRate(vehicle) : 0,
    };
    mailbox.set(new Uint8Array(Float32Array.of(...Object.values(request), ...settingsOf(vehicle, "body")).buffer));
    const address = calls.turnsStart(...counts);
    if (!address) throw new RangeError("The firmware refused the vehicle's settings.");
    new Float64Array(memory.buffer, address).set(values);
    return { outcome: calls.turnsPlan(), marginM };
  };
  const first = attempt(vehicle.margin_m);
  const { outcome, marginM } =
    first.outcome === TurnsOutcome.Planned || tightMarginM(vehicle) === vehicle.margin_m
      ? first
      : attempt(tightMarginM(vehicle));
  const [turn, obstacle, mergedTurns, swings] = [
    TurnsResult.Vertex,
    TurnsResult.Obstacle,
    TurnsResult.Merged,
    TurnsResult.Swings,
  ].map((index) => mailbox.readInt32LE(4 * index));
  const failure =
    outcome === TurnsOutcome.Planned ? undefined : explain(route, spine, outcome, turn, obstacle, radiusM);
  return {
    ...(failure ? { segments: [], rows: [] } : readChain(workshop, spine[0])),
    radiusM,
    marginM,
    turns: spine.length - 2,
    mergedTurns,
    swings,
    centres: options.drawsCentres
      ? centresOf(workshop, spine[0], Math.max((failure?.turn ?? 0) - DRAWN_TURNS + 1, 1))
      : [],
    failure,
  };
}
