// Turns a line into a track: a cubic B-spline through it, which gives way only where the vehicle cannot follow.
import { distance, type PlanePoint } from "../../base/geometry/plane.js";
import { clamp, lerp } from "../../base/numbers.js";
import type { PathRow } from "../../formats/path/row.js";
import { stationsOf } from "../../formats/route/route.js";
import type { Fence } from "./fence.js";
import { type Limits, rampM } from "./limits.js";
import { ROW_SPACING_M, type Track } from "./track.js";

const MAX_ROUNDS = 1500;
const MAX_FENCED_ROUNDS = 150;
const LEAST_ROWS_PER_SPAN = 8;
/** How much of its bend each of a span's control points gives up in a round. */
const RELAXING = [0.05, 0.15, 0.15, 0.05];
/** A span that is too near the fence moves by what it lacks and a little more, with its neighbours. */
const PUSHING = [0.25, 0.7, 1, 1, 0.7, 0.25];
const SPARE_M = 0.02;

export interface Eased {
  /** A closed one ends where it begins. */
  track: Track;
  /** The stretches that still bend too much, or are too near the fence. */
  faults: [fromM: number, toM: number][];
  /** Where it first had to give way, if it had to. */
  easedAt?: PlanePoint;
}

function evenlyAlong(line: readonly PlanePoint[], spacingM: number): PlanePoint[] {
  const stations = stationsOf(line);
  const lengthM = stations[line.length - 1];
  const steps = Math.max(Math.round(lengthM / spacingM), 4);
  let index = 0;
  return Array.from({ length: steps + 1 }, (_, step) => {
    const s = (lengthM * step) / steps;
    while (index < line.length - 2 && stations[index + 1] <= s) index++;
    const share = (s - stations[index]) / (stations[index + 1] - stations[index]) || 0;
    return { x: lerp(line[index].x, line[index + 1].x, share), y: lerp(line[index].y, line[index + 1].y, share) };
  });
}

class Spline {
  private points: PlanePoint[];
  readonly spans: number;
  private readonly rowsPerSpan: number;

  constructor(
    line: readonly PlanePoint[],
    private readonly isClosed: boolean,
    spacingM: number,
  ) {
    this.points = evenlyAlong(isClosed ? [...line, line[0]] : line, spacingM);
    this.spans = this.points.length - 1;
    this.rowsPerSpan = Math.max(Math.ceil(spacingM / ROW_SPACING_M), LEAST_ROWS_PER_SPAN);
    if (isClosed) this.points.pop();
    // A B-spline passes inside its control points by a sixth of their bend, so they begin that far outside.
    this.points = this.points.map(({ x, y }, index) => {
      const bend = this.bendAt(index);
      return { x: x - bend.x / 6, y: y - bend.y / 6 };
    });
  }

  /** The same number for a closed spline's point or span in every lap. */
  wrapped(index: number): number {
    return this.isClosed ? (index + 2 * this.spans) % this.spans : clamp(index, 0, this.spans);
  }

  /** The second difference of the control points. */
  bendAt(index: number): PlanePoint {
    const [a, b, c] = [-1, 0, 1].map((step) => this.pointAt(index + step));
    return { x: a.x - 2 * b.x + c.x, y: a.y - 2 * b.y + c.y };
  }

  move(index: number, by: PlanePoint): void {
    this.points[index].x += by.x;
    this.points[index].y += by.y;
  }

  /** From the span's start to its end, with `s` from its start. */
  rowsOf(span: number): PathRow[] {
    const [before, from, to] = [-1, 0, 1].map((step) => this.pointAt(span + step));
    const [bend, nextBend] = [this.bendAt(span), this.bendAt(span + 1)];
    const along = (axis: "x" | "y", u: number): [number, number, number] => {
      const [slope, second, third] = [(to[axis] - before[axis]) / 2, bend[axis], nextBend[axis] - bend[axis]];
      return [
        from[axis] + second / 6 + u * (slope + u * (second / 2 + (u * third) / 6)),
        slope + u * (second + (u * third) / 2),
        second + u * third,
      ];
    };
    const rows: PathRow[] = [];
    for (let step = 0; step <= this.rowsPerSpan; step++) {
      const [[x, dx, ddx], [y, dy, ddy]] = [along("x", step / this.rowsPerSpan), along("y", step / this.rowsPerSpan)];
      const curvature = (dx * ddy - dy * ddx) / Math.hypot(dx, dy) ** 3;
      const last = rows.at(-1);
      const chordM = last ? distance(last, { x, y }) : 0;
      const s = (last?.s ?? 0) + chordM * (1 + Math.min((chordM * curvature) ** 2 || 0, 1) / 24);
      rows.push({ s, x, y, heading: Math.atan2(dy, dx), curvature, direction: 1 });
    }
    return rows;
  }

  /** Beyond an open end the points are mirrored, so that the spline ends there with no curvature. */
  private pointAt(index: number): PlanePoint {
    const end = this.wrapped(index);
    if (this.isClosed || end === index) return this.points[end];
    const [middle, inner] = [this.points[end], this.points[2 * end - index]];
    return { x: 2 * middle.x - inner.x, y: 2 * middle.y - inner.y };
  }
}

