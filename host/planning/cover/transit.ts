// The way between two places that no single turn joins: round a hole, or from one arm of a field to another.
import { EdgeIndex } from "../../base/geometry/edges.js";
import { distance, type PlanePoint } from "../../base/geometry/plane.js";
import { edgesOf, leftOf, twiceAreaOf } from "../../base/geometry/polygon.js";
import { grown, simplified } from "../../base/geometry/region.js";
import { controlSpacingM, ease, soundParts } from "../track/ease.js";
import { lengthOf, partOf, type Track } from "../track/track.js";
import { BOUNDARY_TOLERANCE_M, type Job, leastInsetM } from "./swath.js";

/** In turning radii: how near its ends a transit must come, for turns to join it there. */
const END_REACH = 3;

/** A visibility graph on the corners that jut into the field, at a distance from the boundary. */
class Graph {
  private readonly corners: PlanePoint[];
  private readonly sees = new Map<number, boolean>();

  constructor(
    private readonly job: Job,
    insetM: number,
  ) {
    const inner = grown(simplified(job.fence.region, BOUNDARY_TOLERANCE_M), -insetM);
    this.corners = simplified(inner, (insetM - job.fence.halfWidthM) / 4).flatMap((ring) =>
      ring.filter(
        (corner, index) =>
          leftOf([ring[(index + ring.length - 1) % ring.length], corner], ring[(index + 1) % ring.length]) < 0,
      ),
    );
  }

  /** The shortest line, by A*. */
  between(start: PlanePoint, goal: PlanePoint): PlanePoint[] | undefined {
    const nodes = [...this.corners, goal, start].map((point, index) => ({
      point,
      index,
      costM: Infinity,
      line: [point],
    }));
    const open = new Set(nodes);
    const hopeM = ({ point, costM }: (typeof nodes)[number]): number => costM + distance(point, goal);
    nodes[nodes.length - 1].costM = 0;
    for (;;) {
      const from = [...open].reduce((best, node) => (hopeM(node) < hopeM(best) ? node : best));
      if (from.costM === Infinity) return undefined;
      if (from.point === goal) return from.line;
      open.delete(from);
      for (const to of open) {
        const costM = from.costM + distance(from.point, to.point);
        if (costM < to.costM && this.isClear(from, to)) [to.costM, to.line] = [costM, [...from.line, to.point]];
      }
    }
  }

  private isClear(...ends: { point: PlanePoint; index: number }[]): boolean {
    const { fence } = this.job;
    const [a, b] = ends.sort((one, other) => one.index - other.index);
    const look = (): boolean => fence.clears([a.point, b.point], fence.halfWidthM);
    if (b.index >= this.corners.length) return look();
    const key = a.index * this.corners.length + b.index;
    if (!this.sees.has(key)) this.sees.set(key, look());
    return this.sees.get(key) === true;
  }
}

export class Transits {
  private graphs: Graph[] | undefined;
  private parts: EdgeIndex[] | undefined;

  constructor(private readonly job: Job) {}

  /** False if the two are in parts of the field that no gap wide enough for the body joins. */
  connects(start: PlanePoint, goal: PlanePoint): boolean {
    const { fence } = this.job;
    this.parts ??= grown(simplified(fence.region, BOUNDARY_TOLERANCE_M), -fence.halfWidthM)
      .filter((ring) => twiceAreaOf(ring) > 0)
      .map((ring) => new EdgeIndex(edgesOf(ring)));
    return this.parts.length < 2 || this.parts.every((part) => part.encloses(start) === part.encloses(goal));
  }

  /** Tracks from near one place to near another: one that keeps well off the boundary, and one that squeezes by. */
  *between(start: PlanePoint, goal: PlanePoint): Generator<Track> {
    const { fence, limits } = this.job;
    const insets = [limits.radiusM + fence.reachM / 2, fence.reachM / 4].map(
      (extraM) => leastInsetM(this.job) + extraM,
    );
    this.graphs ??= insets.map((insetM) => new Graph(this.job, insetM));
    for (const graph of this.graphs) {
      const line = graph.between(start, goal);
      if (!line || distance(start, goal) < limits.radiusM) continue;
      const eased = ease(line, { spacingM: controlSpacingM(limits), fence }, limits);
      const reachM = END_REACH * limits.radiusM;
      const part = soundParts(eased).find(([fromM, toM]) => fromM < reachM && toM > lengthOf(eased.track) - reachM);
      if (part) yield partOf(eased.track, ...part);
    }
  }
}
