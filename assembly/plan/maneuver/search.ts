import { directionOf } from "../../base/geometry/bicycle-state";
import { HUGE } from "../../base/math/scalar";
import { Workspace } from "../../base/memory/workspace";
import { Outcome } from "../../boundary/maneuver";
import { TrajectoryCheck } from "./check";
import { WORDS } from "./reeds-shepp";
import { GOAL, MAX_DEPTH, Node, Pick, SearchTrees, START } from "./search-trees";
import { LINK_PIECES, SteeringFunction } from "./steering-function";
import { Task } from "./task";
import { Trajectory } from "./trajectory";

export const MANEUVER_PIECES: i32 = LINK_PIECES + 4 * MAX_DEPTH;
/** Left, straight and right; forwards and back; long and short. Each stops early at an obstacle. */
const FAN: i32 = 12;
/** In turning radii. */
const LONG_MOVE: f32 = 0.8;
const SHORT_MOVE: f32 = 0.3;
const WORDS_PER_NODE: i32 = 4;
/** A direct link that costs no more than this many times the cheapest word, and a radius, ends the search. */
const GOOD_ENOUGH: f32 = 1.2;
/** Once there is a way, this many more nodes may look for a better one. */
const POLISH_NODES: i32 = 200;
/** Thousands of instructions, roughly. */
const LINK_WORK: i32 = 70;
const NEWTON_WORK: i32 = 35;

/**
 * Finds a chain of turns. It first tries to link start and goal directly. Failing that it grows a tree of moves from
 * each, and tries to link every new node to the other tree.
 */
@final
@unmanaged
export class Search {
  isDone: bool = false;
  /** Of what is in `best`; before that, the cost to beat. */
  costM: f32 = 0;
  readonly trees: SearchTrees;
  private readonly link: SteeringFunction;
  private isLinking: bool = false;
  private wordsLeft: i32 = 0;
  /** The ends of the link, by tree; and a second partner for the newest node, or -1. */
  private linkStart: i32 = 0;
  private linkGoal: i32 = 0;
  private partner: i32 = 0;
  private expanding: i32 = 0;
  private move: i32 = 0;
  private picks: i32 = 0;
  private lastNode: i32 = 0;
  private goodEnoughM: f32 = 0;

  constructor(
    private readonly task: Task,
    private readonly check: TrajectoryCheck,
    private readonly trial: Trajectory,
    private readonly best: Trajectory,
    nodes: i32,
    workspace: Workspace,
  ) {
    this.trees = new SearchTrees(task, nodes, workspace);
    this.link = new SteeringFunction(task, trial);
  }

  begin(costToBeatM: f32): void {
    this.isDone = false;
    this.costM = costToBeatM;
    this.picks = 0;
    this.move = FAN;
    this.lastNode = costToBeatM < HUGE ? POLISH_NODES : i32.MAX_VALUE;
    this.trees.plant();
    this.beginLink(START, GOAL, this.task.gentleSharpness, WORDS);
    this.partner = GOAL;
    this.goodEnoughM = GOOD_ENOUGH * this.link.leastCostM + this.task.radiusM;
  }

  /** Call while the check is idle. Returns its work, in thousands of instructions. */
  step(): i32 {
    if (!this.isLinking) return this.tryMove();
    if (this.link.isSolving) {
      if (this.link.refine() && this.linkedCostM() < this.costM) this.checkTrial();
      return NEWTON_WORK;
    }
    if (this.wordsLeft-- > 0 && this.link.nextWord(this.costM - this.treeCostM())) return 5;
    this.isLinking = false;
    if (this.picks == 0 && this.costM < this.goodEnoughM) this.isDone = true;
    else if (this.partner >= 0) this.linkNewest(this.partner);
    this.partner = -1;
    return LINK_WORK;
  }

  /** Call when the check has finished with the trial. Returns its work. */
  takeVerdict(): i32 {
    if (!this.isLinking) return this.keepMove();
    if (this.check.outcome != Outcome.Planned) return 1;
    if (this.costM >= HUGE) this.lastNode = this.trees.count + POLISH_NODES;
    this.costM = this.linkedCostM();
    this.assemble();
    return LINK_WORK;
  }

