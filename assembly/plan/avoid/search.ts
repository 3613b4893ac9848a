import { HUGE, hypot } from "../../base/math/scalar";
import { List } from "../../base/memory/list";
import { NodeKind } from "../../boundary/avoid";
import { Vehicle } from "../../image/vehicle";
import { Graph, Node } from "./graph";
import { ObstacleSnapshot } from "./snapshot";

export const MAX_BANS: i32 = 8;
/** In half widths of the vehicle: eq 9's rho, and the cost of changing sides, which keeps noise from doing that. */
const CROWDING_COST: f32 = 0.3;
const CHANGE_COST: f32 = 0.3;
/** In turning radii, per square radian of a kink. Length alone hardly tells a hard way from an easy one. */
const KINK_COST: f32 = 2;
const EDGES_PER_SLICE: i32 = 12;

/** Shackleton 2013, section 3.4: uniform-cost search. An edge is tested only if it would be an improvement. */
@final
@unmanaged
export class GraphSearch {
  isDone: bool = false;
  /** The chosen destination, or failing that the furthest following node; or -1. */
  end: i32 = -1;
  /** Nodes beyond this are left out. */
  limitM: f32 = HUGE;
  /** Ways past some of the zones that could not be smoothed: their bits, then the bits of those passed on the left. */
  private readonly bans: List<i32> = new List<i32>(2 * MAX_BANS);
  private expanding: i32 = 0;
  private next: i32 = 0;
  private reached: i32 = 0;
  private lefts: i32 = 0;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly snapshot: ObstacleSnapshot,
    private readonly graph: Graph,
  ) {}

  forgetBans(): void {
    this.bans.length = 0;
    this.limitM = HUGE;
  }

  /** Rules out the last way's sides of some zones. Returns false if there is no room for that. */
  ban(zones: i32): bool {
    if (this.bans.isFull) return false;
    this.bans.push(zones);
    this.bans.push(zones & this.lefts);
    return true;
  }

  begin(): void {
    for (let i = 0; i < this.graph.count; i++) {
      const node = this.graph.node(i);
      node.costM = i == 0 ? 0 : HUGE;
      node.reached = 0;
      node.lefts = 0;
      node.parent = 0;
      node.isSettled = false;
    }
    this.isDone = false;
    this.end = -1;
    this.settleCheapest();
  }

  advance(): void {
    for (let tested = 0; tested < EDGES_PER_SLICE && !this.isDone;) {
      if (this.next < this.graph.count) {
        tested += this.relax(this.expanding, this.next++) ? 1 : 0;
      } else {
        this.settleCheapest();
        tested += 3;
      }
    }
    if (!this.isDone || this.end < 0) return;
    this.reached = this.graph.node(this.end).reached;
    this.lefts = this.graph.node(this.end).lefts;
  }

  /** The bits of the zones that the chosen way has reached. */
  get passed(): i32 {
    return this.reached;
  }

  /** The chosen way's offset. */
  offsetAt(alongM: f32): f32 {
    let to = this.graph.node(this.end);
    for (let i = 0; i < this.graph.count && to.kind != NodeKind.Source; i++) {
      const from = this.graph.node(to.parent);
      if (from.alongM < alongM) return offsetOn(from, to, alongM);
      to = from;
    }
    return to.offsetM;
  }

  private settleCheapest(): void {
    const graph = this.graph;
    let cheapest = -1;
    for (let i = 0; i < graph.count; i++) {
      const node = graph.node(i);
      if (!node.isSettled && node.costM < (cheapest < 0 ? HUGE : graph.node(cheapest).costM)) cheapest = i;
    }
    this.isDone = cheapest < 0 || graph.node(cheapest).kind == NodeKind.Destination;
    if (cheapest < 0) return;
    const node = graph.node(cheapest);
    // Nodes are settled in order of cost, so a tie of distance goes to the cheaper.
    const isFurther = this.end < 0 || node.alongM > graph.node(this.end).alongM + this.vehicle.halfWidthM / 2;
    if (this.isDone || (node.kind == NodeKind.Following && isFurther)) this.end = cheapest;
    node.isSettled = true;
    this.expanding = cheapest;
    this.next = 0;
  }

  /** Returns whether it went as far as looking at the zones. */
  private relax(fromIndex: i32, toIndex: i32): bool {
    const graph = this.graph;
    const from = graph.node(fromIndex);
    const to = graph.node(toIndex);
    if (to.isSettled || to.alongM > this.limitM || !graph.mayLink(fromIndex, toIndex)) return false;
    let costM = from.costM + this.edgeCostM(graph.node(from.parent), from, to);
    if (costM >= to.costM) return false;
    costM += this.passZones(from, to);
    if (costM >= to.costM || this.isBanned() || !graph.isVisible(fromIndex, toIndex)) return true;
    to.costM = costM;
    to.parent = <i16>fromIndex;
    to.reached = this.reached;
    to.lefts = this.lefts;
    return true;
  }

  /** Eq 7 to 9, and the kink at the edge's start. */
  private edgeCostM(before: Node, from: Node, to: Node): f32 {
    const lengthM = hypot(to.alongM - from.alongM, to.offsetM - from.offsetM);
    const lastM = hypot(from.alongM - before.alongM, from.offsetM - before.offsetM);
    const dot =
      (to.alongM - from.alongM) * (from.alongM - before.alongM) +
      (to.offsetM - from.offsetM) * (from.offsetM - before.offsetM);
    const squaredKink: f32 = lengthM * lastM > 0 ? 2 - (2 * dot) / (lengthM * lastM) : 0;
    return (
      lengthM +
      CROWDING_COST * this.vehicle.halfWidthM * to.crowding +
      (KINK_COST * squaredKink) / this.vehicle.maxCurvature
    );
  }

  /** Sets `reached` and `lefts` for the end of an edge. Returns the cost of the sides that it changes. */
  private passZones(from: Node, to: Node): f32 {
    const snapshot = this.snapshot;
    let costM: f32 = 0;
    this.reached = from.reached;
    this.lefts = from.lefts;
    for (let i = 0; i < snapshot.count; i++) {
      const zone = snapshot.zone(i);
      if (!zone.isInRoad || this.reached & (1 << i) || to.alongM < zone.fromM - 2 * this.vehicle.halfWidthM) continue;
      const isLeft = offsetOn(from, to, zone.middleAlongM) > zone.middleOffsetM;
      this.reached |= 1 << i;
      this.lefts |= isLeft ? 1 << i : 0;
      if (zone.passing == (isLeft ? -1 : 1)) costM += CHANGE_COST * this.vehicle.halfWidthM;
    }
    return costM;
  }

  private isBanned(): bool {
    for (let i = 0; i < this.bans.length; i += 2) {
      const zones = this.bans.at(i);
      if ((this.reached & zones) == zones && (this.lefts & zones) == this.bans.at(i + 1)) return true;
    }
    return false;
  }
}

/** Beyond an end of the edge, that end's. */
function offsetOn(from: Node, to: Node, alongM: f32): f32 {
  if (alongM >= to.alongM) return to.offsetM;
  if (alongM <= from.alongM) return from.offsetM;
  return from.offsetM + ((to.offsetM - from.offsetM) * (alongM - from.alongM)) / (to.alongM - from.alongM);
}
