// Plans the path that works a field: laps along its boundary, rows over the rest, and the turns between them.
import { z } from "zod";
import { Image, Packing } from "../../../assembly/boundary/image.js";
import { InputError } from "../../base/errors.js";
import { between, validate, wholeBetween } from "../../base/files/structured.js";
import { pointInside } from "../../base/geometry/outline.js";
import { placed, type PlanePoint } from "../../base/geometry/plane.js";
import { twiceAreaOf } from "../../base/geometry/polygon.js";
import { areaOf, grown, opened, type Region, sharedBy, simplified, without } from "../../base/geometry/region.js";
import { RAD_PER_DEG } from "../../base/numbers.js";
import { type Field, guidanceLine, placeIn } from "../../formats/field/read.js";
import type { PathRow } from "../../formats/path/row.js";
import { DEFAULT_LANE_WIDTH_M } from "../../formats/route/read.js";
import type { Route } from "../../formats/route/route.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";
import { routeAlong } from "../track/as-route.js";
import { Fence } from "../track/fence.js";
import { limitsOf, withParallels } from "../track/limits.js";
import { Linker } from "../track/linker.js";
import { guidanceTrack, steadyPart } from "../track/parallel.js";
import { endOf, lengthOf, rowsOf, type Track } from "../track/track.js";
import { type CoverFigures, groundUnder, measure } from "./figures.js";
import { headlandLaps, lapsToTurnOn } from "./headland.js";
import { inOrder } from "./order.js";
import { bestLayouts, curvedRows, type Layout, straightRows } from "./rows.js";
import { BOUNDARY_TOLERANCE_M, type Job, leastInsetM, type Swath } from "./swath.js";
import { Tour } from "./tour.js";

export const WIDTH_RANGE_M = [0.1, 100] as const;
export const MAX_HEADLANDS = 1000;
/** So many layouts are planned in full, as long as they have no more than so many rows in all. */
const TRIED_LAYOUTS = 5;
const TRIED_ROWS = 300;
const UNWORKED_COST = 5;
/** Distance beyond this ratio, and ground lost beyond this share, count so many times more. */
const AIM = { ratio: 1.25, loss: 0.025, weight: 5 };
/** The parallels of a line that turns further than this run into each other. */
const MOST_ROW_TURN_RAD = 2.1;
const MAX_LENGTH_M = 500000;
/** Ground that is narrower than this share of the width, as between two laps in a corner, gets no row. */
const SLIVER = { usual: 0.3, least: 0.06 };
/** Without a lap or a turn, a field is done only if one row works this share of it. */
const ONE_ROW_SHARE = 0.8;
/** More than this share left unworked is warned of. */
const USUAL_LOSS = 0.05;

const optionsSchema = z.object({
  widthM: between(...WIDTH_RANGE_M),
  /** Of the rows, clockwise from north; or the number of the field's guidance line that they run along, from 1. */
  headingDeg: between(-360, 360).optional(),
  line: wholeBetween(1, 1e6).optional(),
  /** Laps along the boundary. The default is as many as it takes to turn on. */
  headlands: wholeBetween(0, MAX_HEADLANDS).optional(),
  mayReverse: z.boolean().default(true),
});

export type CoverOptions = z.input<typeof optionsSchema>;

export interface Cover {
  field: Field;
  vehicle: Vehicle;
  widthM: number;
  path: PathRow[];
  /** The ground inside the field that the implement passes over. */
  worked: Region;
  figures: CoverFigures & {
    headlands: number;
    rows: number;
    /** Clockwise from north. Curved rows have none. */
    headingDeg?: number;
  };
  warnings: string[];
}

/** A field that has no path. */
export interface NoCover extends PlanePoint {
  message: string;
}

function middleOf(region: Region): PlanePoint {
  return pointInside(region.reduce((best, ring) => (twiceAreaOf(ring) > twiceAreaOf(best) ? ring : best)));
}

function groundLeftBy(job: Job, laps: readonly Track[]): Region {
  const { fence, widthM } = job;
  const boundary = simplified(fence.region, BOUNDARY_TOLERANCE_M);
  const reached = grown(boundary, -Math.max(leastInsetM(job) + Math.abs(job.implementLeftM) - widthM / 2, 0));
  return without(reached, groundUnder(job, laps));
}

function withoutSlivers({ widthM, takesStrips }: Job, ground: Region): Region {
  return opened(ground, ((takesStrips ? SLIVER.least : SLIVER.usual) * widthM) / 2);
}

