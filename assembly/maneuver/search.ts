import { Outcome } from "../boundary/maneuver";
import { HUGE } from "../math/scalar";
import { Forest, GOAL, MAX_DEPTH, Node, Pick, START } from "./forest";
import { Inspector } from "./inspector";
import { Link, LINK_PIECES } from "./link";
import { directionOf } from "./stance";
import { Task } from "./task";
import { Trajectory } from "./trajectory";
import { WORDS } from "./word";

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
  readonly forest: Forest;
  private readonly link: Link;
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
    private readonly inspector: Inspector,
    private readonly trial: Trajectory,
    private readonly best: Trajectory,
    nodes: i32,
    nodesAt: usize,
  ) {
    this.forest = new Forest(task, nodes, nodesAt);
    this.link = new Link(task, trial);
  }

  begin(costToBeatM: f32): void {
    this.isDone = false;
    this.costM = costToBeatM;
    this.picks = 0;
    this.move = FAN;
    this.lastNode = costToBeatM < HUGE ? POLISH_NODES : i32.MAX_VALUE;
    this.forest.plant();
    this.beginLink(START, GOAL, this.task.gentleSharpness, WORDS);
    this.partner = GOAL;
    this.goodEnoughM = GOOD_ENOUGH * this.link.leastCostM + this.task.radiusM;
  }

  /** Call while the inspector is idle. Returns its work, in thousands of instructions. */
  step(): i32 {
    if (!this.isLinking) return this.tryMove();
    if (this.link.isSolving) {
      if (this.link.refine() && this.linkedCostM() < this.costM) this.inspect();
      return NEWTON_WORK;
    }
    if (this.wordsLeft-- > 0 && this.link.nextWord(this.costM - this.treeCostM())) return 5;
    this.isLinking = false;
    if (this.picks == 0 && this.costM < this.goodEnoughM) this.isDone = true;
    else if (this.partner >= 0) this.linkNewest(this.partner);
    this.partner = -1;
    return LINK_WORK;
  }

  /** Call when the inspector has finished with the trial. Returns its work. */
  takeVerdict(): i32 {
    if (!this.isLinking) return this.keepMove();
    if (this.inspector.outcome != Outcome.Planned) return 1;
    if (this.costM >= HUGE) this.lastNode = this.forest.count + POLISH_NODES;
    this.costM = this.linkedCostM();
    this.assemble();
    return LINK_WORK;
  }

  private tryMove(): i32 {
    const forest = this.forest;
    this.isDone = forest.isFull || forest.count >= this.lastNode;
    if (this.isDone) return 1;
    if (this.move == FAN) return this.pickNode();
    const lengthM = this.task.radiusM * (this.move < FAN / 2 ? LONG_MOVE : SHORT_MOVE);
    forest.lay(forest.node(this.expanding), this.side, this.move & 1 ? -lengthM : lengthM, this.trial);
    this.inspect();
    return 3;
  }

  /** The trees take turns, and so do the ways of picking. */
  private pickNode(): i32 {
    const tree = GOAL - (this.picks & 1);
    const how = (this.picks++ >> 1) % Pick.Count;
    this.expanding = this.forest.pick(tree, how, this.costM);
    if (this.expanding < 0) this.expanding = this.forest.pick(1 - tree, how, this.costM);
    this.isDone = this.expanding < 0;
    if (!this.isDone) this.forest.node(this.expanding).isExpanded = true;
    this.move = 0;
    return this.forest.count / 3;
  }

  private keepMove(): i32 {
    const forest = this.forest;
    const from = forest.node(this.expanding);
    const side = this.side;
    const distanceM = this.inspector.clearM * this.trial.lastDirection;
    this.move++;
    if (abs(distanceM) < this.task.shortestLegM) return 1;
    forest.lay(from, side, distanceM, this.trial);
    if (!forest.grow(this.expanding, side, distanceM, this.trial.end)) return forest.count / 8;
    const otherRoot = 1 - <i32>from.tree;
    const nearest = forest.nearest(this.trial.end, otherRoot);
    this.partner = nearest == otherRoot ? -1 : nearest;
    this.linkNewest(otherRoot);
    return LINK_WORK + forest.count / 4;
  }

  private get side(): i32 {
    return ((this.move >> 1) % 3) - 1;
  }

  private linkNewest(other: i32): void {
    const newest = this.picks == 0 ? START : this.forest.count - 1;
    const words = this.picks == 0 ? WORDS : WORDS_PER_NODE;
    if (<i32>this.forest.node(other).tree == GOAL) this.beginLink(newest, other, this.task.tightSharpness, words);
    else this.beginLink(other, newest, this.task.tightSharpness, words);
  }

  private beginLink(start: i32, goal: i32, sharpness: f32, words: i32): void {
    const from = this.forest.node(start);
    const to = this.forest.node(goal);
    this.linkStart = start;
    this.linkGoal = goal;
    this.wordsLeft = words;
    this.isLinking = true;
    this.link.begin(from, directionOf(from.distanceM), to, -directionOf(to.distanceM), sharpness);
  }

  private inspect(): void {
    this.inspector.begin(this.trial, this.task.peakCurvature, this.task.tightSharpness, this.task.marginM);
  }

  private treeCostM(): f32 {
    return this.forest.node(this.linkStart).costM + this.forest.node(this.linkGoal).costM;
  }

  private linkedCostM(): f32 {
    return this.treeCostM() + this.link.costM();
  }

  /** Down the start's tree, along the link in the trial, and up the goal's tree. */
  private assemble(): void {
    const forest = this.forest;
    const best = this.best;
    const trial = this.trial;
    const from = forest.node(this.linkStart);
    const to = forest.node(this.linkGoal);
    best.begin(this.task.start);
    for (let up = <i32>from.depth - 1; up >= 0; up--) {
      const node = forest.ancestor(from, up);
      best.steer(
        <f32>node.side * this.task.turnCurvature,
        node.distanceM,
        best.lastDirection,
        this.task.tightSharpness,
      );
    }
    for (let i = 0; i < trial.count; i++)
      best.add(trial.piece(i).distanceM, trial.piece(i).curvature, trial.piece(i).endCurvature);
    for (let up = 0; up < <i32>to.depth; up++) this.addBackwards(forest.ancestor(to, up));
  }

  private addBackwards(node: Node): void {
    const trial = this.trial;
    this.forest.lay(this.forest.node(node.parent), node.side, node.distanceM, trial);
    for (let i = trial.count - 1; i >= 0; i--) {
      this.best.add(-trial.piece(i).distanceM, trial.piece(i).endCurvature, trial.piece(i).curvature);
    }
  }
}
