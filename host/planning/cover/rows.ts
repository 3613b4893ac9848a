// Lays rows over the ground that the laps have left.
import { EdgeIndex } from "../../base/geometry/edges.js";
import { distance, placed, type PlanePoint } from "../../base/geometry/plane.js";
import { edgesOf, leftOf, type Segment, twiceAreaOf } from "../../base/geometry/polygon.js";
import { type Region, simplified } from "../../base/geometry/region.js";
import { clamp, lerp, maxOf, minOf, RAD_PER_DEG } from "../../base/numbers.js";
import { controlSpacingM, soundParts } from "../track/ease.js";
import { rampM, withParallels } from "../track/limits.js";
import { Parallels } from "../track/parallel.js";
import {
  beside,
  endOf,
  otherWay,
  partOf,
  rowAt,
  rowBeside,
  straight,
  type Track,
  turnedRound,
} from "../track/track.js";
import { type Job, leastInsetM, type Swath } from "./swath.js";

/** A row is as long as the ground under any of these lines, which are in widths to its left. */
const GAUGES = [-0.44, -0.22, 0, 0.22, 0.44];
/** A strip is at least as long as so many turns. */
const STRIP_TURNS = 3;
const DISTINCT_RAD = 0.1;
const HEADING_STEP_DEG = 2;
/** The directions of so many of the longest edges are tried too. */
const TRIED_EDGES = 12;

/** A stretch of a row, and the mean length of the ground under its gauges. */
interface Stretch {
  fromM: number;
  toM: number;
  groundM: number;
}

/** Straight rows, one of which passes `leftM` beside the origin. */
export interface Layout {
  heading: number;
  leftM: number;
}

function turnM({ limits, widthM }: Job): number {
  return Math.PI * limits.radiusM + rampM(limits) + Math.max(widthM - 2 * limits.radiusM, 0);
}

/** From the stations at which each gauge enters and leaves the ground. */
function stretchesOf(job: Job, crossings: readonly number[][]): Stretch[] {
  const parts = crossings.flatMap((stations) =>
    stations
      .sort((a, b) => a - b)
      .flatMap((toM, index) => (index % 2 === 1 ? { fromM: stations[index - 1], toM } : [])),
  );
  const stretches: Stretch[] = [];
  for (const { fromM, toM } of parts.sort((a, b) => a.fromM - b.fromM)) {
    const [last, groundM] = [stretches.at(-1), (toM - fromM) / GAUGES.length];
    if (last && fromM < last.toM + turnM(job) / 2)
      [last.toM, last.groundM] = [Math.max(last.toM, toM), last.groundM + groundM];
    else stretches.push({ fromM, toM, groundM });
  }
  const stripM = job.takesStrips ? STRIP_TURNS * turnM(job) : Infinity;
  return stretches.filter(
    ({ fromM, toM, groundM }) => groundM * job.unworkedCost > toM - fromM + turnM(job) || toM - fromM > stripM,
  );
}

function turnedTo(ground: Region, heading: number): Region {
  return ground.map((ring) => ring.map((corner) => placed({ x: 0, y: 0, heading: -heading }, corner)));
}

/** By each row's number, for ground that has been turned so that the rows run along x. */
function straightStretches(job: Job, turned: Region, leftM: number): Map<number, Stretch[]> {
  const crossings = new Map<number, number[][]>();
  const cross = ([a, b]: Segment, gauge: number): void => {
    const [from, to] = [a, b].map(({ y }) => (y - leftM) / job.widthM - GAUGES[gauge]);
    for (let row = Math.ceil(Math.min(from, to)); row < Math.max(from, to); row++) {
      const gauges = crossings.get(row) ?? GAUGES.map(() => []);
      gauges[gauge].push(lerp(a.x, b.x, (row - from) / (to - from)));
      crossings.set(row, gauges);
    }
  };
  for (const edge of turned.flatMap(edgesOf)) GAUGES.forEach((_, gauge) => cross(edge, gauge));
  return new Map([...crossings].map(([row, gauges]) => [row, stretchesOf(job, gauges)]));
}

/** Layouts at a heading or at any, from the one that promises the least driving. Their rows begin at one side of the largest piece. */
export function bestLayouts(job: Job, exact: Region, given?: number): Layout[] {
  const ground = simplified(exact, job.widthM / 50).sort((a, b) => twiceAreaOf(b) - twiceAreaOf(a));
  // Strips lie along the boundary's edges.
  const longest = simplified(job.fence.region, job.widthM / 6)
    .concat(job.takesStrips ? [] : ground)
    .flatMap(edgesOf)
    .sort((a, b) => distance(...b) - distance(...a))
    .slice(0, TRIED_EDGES);
  const headings = [
    ...longest.map(([a, b]) => Math.atan2(b.y - a.y, b.x - a.x)),
    ...Array.from(
      { length: job.takesStrips ? 0 : 180 / HEADING_STEP_DEG },
      (_, step) => step * HEADING_STEP_DEG * RAD_PER_DEG,
    ),
  ];
  // One gauge of a row must then pay for all its driving.
  const groundCost = job.unworkedCost * (job.takesStrips ? GAUGES.length : 1);
  const layouts = (given === undefined ? headings : [given]).flatMap((heading) => {
    const turned = turnedTo(ground, heading);
    const [lowM, highM] = [minOf(turned[0], ({ y }) => y), maxOf(turned[0], ({ y }) => y)];
    const sides = highM - lowM < job.widthM ? [(lowM + highM) / 2] : [lowM + job.widthM / 2, highM - job.widthM / 2];
    return sides.map((leftM) => {
      const stretches = [...straightStretches(job, turned, leftM).values()].flat();
      // What is driven beyond the ground is a slanting end, which lengthens the turn too.
      const costM = stretches.reduce(
        (sum, { fromM, toM, groundM }) => sum + 2 * (toM - fromM - groundM) + turnM(job) + groundM * (1 - groundCost),
        0,
      );
      return { heading, leftM, costM };
    });
  });
  const isLike = (a: Layout, b: Layout): boolean =>
    given === undefined && Math.abs(Math.sin(a.heading - b.heading)) < DISTINCT_RAD;
  const distinct: Layout[] = [];
  for (const layout of layouts.sort((a, b) => a.costM - b.costM))
    if (!distinct.some((other) => isLike(layout, other))) distinct.push(layout);
  return distinct;
}

