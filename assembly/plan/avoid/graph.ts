import { CORNERS } from "../../base/geometry/box";
import { Edge } from "../../base/geometry/edge";
import { clamp, clampMagnitude, greater, HUGE, hypot, lesser, square } from "../../base/math/scalar";
import { Records } from "../../base/memory/records";
import { Owner, Workspace } from "../../base/memory/workspace";
import { NodeKind } from "../../boundary/avoid";
import { Vehicle } from "../../image/vehicle";
import { KeepOutZone, ObstacleSnapshot } from "./snapshot";

/**
 * The source, the direction node, and its destination and following node; and for a zone, four corners with a
 * destination each and a following node.
 */
const OWN_NODES: i32 = 4;
const ZONE_NODES: i32 = 2 * CORNERS + 1;
export const DIRECTION: i32 = 1;
/** Eq 4, in half widths of the vehicle, which also stand for the metre of eq 3. */
const ALPHA: f32 = 0.6;
const BETA: f32 = 0.3;
const POTENTIAL_STEPS: i32 = 5;
/** An edge needs only this share of the clearance, since a curve gets round a corner better than it does. */
const EDGE_SHARE: f32 = 0.8;
const DIRECTION_HALVINGS: i32 = 4;

@final
@unmanaged
export class Node {
  alongM: f32 = 0;
  offsetM: f32 = 0;
  /** The magnitudes of the potentials on it, summed: eq 8's measure of poor clearance. */
  crowding: f32 = 0;
  kind: NodeKind = NodeKind.Source;
  /** The search's: the cheapest way here, the zones that it has reached and which it has on its right, as bits. */
  costM: f32 = 0;
  reached: i32 = 0;
  lefts: i32 = 0;
  parent: i16 = 0;
  isSettled: bool = false;
}

/**
 * Shackleton 2013, sections 3.2 and 3.3: the visibility graph, in the Frenet frame. A destination follows the node that
 * it belongs to.
 */
