// Puts the rows in an order that suits the turning circle: a travelling salesman's tour, by nearest neighbour and 2-opt.
import { distance } from "../../base/geometry/plane.js";
import type { PathRow } from "../../formats/path/row.js";
import { rampM } from "../track/limits.js";
import type { Job, Swath } from "./swath.js";

const MAX_SWEEPS = 8;
/** Improving a tour takes time with the square of its rows, so only so many on from each are looked at. */
const MAX_PAIRS = 400000;
/** A way that the boundary blocks is taken to be this many times as long. */
const DETOUR = 2;

/** Estimates the way between the ends of rows. End 2n is where row n's first way begins, and 2n + 1 where its other does. */
class Costs {
  private readonly ends: PathRow[];
  private readonly blocked = new Map<number, boolean>();
  /** The nearest that two rows can be for one plain turn between them. */
  private readonly turnWidthM: number;

  /** The last end is the start, as if it were that of a row behind it. */
  constructor(
    private readonly job: Job,
    rows: readonly Swath[],
    start: PathRow,
  ) {
    this.ends = [
      ...rows.flatMap(({ ways }) => ways.map(([first]) => first)),
      { ...start, heading: start.heading + Math.PI },
    ];
    this.turnWidthM = 2 * job.limits.radiusM + rampM(job.limits) ** 2 / (12 * job.limits.radiusM);
  }

  /** On open ground. It is the same both ways. */
  leastM(from: number, to: number | undefined): number {
    if (to === undefined) return 0;
    const { radiusM } = this.job.limits;
    const [a, b] = [this.ends[from], this.ends[to]];
    const [cos, sin] = [Math.cos(a.heading), Math.sin(a.heading)];
    const [backM, asideM] = [(b.x - a.x) * cos + (b.y - a.y) * sin, Math.abs((b.y - a.y) * cos - (b.x - a.x) * sin)];
    if (Math.cos(a.heading - b.heading) < 0)
      return distance(a, b) + (-backM > radiusM ? radiusM : 2 * Math.PI * radiusM);
    if (asideM >= this.turnWidthM) return Math.PI * radiusM + Math.hypot(asideM - 2 * radiusM, backM);
    // A bulb: it swings out first, and needs a deeper headland.
    const swingRad = Math.acos((this.turnWidthM + asideM) / (2 * this.turnWidthM));
    return (Math.PI + 1 + 6 * swingRad) * radiusM + Math.abs(backM);
  }

  costM(from: number, to: number | undefined): number {
    if (to === undefined) return 0;
    const key = Math.min(from, to) * this.ends.length + Math.max(from, to);
    const isBlocked = this.blocked.get(key) ?? this.job.fence.index.crosses([this.ends[from], this.ends[to]]);
    this.blocked.set(key, isBlocked);
    return (isBlocked ? DETOUR : 1) * this.leastM(from, to);
  }

  /** Whether some new links cost less than a sum. The boundary is looked at only if they might. */
  beat(sumM: number, links: readonly [number, number | undefined][]): boolean {
    return (
      links.reduce((sum, [from, to]) => sum + this.leastM(from, to), 1e-6) < sumM &&
      links.reduce((sum, [from, to]) => sum + this.costM(from, to), 1e-6) < sumM
    );
  }
}

/** A tour lists the end at which each row is entered, and begins with the start's. */
function nearestFirst(costs: Costs, count: number): number[] {
  const left = new Set(Array.from({ length: 2 * count }, (_, end) => end));
  const tour = [(2 * count) ^ 1];
  while (left.size > 0) {
    const from = tour[tour.length - 1] ^ 1;
    let [best, bestM] = [-1, Infinity];
    for (const end of left)
      if (costs.leastM(from, end) < bestM && costs.costM(from, end) < bestM)
        [best, bestM] = [end, costs.costM(from, end)];
    tour.push(best);
    left.delete(best);
    left.delete(best ^ 1);
  }
  return tour;
}

const backwards = (run: readonly number[]): number[] => run.map((end) => end ^ 1).reverse();

/** Drives the rows from `first` to `last` backwards, or moves one or two from `first` to after `last`, if that pays. */
function improve(costs: Costs, tour: number[], first: number, last: number): boolean {
  const exit = (index: number): number => tour[index] ^ 1;
  const after = (index: number): number => costs.costM(exit(index), tour.at(index + 1));
  const [before, next] = [exit(first - 1), tour.at(last + 1)];
  const replace = (run: number[]): boolean => tour.splice(first, run.length, ...run).length > 0;
  const endsM = after(first - 1) + after(last);
  if (
    costs.beat(endsM, [
      [before, exit(last)],
      [tour[first], next],
    ])
  )
    return replace(backwards(tour.slice(first, last + 1)));
  // The run is cut in two near one of its ends, and the parts change places.
  for (const cut of new Set([first, first + 1, last - 2, last - 1])) {
    if (cut < first || cut >= last) continue;
    const links: [number, number | undefined][] = [
      [before, tour[cut + 1]],
      [exit(last), tour[first]],
      [exit(cut), next],
    ];
    if (costs.beat(endsM + after(cut), links))
      return replace([...tour.slice(cut + 1, last + 1), ...tour.slice(first, cut + 1)]);
  }
  return false;
}

/** The rows in order from a pose, each with the way to drive it first among its ways. */
export function inOrder(job: Job, rows: readonly Swath[], start: PathRow): Swath[] {
  const costs = new Costs(job, rows, start);
  const tour = nearestFirst(costs, rows.length);
  const reach = MAX_PAIRS / MAX_SWEEPS / tour.length;
  for (let sweep = 0, isBetter = true; isBetter && sweep < MAX_SWEEPS; sweep++) {
    isBetter = false;
    for (let first = 1; first < tour.length; first++)
      for (let last = first; last < Math.min(tour.length, first + reach); last++)
        isBetter = improve(costs, tour, first, last) || isBetter;
  }
  return tour.slice(1).map((end) => {
    const row = rows[end >> 1];
    return end % 2 === 0 ? row : { ...row, ways: row.ways.toReversed() };
  });
}
