// Strings swaths together into one path.
import { distance } from "../../base/geometry/plane.js";
import type { PathRow } from "../../formats/path/row.js";
import type { End, Link, Linker } from "../track/linker.js";
import { chained, endOf, lengthOf, partOf, type Track } from "../track/track.js";
import type { Job, Swath } from "./swath.js";
import { Transits } from "./transit.js";

/** In turning radii: a link that is this much longer than its ends are apart is compared with a transit. */
const ROUNDABOUT = 16;
/** After so many swaths in a row that cannot be reached, it is the last one that is a dead end. */
const DEAD_END_TRIES = 3;
const STRAIGHT_CURVATURE = 0.002;

/** A swath as it is driven, and the way to it from the one before. */
interface Visit {
  swath: Swath;
  track: Track;
  approach: Track[];
  /** What that cuts from the end of the one before. */
  cutM: number;
  cusps: number;
}

type Approach = Omit<Link, "track"> & { tracks: Track[] };

/** Where a lap's longest straight begins. The changes from lap to lap then follow along it. */
function bestStartM(lap: Track): number {
  let [bestM, longestM, sinceM] = [0, 0, 0];
  for (const { s, curvature } of lap) {
    if (Math.abs(curvature) > STRAIGHT_CURVATURE) sinceM = s;
    else if (s - sinceM > longestM) [bestM, longestM] = [sinceM, s - sinceM];
  }
  return bestM + longestM / 10;
}

function nearestOn(track: Track, point: PathRow): PathRow {
  return track.reduce((best, row) => (distance(row, point) < distance(best, point) ? row : best));
}

function twiceRound(lap: Track, fromM: number): Track {
  return chained([partOf(lap, fromM, lengthOf(lap)), lap, lap]);
}

export class Tour {
  /** Those that no way was found to. */
  readonly missed: Swath[] = [];
  private readonly visits: Visit[] = [];

  constructor(
    private readonly job: Job,
    private readonly linker: Linker,
    private cuspsLeft: number,
    private readonly transits = new Transits(job),
  ) {}

  /** One that can go on in another way. */
  copy(job: Job): Tour {
    const copy = new Tour(job, this.linker, this.cuspsLeft, this.transits);
    copy.visits.push(...this.visits);
    copy.missed.push(...this.missed);
    return copy;
  }

  /** Where the vehicle has come to. */
  get end(): PathRow | undefined {
    return this.visits.at(-1)?.track.at(-1);
  }

  /** In the order in which they are driven, with the stretch that is worked. */
  get worked(): { kind: Swath["kind"]; track: Track }[] {
    return this.visits.map(({ swath, track }, index) => ({
      kind: swath.kind,
      track: partOf(track, 0, lengthOf(track) - (this.visits.at(index + 1)?.cutM ?? 0)),
    }));
  }

  get lengthM(): number {
    const parts = this.visits.flatMap(({ track, approach, cutM }) => [-cutM, ...[track, ...approach].map(lengthOf)]);
    return parts.reduce((sum, lengthM) => sum + lengthM, 0);
  }

  /** The distance that its changes of direction are worth. */
  get cuspsM(): number {
    return this.visits.reduce((sum, { cusps }) => sum + cusps * this.linker.cuspM, 0);
  }

  get track(): Track {
    const marked = (track: Track, isWorking: boolean): Track => track.map((row) => ({ ...row, isWorking }));
    return chained(
      this.worked.flatMap(({ track }, index) => [
        ...this.visits[index].approach.map((idle) => marked(idle, false)),
        marked(track, true),
      ]),
    );
  }

  /** Takes the first lap first, and then always the nearest. */
  addLaps(laps: readonly Swath[]): void {
    this.addAll([...laps], (left) => {
      const { end } = this;
      const awayM = left.map(({ ways: [track], isClosed }) =>
        end ? distance(isClosed ? nearestOn(track, end) : track[0], end) : 0,
      );
      return awayM.indexOf(Math.min(...awayM));
    });
  }