interface Rows {
  rows: Swath[];
  heading?: number;
  /** For warnings. */
  notes?: string[];
}

interface Attempt extends Omit<Rows, "rows"> {
  tour: Tour;
  ratio: number;
  loss: number;
  cost: number;
}

function alongCurve(job: Job, field: Field, ground: Region, curve: Track): Rows {
  const part = steadyPart(curve, MOST_ROW_TURN_RAD);
  const isWhole = lengthOf(part) === lengthOf(curve);
  const line = isWhole ? curve : guidanceTrack(part, withParallels(job.limits, Math.abs(job.implementLeftM))).track;
  const { rows, easedAt } = curvedRows(job, ground, line);
  const notes = [];
  if (!isWhole)
    notes.push(
      `the line turns too far for rows, which follow only its part from ${placeIn(field, part[0])} to ${placeIn(field, endOf(part))}.`,
    );
  if (easedAt)
    notes.push(`the inner rows are too tight to drive, and have been eased, first at ${placeIn(field, easedAt)}.`);
  return { rows, notes };
}

/** Only planning its turns tells what a layout costs, so a few are offered, unless the field is large. */
function layoutsOver(job: Job, field: Field, ground: Region, { headingDeg, line }: CoverOptions): Rows[] {
  const limits = withParallels(job.limits, Math.abs(job.implementLeftM));
  const guide = line === undefined ? undefined : guidanceTrack(guidanceLine(field, line), limits);
  if (guide && (guide.faults.length > 0 || lengthOf(guide.track) === 0))
    throw new InputError(
      `${field.name}: line ${line} has no length, or doubles back. Choose another, or give --heading.`,
    );
  if (ground.length === 0) return [{ rows: [] }];
  if (guide && guide.track.length > 2) return [alongCurve(job, field, ground, guide.track)];
  const start = guide?.track[0];
  const layouts = start
    ? [{ heading: start.heading, leftM: placed({ x: 0, y: 0, heading: -start.heading }, start).y }]
    : bestLayouts(job, ground, headingDeg === undefined ? undefined : (90 - headingDeg) * RAD_PER_DEG);
  const lay = (layout: Layout): Rows => ({ rows: straightRows(job, ground, layout), heading: layout.heading });
  const first = lay(layouts[0]);
  return [first, ...layouts.slice(1, Math.min(TRIED_ROWS / first.rows.length, TRIED_LAYOUTS)).map(lay)];
}

/** The laps and then the rows. The cost is in units of the field's area over the width. */
function withRows(job: Job, laps: Tour, { rows, ...rest }: Rows): Attempt {
  const tour = laps.copy(job);
  if (rows.length > 0) tour.addRows(inOrder(job, rows, tour.end ?? rows[0].ways[0][0]));
  const areaM2 = areaOf(job.fence.region);
  const worked = sharedBy(
    groundUnder(
      job,
      tour.worked.map(({ track }) => track),
    ),
    job.fence.region,
  );
  const [ratio, loss] = [(tour.lengthM * job.widthM) / areaM2, 1 - areaOf(worked) / areaM2];
  const excess = Math.max(ratio - AIM.ratio, 0) + UNWORKED_COST * Math.max(loss - AIM.loss, 0);
  const cost = ratio + (tour.cuspsM * job.widthM) / areaM2 + UNWORKED_COST * loss + AIM.weight * excess;
  return { ...rest, tour, ratio, loss, cost };
}

/** It tries again with less care for the last corners if the drive is long, and for strips too if a layout leaves much out. */
function bestOf(job: Job, laps: Tour, layouts: (job: Job) => Rows[]): Attempt {
  const attempts = (how: Job): Attempt[] => layouts(how).map((rows) => withRows(how, laps, rows));
  const cheapest = (all: Attempt[]): Attempt => all.reduce((best, other) => (other.cost < best.cost ? other : best));
  const usual = attempts(job);
  const best = cheapest(usual);
  const hasty = best.ratio > AIM.ratio ? attempts({ ...job, unworkedCost: UNWORKED_COST / 2 }) : [];
  const thorough = Math.max(best.loss, usual[0].loss) > AIM.loss ? attempts({ ...job, takesStrips: true }) : [];
  return cheapest([best, ...hasty, ...thorough]);
}