  private tryMove(): i32 {
    const trees = this.trees;
    this.isDone = trees.isFull || trees.count >= this.lastNode;
    if (this.isDone) return 1;
    if (this.move == FAN) return this.pickNode();
    const lengthM = this.task.radiusM * (this.move < FAN / 2 ? LONG_MOVE : SHORT_MOVE);
    trees.lay(trees.node(this.expanding), this.side, this.move & 1 ? -lengthM : lengthM, this.trial);
    this.checkTrial();
    return 3;
  }

  /** The trees take turns, and so do the ways of picking. */
  private pickNode(): i32 {
    const tree = GOAL - (this.picks & 1);
    const how = (this.picks++ >> 1) % Pick.Count;
    this.expanding = this.trees.pick(tree, how, this.costM);
    if (this.expanding < 0) this.expanding = this.trees.pick(1 - tree, how, this.costM);
    this.isDone = this.expanding < 0;
    if (!this.isDone) this.trees.node(this.expanding).isExpanded = true;
    this.move = 0;
    return this.trees.count / 3;
  }

  private keepMove(): i32 {
    const trees = this.trees;
    const from = trees.node(this.expanding);
    const side = this.side;
    const distanceM = this.check.clearM * this.trial.lastDirection;
    this.move++;
    if (abs(distanceM) < this.task.shortestLegM) return 1;
    trees.lay(from, side, distanceM, this.trial);
    if (!trees.grow(this.expanding, side, distanceM, this.trial.end)) return trees.count / 8;
    const otherRoot = 1 - <i32>from.tree;
    const nearest = trees.nearest(this.trial.end, otherRoot);
    this.partner = nearest == otherRoot ? -1 : nearest;
    this.linkNewest(otherRoot);
    return LINK_WORK + trees.count / 4;
  }

  private get side(): i32 {
    return ((this.move >> 1) % 3) - 1;
  }

  private linkNewest(other: i32): void {
    const newest = this.picks == 0 ? START : this.trees.count - 1;
    const words = this.picks == 0 ? WORDS : WORDS_PER_NODE;
    if (<i32>this.trees.node(other).tree == GOAL) this.beginLink(newest, other, this.task.tightSharpness, words);
    else this.beginLink(other, newest, this.task.tightSharpness, words);
  }

  private beginLink(start: i32, goal: i32, sharpness: f32, words: i32): void {
    const from = this.trees.node(start);
    const to = this.trees.node(goal);
    this.linkStart = start;
    this.linkGoal = goal;
    this.wordsLeft = words;
    this.isLinking = true;
    this.link.begin(from, directionOf(from.distanceM), to, -directionOf(to.distanceM), sharpness);
  }

  private checkTrial(): void {
    this.check.begin(this.trial, this.task.peakCurvature, this.task.tightSharpness, this.task.marginM);
  }

  private treeCostM(): f32 {
    return this.trees.node(this.linkStart).costM + this.trees.node(this.linkGoal).costM;
  }

  private linkedCostM(): f32 {
    return this.treeCostM() + this.link.costM();
  }

  /** Down the start's tree, along the link in the trial, and up the goal's tree. */
  private assemble(): void {
    const trees = this.trees;
    const best = this.best;
    const trial = this.trial;
    const from = trees.node(this.linkStart);
    const to = trees.node(this.linkGoal);
    best.begin(this.task.start);
    for (let up = <i32>from.depth - 1; up >= 0; up--) {
      const node = trees.ancestor(from, up);
      best.steer(
        <f32>node.side * this.task.turnCurvature,
        node.distanceM,
        best.lastDirection,
        this.task.tightSharpness,
      );
    }
    for (let i = 0; i < trial.count; i++)
      best.add(trial.piece(i).distanceM, trial.piece(i).curvature, trial.piece(i).endCurvature);
    for (let up = 0; up < <i32>to.depth; up++) this.addBackwards(trees.ancestor(to, up));
  }

  private addBackwards(node: Node): void {
    const trial = this.trial;
    this.trees.lay(this.trees.node(node.parent), node.side, node.distanceM, trial);
    for (let i = trial.count - 1; i >= 0; i--) {
      this.best.add(-trial.piece(i).distanceM, trial.piece(i).endCurvature, trial.piece(i).curvature);
    }
  }
}