@final
@unmanaged
export class Graph {
  count: i32 = 0;
  horizonM: f32 = 0;
  private readonly nodes: Records<Node>;
  private readonly line: Edge = new Edge();
  private readonly side: Edge = new Edge();
  private crowding: f32 = 0;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly snapshot: ObstacleSnapshot,
    readonly workspace: Workspace,
  ) {
    this.nodes = workspace.records<Node>(Owner.DetourGraph, OWN_NODES + ZONE_NODES * snapshot.capacity);
  }

  @inline
  node(index: i32): Node {
    return this.nodes.at(index);
  }

  /** The paper's W / 2. It errs on the small side, as the smoothed path is what has to pass the check. */
  private get clearanceM(): f32 {
    return this.vehicle.halfWidthM + this.vehicle.tightMarginM / 2;
  }

  /** The vehicle's own nodes. It faces along the unit vector (`ahead`, `left`) in the Frenet frame. */
  begin(alongM: f32, offsetM: f32, ahead: f32, left: f32, horizonM: f32): void {
    const snapshot = this.snapshot;
    this.workspace.claim(Owner.DetourGraph);
    this.count = 0;
    this.horizonM = horizonM;
    this.add(NodeKind.Source, alongM, offsetM);
    let keptM = this.vehicle.followingM;
    for (let i = 0; i < DIRECTION_HALVINGS; i++) {
      const endM = offsetM + keptM * left;
      if (this.isClear(alongM, offsetM, alongM + keptM * ahead, endM) && this.withinRoad(alongM, endM) == endM) break;
      keptM /= 2;
    }
    const direction = this.add(NodeKind.Direction, alongM + keptM * greater(ahead, 0), offsetM + keptM * left);
    this.addDestination(direction);
    let blockedM = HUGE;
    for (let i = 0; i < snapshot.count; i++) {
      const zone = snapshot.zone(i);
      if (this.isInLine(zone, direction.offsetM) && zone.toM > alongM) blockedM = lesser(blockedM, zone.fromM);
    }
    this.addFollowing(blockedM, direction.offsetM);
  }

  /** Eq 1 and 4: a node just outside a corner, moved sideways by the potentials. Its destination is eq 5. */
  addCorner(index: i32, corner: i32): void {
    const zone = this.snapshot.zone(index);
    const at = this.snapshot.corner(index, corner);
    const outM: f32 = 1.05 * this.clearanceM;
    const alongM =
      at[0] + clampMagnitude((4 * outM * (at[0] - zone.middleAlongM)) / (zone.toM - zone.fromM + 1e-6), outM);
    let offsetM = at[1] + (at[1] > zone.middleOffsetM ? outM : -outM);
    if (alongM <= this.node(DIRECTION).alongM || !this.isFree(alongM, offsetM)) return;
    const unitM = this.vehicle.halfWidthM;
    for (let i = 0; i < POTENTIAL_STEPS; i++) {
      const movedM = offsetM + unitM * clampMagnitude(ALPHA * this.potential(alongM, offsetM), BETA);
      // The potential saturates, so it could push a node into something.
      if (!this.isFree(alongM, movedM)) break;
      offsetM = movedM;
    }
    const node = this.add(NodeKind.Corner, lesser(alongM, this.horizonM), offsetM);
    node.crowding = this.crowding;
    this.addDestination(node);
  }

  /** Eq 2: behind something whose rear is `rearM` along. There is no waiting in the way of oncoming traffic. */
  addFollowing(rearM: f32, offsetM: f32): void {
    const alongM = rearM - this.vehicle.followingM - this.vehicle.noseM;
    const withinM = this.withinRoad(alongM, offsetM);
    if (alongM <= this.node(DIRECTION).alongM || alongM >= this.horizonM) return;
    for (let i = 0; i < this.snapshot.count; i++) {
      if (this.snapshot.zone(i).isOncoming && this.isInLine(this.snapshot.zone(i), withinM)) return;
    }
    if (this.isClear(alongM, withinM, rearM - 2 * this.clearanceM, withinM))
      this.add(NodeKind.Following, alongM, withinM);
  }

  /** Whether an edge is to be tested. They lead forwards only. */
  mayLink(from: i32, to: i32): bool {
    const a = this.node(from);
    const b = this.node(to);
    if (from == 0 || b.kind == NodeKind.Destination) return to == from + 1;
    return a.kind <= NodeKind.Corner && b.alongM > a.alongM;
  }

  isVisible(from: i32, to: i32): bool {
    const a = this.node(from);
    const b = this.node(to);
    return from == 0 || this.isClear(a.alongM, a.offsetM, b.alongM, b.offsetM, EDGE_SHARE);
  }

  private isInLine(zone: KeepOutZone, offsetM: f32): bool {
    return zone.isInRoad && zone.asideM(offsetM) < this.vehicle.halfWidthM + this.vehicle.marginM;
  }

  private addDestination(from: Node): void {
    this.add(NodeKind.Destination, greater(this.horizonM, from.alongM), from.offsetM);
  }

  private add(kind: NodeKind, alongM: f32, offsetM: f32): Node {
    const node = this.node(this.count++);
    node.kind = kind;
    node.alongM = alongM;
    node.offsetM = offsetM;
    node.crowding = 0;
    return node;
  }

  /** Eq 3, with the unit vector from the corner to the node. It also sets `crowding`. */
  private potential(alongM: f32, offsetM: f32): f32 {
    const snapshot = this.snapshot;
    const road = snapshot.frenet.at;
    snapshot.frenet.place(alongM, 0);
    const fromRight = this.repulsion(road.rightM + offsetM);
    const fromLeft = this.repulsion(road.leftM - offsetM);
    let sum = fromRight - fromLeft;
    this.crowding = fromRight + fromLeft;
    for (let i = 0; i < CORNERS * snapshot.count; i++) {
      const at = snapshot.corner(i >> 2, i);
      const distanceM: f32 = hypot(alongM - at[0], offsetM - at[1]) + 1e-6;
      const push = this.repulsion(distanceM);
      sum += (push * (offsetM - at[1])) / distanceM;
      this.crowding += push;
    }
    return sum;
  }

  private repulsion(distanceM: f32): f32 {
    return 1 / square(greater(distanceM / this.vehicle.halfWidthM - 1, 1));
  }

  private withinRoad(alongM: f32, offsetM: f32): f32 {
    const frenet = this.snapshot.frenet;
    frenet.place(alongM, 0);
    return clamp(offsetM, this.clearanceM - frenet.at.rightM, frenet.at.leftM - this.clearanceM);
  }

  private isFree(alongM: f32, offsetM: f32): bool {
    return this.withinRoad(alongM, offsetM) == offsetM && this.isClear(alongM, offsetM, alongM, offsetM);
  }

  private isClear(fromAlongM: f32, fromOffsetM: f32, toAlongM: f32, toOffsetM: f32, share: f32 = 1): bool {
    const snapshot = this.snapshot;
    const clearanceM = share * this.clearanceM;
    this.line.setLine(fromAlongM, fromOffsetM, toAlongM, toOffsetM);
    for (let i = 0; i < snapshot.count; i++) {
      const zone = snapshot.zone(i);
      if (!zone.isInRoad || zone.fromM > toAlongM + clearanceM || zone.toM < fromAlongM - clearanceM) continue;
      const isRight = greater(fromOffsetM, toOffsetM) < zone.rightM - clearanceM;
      if (isRight || lesser(fromOffsetM, toOffsetM) > zone.leftM + clearanceM) continue;
      for (let corner = 0; corner < CORNERS; corner++) {
        const a = snapshot.corner(i, corner);
        const b = snapshot.corner(i, corner + 1);
        this.side.setLine(a[0], a[1], b[0], b[1]);
        if (this.line.gapTo(this.side, clearanceM) < clearanceM) return false;
      }
    }
    return true;
  }
}