function tooSmall(field: Field, { limits, fence }: Job): NoCover {
  const middle = middleOf(field.region);
  const acrossM = 2 * (Math.hypot(limits.radiusM + fence.halfWidthM, fence.reachM) + fence.marginM);
  return {
    ...middle,
    message: `${field.name}: the field at ${placeIn(field, middle)} is too small to turn in. This vehicle needs about ${acrossM.toFixed(1)} m across to turn round. Check --vehicle and --width, and the boundary's units.`,
  };
}

function warningsOf(
  { field, worked, figures }: Omit<Cover, "warnings">,
  missed: readonly Swath[],
  notes: readonly string[],
): string[] {
  const warnings = [...field.warnings];
  const warn = (text: string): unknown => warnings.push(`${field.name}: ${text}`);
  notes.forEach(warn);
  if (missed.length > 0)
    warn(
      `there is no room to turn to ${missed.length} of its rows and laps, which are left out. The first is at ${placeIn(field, missed[0].ways[0][0])}.`,
    );
  if (figures.workedShare < 1 - USUAL_LOSS) {
    const left = without(field.region, worked);
    const widest = opened(left, 0.5);
    warn(
      `only ${(100 * figures.workedShare).toFixed(1)}% of it is worked. The largest piece that is not is at ${placeIn(field, middleOf(widest.length > 0 ? widest : left))}.`,
    );
  }
  if (figures.lengthM * 1000 > Image.MaxLengthMm.valueOf())
    warn(`the path is longer than the ${Image.MaxLengthMm / 1e6} km that an image holds. Split the field to drive it.`);
  return warnings;
}

export function planCover(field: Field, vehicle: Vehicle, given: CoverOptions): Cover | NoCover {
  const options = validate("the options", optionsSchema, given);
  const { widthM } = options;
  if (options.headingDeg !== undefined && options.line !== undefined)
    throw new InputError("Rows run at a heading or along a line. Give only one of them.");
  if (areaOf(field.region) / widthM > MAX_LENGTH_M)
    throw new InputError(
      `${field.name}: at ${widthM} m, its ${(areaOf(field.region) / 1e4).toFixed(0)} ha take over the limit of ${MAX_LENGTH_M / 1000} km. Split it.`,
    );
  const fence = new Fence(field.region, vehicle);
  const job = {
    vehicle,
    fence,
    limits: limitsOf(vehicle),
    widthM,
    implementLeftM: vehicle.implement_y_m ?? 0,
    unworkedCost: UNWORKED_COST,
  };
  const laps = new Tour(job, new Linker(vehicle, job.limits, fence), options.mayReverse ? Packing.MaxLegs - 1 : 0);

  const rounds = headlandLaps(job, options.headlands ?? lapsToTurnOn(job));
  laps.addLaps(rounds.flat());
  const ground = groundLeftBy(
    job,
    laps.worked.map(({ track }) => track),
  );
  const {
    tour,
    heading,
    notes = [],
  } = bestOf(job, laps, (how) => layoutsOver(how, field, withoutSlivers(how, ground), options));

  const swaths = tour.worked;
  if (swaths.length === 0) return tooSmall(field, job);
  const path = rowsOf(tour.track);
  const { worked, figures } = measure(
    job,
    path,
    swaths.map(({ track }) => track),
  );
  const rowCount = swaths.filter(({ kind }) => kind === "row").length;
  if (swaths.length === 1 && rowCount === 1 && figures.workedShare < ONE_ROW_SHARE) return tooSmall(field, job);
  const headingDeg = heading === undefined ? undefined : (Math.round(10 * (810 - heading / RAD_PER_DEG)) % 1800) / 10;
  const cover = {
    field,
    vehicle,
    widthM,
    path,
    worked,
    figures: { ...figures, headlands: rounds.length, rows: rowCount, headingDeg },
  };
  const lineWarnings = field.lines[(options.line ?? 0) - 1]?.warnings ?? [];
  return { ...cover, warnings: [...lineWarnings, ...warningsOf(cover, tour.missed, notes)] };
}

/** The path as a route, as reading its file would give it. */
export function routeOfCover({ field, vehicle, path }: Cover): Route {
  const { name, isGeographic, hasOrigin, projection } = field;
  const points = [{ ...path[0], leftM: DEFAULT_LANE_WIDTH_M / 2, rightM: DEFAULT_LANE_WIDTH_M / 2 }];
  return routeAlong({ name, isGeographic, hasOrigin, projection, points, isClosed: false }, vehicle, path);
}