function isTooTight(rows: readonly PathRow[], { radiusM, sharpness }: Limits): boolean {
  return rows.some((row, index) => {
    const last = rows[Math.max(index - 1, 0)];
    const isSteered = Math.abs(row.curvature - last.curvature) <= sharpness * (row.s - last.s);
    const goesOn = Math.cos(row.heading - last.heading) > 0;
    return !(Math.abs(row.curvature) * radiusM <= 1 && isSteered && goesOn);
  });
}

/** The move that would take a span's worst pose clear of the fence, if it has one that is not. */
function pushFor(rows: readonly PathRow[], fence: Fence, curvature: number): PlanePoint | undefined {
  let [leastM, nextM] = [fence.marginM, 0];
  let push: PlanePoint | undefined;
  for (const [index, row] of rows.entries()) {
    if ((rows.at(index + 1)?.s ?? Infinity) <= nextM) continue;
    const { roomM, side } = fence.roomAt(row);
    nextM = row.s + (roomM > fence.marginM ? fence.strideM(roomM, curvature) : 0);
    if (roomM >= leastM) continue;
    const leftM = side * (fence.marginM - roomM + SPARE_M);
    [leastM, push] = [roomM, { x: -leftM * Math.sin(row.heading), y: leftM * Math.cos(row.heading) }];
  }
  return push ?? (fence.index.encloses(rows[0]) ? undefined : { x: 0, y: 0 });
}

/** Moves the control points of the spans at fault, and returns the spans that this changes. */
function giveWay(spline: Spline, tight: readonly number[], near: ReadonlyMap<number, PlanePoint>): Set<number> {
  const [relaxed, pushed] = [new Map<number, PlanePoint>(), new Map<number, PlanePoint>()];
  const offer = (moves: Map<number, PlanePoint>, index: number, { x, y }: PlanePoint, share: number): void => {
    const other = moves.get(index) ?? { x: 0, y: 0 };
    if (share * Math.hypot(x, y) > Math.hypot(other.x, other.y)) moves.set(index, { x: share * x, y: share * y });
  };
  for (const span of tight)
    RELAXING.forEach((share, step) => {
      const index = spline.wrapped(span - 1 + step);
      offer(relaxed, index, spline.bendAt(index), share);
    });
  for (const [span, push] of near)
    PUSHING.forEach((share, step) => offer(pushed, spline.wrapped(span - 2 + step), push, share));
  const changed = new Set<number>();
  for (const [index, by] of [...relaxed, ...pushed]) {
    spline.move(index, by);
    for (let step = -2; step <= 1; step++) changed.add(Math.min(spline.wrapped(index + step), spline.spans - 1));
  }
  return changed;
}

/** The control points are `spacingM` apart. With a fence, the whole body must keep its margin from it. */
export function ease(
  line: readonly PlanePoint[],
  { isClosed = false, spacingM, fence }: { isClosed?: boolean; spacingM: number; fence?: Fence },
  limits: Limits,
): Eased {
  const spline = new Spline(line, isClosed, spacingM);
  const spans: { rows: PathRow[]; isAtFault: boolean }[] = [];
  let changed = new Set(Array.from({ length: spline.spans }, (_, span) => span));
  let easedAt: PlanePoint | undefined;
  for (let round = fence ? MAX_FENCED_ROUNDS : MAX_ROUNDS; changed.size > 0 && round > 0; round--) {
    const [tight, near] = [[] as number[], new Map<number, PlanePoint>()];
    for (const span of changed) {
      const rows = spline.rowsOf(span);
      const push = fence && pushFor(rows, fence, 1 / limits.radiusM);
      if (push) near.set(span, push);
      if (isTooTight(rows, limits)) tight.push(span);
      spans[span] = { rows, isAtFault: near.has(span) || tight.at(-1) === span };
    }
    if (tight.length > 0) easedAt ??= spans[tight[0]].rows[0];
    changed = giveWay(spline, tight, near);
  }
  const [track, faults]: [PathRow[], Eased["faults"]] = [[], []];
  for (const { rows, isAtFault } of spans) {
    const startM = track.pop()?.s ?? 0;
    for (const row of rows) track.push({ ...row, s: startM + row.s });
    if (isAtFault) faults.push([startM, track[track.length - 1].s]);
  }
  return { track, faults, easedAt };
}

/** Close enough to follow the tightest turn, and far enough apart to steer into it within one span. */
export function controlSpacingM(limits: Limits): number {
  return clamp(rampM(limits), 0.6 * limits.radiusM, limits.radiusM);
}

/** The stretches between an eased track's faults. */
export function soundParts({ track, faults }: Eased): [fromM: number, toM: number][] {
  const ends = [0, ...faults.flat(), track[track.length - 1].s];
  return ends.flatMap((fromM, index): [number, number][] =>
    index % 2 === 0 && ends[index + 1] > fromM ? [[fromM, ends[index + 1]]] : [],
  );
}