/** The parts of a stretch of the implement's line on which the body fits, whichever way it is driven. */
function swathsOn(job: Job, line: Track, { fromM, toM }: Omit<Stretch, "groundM">): Swath[] {
  const { fence, implementLeftM, limits } = job;
  const parts: [number, number][] = [];
  let wasInside = false;
  for (let s = fromM, isLast = false; !isLast;) {
    const row = rowAt(line, s);
    const poses = [row, turnedRound(row)].map((facing) => rowBeside(facing, -implementLeftM));
    const roomM = minOf(poses, (pose) => fence.roomAt(pose).roomM);
    const isInside: boolean =
      roomM >= fence.marginM && (wasInside || poses.every((pose) => fence.index.encloses(pose)));
    if (isInside && wasInside) parts[parts.length - 1][1] = s;
    else if (isInside) parts.push([s, s]);
    [wasInside, isLast] = [isInside, s === toM];
    s = Math.min(s + fence.strideM(roomM, line.length > 2 ? 1 / limits.radiusM : 0), toM);
  }
  return parts
    .filter(([startM, endM]) => endM - startM > Math.min(turnM(job) / job.unworkedCost, (toM - fromM) / 2))
    .map((part) => {
      const track = partOf(line, ...part);
      return { kind: "row", ways: [track, otherWay(track)].map((way) => beside(way, -implementLeftM)) };
    });
}

/** Where no lap has gone round, the last row would lie too near the edge or beyond it. It then overlaps the one before. */
export function straightRows(job: Job, ground: Region, { heading, leftM }: Layout): Swath[] {
  const corners = turnedTo(job.fence.region, heading).flat();
  const insetM = Math.max(job.widthM / 2, leastInsetM(job) + Math.abs(job.implementLeftM));
  const [lowM, highM] = [minOf(corners, ({ y }) => y) + insetM, maxOf(corners, ({ y }) => y) - insetM];
  const acrossM = (row: number): number =>
    row === 0 || lowM > highM ? leftM + row * job.widthM : clamp(leftM + row * job.widthM, lowM, highM);
  const rows = [...straightStretches(job, turnedTo(ground, heading), leftM)].sort(([a], [b]) => a - b);
  return rows.flatMap(([row, stretches]) =>
    stretches.flatMap(({ fromM, toM }) => {
      const at = (x: number): PlanePoint => placed({ x: 0, y: 0, heading }, { x, y: acrossM(row) });
      return swathsOn(job, straight(at(fromM), at(toM)), { fromM: 0, toM: toM - fromM });
    }),
  );
}

/** The stations at which a line beside a track crosses some edges. */
function crossingsOf(track: Track, leftM: number, index: EdgeIndex): number[] {
  const points = track.map((row) => placed(row, { x: 0, y: leftM }));
  return points.slice(1).flatMap((to, step) => {
    const piece: Segment = [points[step], to];
    return index.near(piece, 0).flatMap((number) => {
      const edge = index.edges[number];
      const [before, after] = piece.map((end) => leftOf(edge, end));
      const crosses = before > 0 !== after > 0 && leftOf(piece, edge[0]) > 0 !== leftOf(piece, edge[1]) > 0;
      return crosses ? lerp(track[step].s, track[step + 1].s, before / (before - after)) : [];
    });
  });
}

/** Rows parallel to a curve, which runs straight on past its ends. Also returns where one first had to be eased. */
export function curvedRows(job: Job, ground: Region, curve: Track): { rows: Swath[]; easedAt?: PlanePoint } {
  const { widthM } = job;
  const limits = withParallels(job.limits, Math.abs(job.implementLeftM));
  const index = new EdgeIndex(ground.flatMap(edgesOf));
  const corners = ground.flat();
  const beyondM = maxOf(corners, (corner) => Math.max(distance(corner, curve[0]), distance(corner, endOf(curve))));
  const parallels = new Parallels(curve, controlSpacingM(job.limits), beyondM);
  const furthestM = maxOf(corners, (corner) => parallels.distanceM(corner)) + widthM;
  const rows: Swath[] = [];
  let easedAt: PlanePoint | undefined;
  for (let number = -Math.ceil(furthestM / widthM); number * widthM <= furthestM; number++) {
    const leftM = number * widthM;
    const parallel = parallels.at(leftM, limits);
    if (!parallel) continue;
    const { track } = parallel;
    const stretches = stretchesOf(
      job,
      GAUGES.map((gauge) => crossingsOf(track, gauge * widthM, index)),
    );
    const sound = soundParts(parallel).flatMap(([fromM, toM]) =>
      stretches.map((stretch) => ({ fromM: Math.max(stretch.fromM, fromM), toM: Math.min(stretch.toM, toM) })),
    );
    rows.push(...sound.filter(({ fromM, toM }) => toM > fromM).flatMap((part) => swathsOn(job, track, part)));
    if (parallel.easedAt && index.encloses(parallel.easedAt)) easedAt ??= parallel.easedAt;
  }
  return { rows, easedAt };
}
