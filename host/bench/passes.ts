// A drive over some of a route's passes, with the driver's turns between them; and how well the passes meet.
import { InputError } from "../base/errors.js";
import { placed } from "../base/geometry/plane.js";
import { rms, rounded } from "../base/numbers.js";
import type { Passes, Route } from "../formats/route/route.js";
import type { Vehicle } from "../formats/vehicle/schema.js";
import type { PathPoint } from "../planning/path/spans.js";
import { routeAlong } from "../planning/track/as-route.js";
import { Fence } from "../planning/track/fence.js";
import { limitsOf } from "../planning/track/limits.js";
import { Linker } from "../planning/track/linker.js";
import { beside, chained, endOf, lengthOf, otherWay, rowsOf, type Track } from "../planning/track/track.js";

const USUAL_COUNT = 4;
/** The bench's field has no edge nearer than this. */
const OPEN_M = 100000;
/** Two passes are compared at places this far apart. */
const BIN_M = 1;

export interface PassOptions {
  /** With passes: the one to begin on, and how many to drive, each to the left of the last. */
  firstPass?: number;
  passCount?: number;
}

/** A pass as part of a drive. Between two, the driver steers. */
export interface Visit {
  pass: number;
  /** 1 the way that the route was drawn, or -1. */
  sense: number;
  fromM: number;
  toM: number;
}

export interface PassFigures {
  driven: number[];
  /** How far from a width apart the true tracks of neighbouring passes are, while engaged. */
  passToPassM: { rms: number; max: number };
}

function trackOf({ name }: Route, { lines, widthM }: Passes, pass: number): Track {
  const line = lines.find(({ firstPass, lastPass }) => pass >= firstPass && pass <= lastPass);
  if (line) return beside(line.track, pass * widthM - line.leftM);
  throw new InputError(
    `${name}: it has no pass ${pass}, only those from ${lines[0].firstPass} to ${lines[lines.length - 1].lastPass}. Change --first-pass or --pass-count.`,
  );
}

/** The way that the vehicle should go, as a route with its plan. */
export function overPasses(
  route: Route,
  passes: Passes,
  vehicle: Vehicle,
  { firstPass = 0, passCount }: PassOptions,
): { route: Route; plan: PathPoint[]; visits: Visit[] } {
  const square = [0, 1, 2, 3].map((side) =>
    placed({ ...route.points[0], heading: (side * Math.PI) / 2 }, { x: OPEN_M, y: 0 }),
  );
  const linker = new Linker(vehicle, limitsOf(vehicle), new Fence([square], vehicle));
  const [tracks, visits]: [Track[], Visit[]] = [[], []];
  const count = passCount ?? Math.min(USUAL_COUNT, passes.lines[passes.lines.length - 1].lastPass - firstPass + 1);
  for (let pass = firstPass, sense = 1; pass < firstPass + Math.max(count, 1); pass++, sense = -sense) {
    const line = trackOf(route, passes, pass);
    const track = beside(sense > 0 ? line : otherWay(line), -(vehicle.implement_y_m ?? 0));
    const last = tracks.at(-1);
    const turn = last && linker.link({ track: last, mostM: 0, weight: 0 }, { track, mostM: 0, weight: 0 }, 0)?.track;
    if (last && !turn)
      throw new InputError(
        `${route.name}: the bench's driver finds no turn onto pass ${pass}. Give a smaller --pass-count.`,
      );
    const fromM = (visits.at(-1)?.toM ?? 0) + (turn ? endOf(turn).s : 0);
    visits.push({ pass, sense, fromM, toM: fromM + lengthOf(track) });
    tracks.push(...(turn ? [turn] : []), track);
  }
  const rows = rowsOf(chained(tracks));
  const plan = rows.map((row) => ({ ...row, speedLimit: vehicle.top_speed_mps, marginM: vehicle.margin_m }));
  return { route: routeAlong(route, vehicle, rows), plan, visits };
}

/** `offsetsM` has each sample's distance to the left of where it should be. */
export function passFiguresOf(
  visits: readonly Visit[],
  samples: readonly { stationM: number; isEngaged: boolean }[],
  offsetsM: readonly number[],
): PassFigures {
  const bins = Math.ceil((visits[0].toM - visits[0].fromM) / BIN_M);
  const errors = visits.map(() => new Map<number, number>());
  samples.forEach(({ stationM, isEngaged }, index) => {
    const at = isEngaged ? visits.findIndex(({ fromM, toM }) => stationM >= fromM && stationM < toM) : -1;
    if (at < 0) return;
    const { sense, fromM, toM } = visits[at];
    const share = (sense > 0 ? stationM - fromM : toM - stationM) / (toM - fromM);
    errors[at].set(Math.floor(share * bins), sense * offsetsM[index]);
  });
  const gapsM = errors
    .slice(1)
    .flatMap((pass, index) => [...pass].map(([bin, leftM]) => leftM - (errors[index].get(bin) ?? NaN)))
    .filter(Number.isFinite);
  return {
    driven: visits.filter((_, index) => errors[index].size > 0).map(({ pass }) => pass),
    passToPassM: {
      rms: rounded(rms(gapsM), 4),
      max: rounded(
        gapsM.reduce((most, gapM) => Math.max(most, Math.abs(gapM)), 0),
        4,
      ),
    },
  };
}