  addRows(rows: readonly Swath[]): void {
    this.addAll([...rows], () => 0);
  }

  private addAll(left: Swath[], nextIn: (left: readonly Swath[]) => number): void {
    let failed: Swath[] = [];
    while (left.length > 0) {
      const [swath] = left.splice(nextIn(left), 1);
      if (this.add(swath)) {
        this.missed.push(...failed.splice(0));
      } else if (failed.push(swath) === DEAD_END_TRIES && this.backOut(failed)) {
        left.unshift(...failed);
        failed = [];
      }
    }
    this.missed.push(...failed);
  }

  /** Drops the last swath, if the one before it leads to one of those that it does not. */
  private backOut(wanted: readonly Swath[]): boolean {
    const last = this.visits.pop();
    if (!last) return false;
    const isDeadEnd = wanted.some((swath) => this.visitTo(swath));
    if (!isDeadEnd) {
      this.visits.push(last);
      return false;
    }
    this.missed.push(last.swath);
    this.cuspsLeft += last.cusps;
    return true;
  }

  private add(swath: Swath): boolean {
    const visit = this.visitTo(swath);
    if (!visit) return false;
    this.visits.push(visit);
    this.cuspsLeft -= visit.cusps;
    return true;
  }

  private visitTo(swath: Swath): Visit | undefined {
    const last = this.visits.at(-1)?.track;
    for (const way of swath.ways) {
      const lengthM = lengthOf(way);
      const track = swath.isClosed ? twiceRound(way, last ? nearestOn(way, endOf(last)).s : bestStartM(way)) : way;
      const to = swath.isClosed ? { track, mostM: lengthM, weight: 0 } : this.endOf(track);
      const approach = last ? this.approach(this.endOf(last), to) : { tracks: [], cutsM: [0, 0], cusps: 0 };
      if (!approach) continue;
      const { tracks, cutsM, cusps } = approach;
      const part = partOf(track, cutsM[1], lengthM + (swath.isClosed ? cutsM[1] : 0));
      return { swath, track: part, approach: tracks, cutM: cutsM[0], cusps };
    }
    return undefined;
  }

  private endOf(track: Track): End {
    return { track, mostM: lengthOf(track) - this.job.limits.radiusM / 4, weight: this.job.unworkedCost };
  }

  /** One turn; or a turn, a transit and another turn. */
  private approach(from: End, to: End): Approach | undefined {
    const { linker } = this;
    const [start, goal] = [endOf(from.track), to.track[0]];
    if (!this.transits.connects(start, goal)) return undefined;
    const usualM = distance(start, goal) + ROUNDABOUT * linker.limits.radiusM;
    const direct = linker.link(from, to, this.cuspsLeft, usualM);
    if (direct) return { ...direct, tracks: [direct.track] };
    let best: Approach | undefined;
    for (const transit of this.transits.between(start, goal)) best ??= this.by(transit, from, to);
    const roundabout = linker.link(from, to, this.cuspsLeft, best?.costM);
    return roundabout ? { ...roundabout, tracks: [roundabout.track] } : best;
  }

  private by(transit: Track, from: End, to: End): Approach | undefined {
    const { linker } = this;
    const middle = { track: transit, mostM: 0.45 * lengthOf(transit), weight: -1 };
    const onto = linker.link(from, middle, this.cuspsLeft);
    const off = onto && linker.link(middle, to, this.cuspsLeft - onto.cusps);
    if (!onto || !off) return undefined;
    return {
      tracks: [onto.track, partOf(transit, onto.cutsM[1], lengthOf(transit) - off.cutsM[0]), off.track],
      cutsM: [onto.cutsM[0], off.cutsM[1]],
      costM: onto.costM + lengthOf(transit) + off.costM,
      cusps: onto.cusps + off.cusps,
    };
  }
}
