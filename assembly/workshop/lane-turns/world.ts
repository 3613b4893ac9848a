import { Edge } from "../../base/geometry/edge";
import { Floats } from "../../base/memory/floats";
import { List } from "../../base/memory/list";
import { Records } from "../../base/memory/records";
import { Vehicle } from "../../image/vehicle";
import { PreciseState } from "../chain/precise-state";
import { SweptArea } from "./swept-area";

const QUARTER_TURN: f64 = 1.5;
/** Edges that are listed together tend to lie together, and are passed over this many at a time. */
const GROUP: i32 = 64;

@final
@unmanaged
export class Spot {
  x: f64 = 0;
  y: f64 = 0;
}

/** A row of the table of edges in boundary/chain.ts. */
@final
@unmanaged
class WorldEdge {
  fromX: f64 = 0;
  fromY: f64 = 0;
  toX: f64 = 0;
  toY: f64 = 0;
  centreX: f64 = 0;
  centreY: f64 = 0;
  obstacle: f64 = 0;
}

/** Fraichard's generalised polygons. Those near the turn in hand are kept in a frame of its own, which f32 can hold. */
@final
@unmanaged
export class World {
  marginM: f32 = 0;
  /** The obstacle that the last failed test met. */
  blocker: i32 = -1;
  /** A point inside each nearby obstacle. */
  readonly nearMarks: List<Spot>;
  private readonly edges: Records<WorldEdge>;
  private readonly marks: Records<Spot>;
  private readonly near: Records<Edge>;
  private readonly radii: Floats;
  private readonly owners: List<i32>;
  private readonly swept: SweptArea;
  private readonly state: PreciseState = new PreciseState();
  private originX: f64 = 0;
  private originY: f64 = 0;
  private lastHit: i32 = 0;

  /** `table` is the address of the edges, which the marks follow. */
  constructor(vehicle: Vehicle, table: usize, edges: i32, marks: i32) {
    this.edges = new Records<WorldEdge>(edges, table);
    this.marks = new Records<Spot>(marks, table + edges * offsetof<WorldEdge>());
    this.near = new Records<Edge>(edges + 1);
    this.radii = new Floats(edges / GROUP + 1);
    this.owners = new List<i32>(edges);
    this.nearMarks = new List<Spot>(marks);
    this.swept = new SweptArea(vehicle);
  }

  /** From now on, only what lies within `reachM` of a place counts. */
  focus(x: f64, y: f64, reachM: f64): void {
    this.originX = x;
    this.originY = y;
    this.owners.length = 0;
    this.nearMarks.length = 0;
    this.lastHit = 0;
    for (let first = 0; first < this.edges.capacity; first += GROUP) {
      const end = min(first + GROUP, this.edges.capacity);
      const lead = this.edges.at(first);
      const withinM = reachM + this.radiusOf(first, end);
      if (abs(lead.fromX - x) > withinM || abs(lead.fromY - y) > withinM) continue;
      for (let i = first; i < end; i++) this.keepIfNear(this.edges.at(i), reachM);
    }
    for (let i = 0; i < this.marks.capacity; i++) {
      const mark = this.marks.at(i);
      if (abs(mark.x - x) < reachM && abs(mark.y - y) < reachM) this.nearMarks.push(mark);
    }
  }

  obstacleOf(mark: Spot): i32 {
    return <i32>((changetype<usize>(mark) - changetype<usize>(this.marks.at(0))) / offsetof<Spot>());
  }

  /** Whether the body keeps the margin along a line or an arc. */
  isClear(x: f64, y: f64, headingRad: f64, curvature: f64, lengthM: f64): bool {
    const state = this.state;
    const parts = 1 + <i32>(abs(curvature * lengthM) / QUARTER_TURN);
    state.set(x - this.originX, y - this.originY, headingRad, curvature);
    for (let part = 0; part < parts; part++) {
      if (part > 0) state.walk(lengthM / parts, curvature);
      const tangentX = <f32>Math.cos(state.headingRad);
      const tangentY = <f32>Math.sin(state.headingRad);
      this.swept.lay(<f32>state.x, <f32>state.y, tangentX, tangentY, <f32>curvature, <f32>(lengthM / parts));
      if (!this.isSweptAreaClear()) return false;
    }
    return true;
  }

  /** How far a group of edges reaches from its first corner. An edge lies within its chord's length of its start. */
  private radiusOf(first: i32, end: i32): f64 {
    const group = first / GROUP;
    const lead = this.edges.at(first);
    if (this.radii[group] > 0) return this.radii[group];
    for (let i = first; i < end; i++) {
      const edge = this.edges.at(i);
      const reachM =
        Math.hypot(edge.fromX - lead.fromX, edge.fromY - lead.fromY) +
        Math.hypot(edge.toX - edge.fromX, edge.toY - edge.fromY);
      this.radii[group] = max(this.radii[group], <f32>reachM + 1);
    }
    return this.radii[group];
  }

  private keepIfNear(source: WorldEdge, reachM: f64): void {
    const x = this.originX;
    const y = this.originY;
    const edge = this.near.at(this.owners.length);
    edge.setLine(<f32>(source.fromX - x), <f32>(source.fromY - y), <f32>(source.toX - x), <f32>(source.toY - y));
    if (!isNaN(source.centreX)) edge.bendAbout(<f32>(source.centreX - x), <f32>(source.centreY - y));
    if (edge.distanceTo(0, 0) < reachM) this.owners.push(<i32>source.obstacle);
  }

  /** What was in the way last time usually is again, so it comes first. */
  private isSweptAreaClear(): bool {
    const count = this.owners.length;
    for (let i = 0; i < count; i++) {
      const index = (this.lastHit + i) % count;
      if (this.swept.gapTo(this.near.at(index), this.marginM) >= this.marginM) continue;
      this.lastHit = index;
      this.blocker = this.owners.at(index);
      return false;
    }
    return true;
  }
}
