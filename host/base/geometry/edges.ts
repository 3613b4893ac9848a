// Questions about many edges at once, answered through a spatial index.
import Flatbush from "flatbush";
import { lerp } from "../numbers.js";
import type { PlanePoint } from "./plane.js";
import { edgesOf, leftOf, type Polygon, type Segment, straddles } from "./polygon.js";

export class EdgeIndex {
  private readonly tree: Flatbush;

  /** There must be at least one. */
  constructor(readonly edges: readonly Segment[]) {
    this.tree = new Flatbush(edges.length);
    for (const edge of edges) this.tree.add(...boundsOf(edge, 0));
    this.tree.finish();
  }

  /** The indices of all the edges within a distance of a segment, and of some others. */
  near(segment: Segment, withinM: number): number[] {
    return this.tree.search(...boundsOf(segment, withinM));
  }

  crosses(segment: Segment): boolean {
    return this.near(segment, 0).some((index) => cross(segment, this.edges[index]));
  }

  /** If the edges form rings: whether a point is inside an odd number of them. */
  encloses(point: PlanePoint): boolean {
    const crossed = this.tree.search(point.x, point.y, Infinity, point.y, (index) => {
      const [a, b] = this.edges[index];
      return a.y > point.y !== b.y > point.y && leftOf([a, b], point) > 0 === b.y > a.y;
    });
    return crossed.length % 2 === 1;
  }
}

function boundsOf([a, b]: Segment, spareM: number): [number, number, number, number] {
  const [xs, ys] = [
    [a.x, b.x],
    [a.y, b.y],
  ];
  return [Math.min(...xs) - spareM, Math.min(...ys) - spareM, Math.max(...xs) + spareM, Math.max(...ys) + spareM];
}

function cross(one: Segment, other: Segment): boolean {
  return straddles(one, other) && straddles(other, one);
}

/** The first place at which a ring crosses itself, and the two edges that meet there. It may touch itself. */
export function crossingIn(ring: Polygon): (PlanePoint & { edges: [number, number] }) | undefined {
  const index = new EdgeIndex(edgesOf(ring));
  for (const [first, edge] of index.edges.entries()) {
    const second = index.near(edge, 0).find((other) => other > first && cross(edge, index.edges[other]));
    if (second === undefined) continue;
    const [from, to] = edge.map((end) => leftOf(index.edges[second], end));
    const share = from / (from - to);
    return { x: lerp(edge[0].x, edge[1].x, share), y: lerp(edge[0].y, edge[1].y, share), edges: [first, second] };
  }
  return undefined;
}
