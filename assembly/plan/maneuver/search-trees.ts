import { BicycleState, directionOf } from "../../base/geometry/bicycle-state";
import { greater, HUGE, hypot, square } from "../../base/math/scalar";
import { wrapAngle } from "../../base/math/trig";
import { Records } from "../../base/memory/records";
import { Owner, Workspace } from "../../base/memory/workspace";
import { Task } from "./task";
import { Trajectory } from "./trajectory";

/** The roots, and so also the names of the two trees. */
export const START: i32 = 0;
export const GOAL: i32 = 1;
/** Moves from a root. */
export const MAX_DEPTH: i32 = 10;
/** A node is kept only if it is this share of its move, and of a turning radius, from all others of its tree. */
const APART_PER_MOVE: f32 = 0.45;
const LEAST_APART: f32 = 0.015;
/** How much more the way still to go counts than the way gone. */
const GREED: f32 = 2;
const TURNING_GREED: f32 = 8;

/** The ways of picking the next node to expand. Each gets out of a different kind of tight spot. */
export enum Pick {
  /** A*, with a greedy estimate. */
  Nearest,
  /** The one on the least known ground. */
  Newest,
  /** The one that has turned furthest from its root's heading. */
  Turned,
  Count,
}

/** A state that one move from its parent reaches. The goal's tree is driven backwards in time. */
@final
@unmanaged
export class Node extends BicycleState {
  costM: f32 = 0;
  distanceM: f32 = 0;
  parent: i16 = 0;
  side: i8 = 0;
  tree: u8 = 0;
  depth: u8 = 0;
  isExpanded: bool = false;
  /** The distance to its nearest neighbour when it was added, in 1024ths of a turning radius. */
  novelty: u16 = 0;
}

/** Two trees of moves, from the start and from the goal. */
@final
@unmanaged
export class SearchTrees {
  count: i32 = 0;
  private readonly nodes: Records<Node>;

  constructor(
    private readonly task: Task,
    capacity: i32,
    workspace: Workspace,
  ) {
    this.nodes = workspace.records<Node>(Owner.Maneuver, capacity);
  }

  get isFull(): bool {
    return this.count == this.nodes.capacity;
  }

  @inline
  node(index: i32): Node {
    return this.nodes.at(index);
  }

  plant(): void {
    this.count = 0;
    this.append(this.task.start, START, 0);
    this.append(this.task.goal, GOAL, 0);
  }

  /** Lays out one move from a node. */
  lay(from: Node, side: i32, distanceM: f32, out: Trajectory): void {
    out.begin(from);
    out.steer(<f32>side * this.task.turnCurvature, distanceM, directionOf(from.distanceM), this.task.tightSharpness);
  }

  /** Adds the end of a move, unless the tree has been near there. Returns whether it did. */
  grow(parent: i32, side: i32, distanceM: f32, end: BicycleState): bool {
    const from = this.node(parent);
    const radiusM = this.task.radiusM;
    const apartM = this.apartM(end, this.node(this.nearest(end, from.tree)));
    if (apartM < greater(APART_PER_MOVE * abs(distanceM), LEAST_APART * radiusM)) return false;
    const node = this.append(end, from.tree, from.depth + 1);
    const forwards: f32 = from.tree == START ? 1 : -1;
    node.costM = from.costM + this.task.costM(forwards * distanceM, forwards * directionOf(from.distanceM));
    node.distanceM = distanceM;
    node.parent = <i16>parent;
    node.side = <i8>side;
    node.novelty = <u16>((1024 * apartM) / radiusM);
    return true;
  }

  nearest(to: BicycleState, tree: i32): i32 {
    let best = tree;
    let leastM = HUGE;
    for (let i = tree; i < this.count; i++) {
      const node = this.node(i);
      if (<i32>node.tree != tree || abs(node.x - to.x) + abs(node.y - to.y) > 1.5 * leastM) continue;
      const apartM = this.apartM(node, to);
      if (apartM >= leastM) continue;
      leastM = apartM;
      best = i;
    }
    return best;
  }

  /** The node to expand next, or -1. */
  pick(tree: i32, how: Pick, boundM: f32): i32 {
    const target = this.node(1 - tree);
    let best = -1;
    let least = HUGE;
    for (let i = tree; i < this.count; i++) {
      const node = this.node(i);
      if (<i32>node.tree != tree || node.isExpanded || <i32>node.depth == MAX_DEPTH) continue;
      const toGoM = greater(hypot(target.x - node.x, target.y - node.y), abs(this.turnM(node, target)));
      let rank = node.costM + GREED * toGoM;
      if (how == Pick.Newest) rank = -(<f32>node.novelty) / (node.costM + this.task.radiusM);
      if (how == Pick.Turned) rank = node.costM - TURNING_GREED * abs(this.turnM(node, this.node(tree)));
      if (rank >= least || node.costM + toGoM >= boundM) continue;
      least = rank;
      best = i;
    }
    return best;
  }

  /** The node that many moves nearer the root. */
  ancestor(from: Node, moves: i32): Node {
    let node = from;
    for (let i = 0; i < moves; i++) node = this.node(node.parent);
    return node;
  }

  private apartM(a: BicycleState, b: BicycleState): f32 {
    return sqrt<f32>(square(a.x - b.x) + square(a.y - b.y) + square(this.turnM(a, b)));
  }

  private turnM(a: BicycleState, b: BicycleState): f32 {
    return wrapAngle(a.headingRad - b.headingRad) * this.task.radiusM;
  }

  private append(at: BicycleState, tree: i32, depth: i32): Node {
    const node = this.node(this.count++);
    node.copyFrom(at);
    node.costM = 0;
    node.distanceM = 0;
    node.tree = <u8>tree;
    node.depth = <u8>depth;
    node.isExpanded = false;
    return node;
  }
}
