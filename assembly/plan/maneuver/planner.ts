import { greater, HUGE, hypot, lesser } from "../../base/math/scalar";
import { wrapAngle } from "../../base/math/trig";
import { Workspace } from "../../base/memory/workspace";
import { Method, Outcome, Room } from "../../boundary/maneuver";
import { ROOM_PER_MARGIN, ROUNDING, TrajectoryCheck } from "./check";
import { isAhead, isValidFrame, ownFrameRad } from "./polynomial-curve";
import { MANEUVER_PIECES, Search } from "./search";
import { LINK_PIECES } from "./steering-function";
import { Task } from "./task";
import { Trajectory } from "./trajectory";

/** Thousands of instructions, after which a slice takes no further step. */
const SLICE_WORK: i32 = 120;
/** `Auto` tries the polynomial, flatness, and the symmetric quintic with these many values of k each way. */
const REACHES: i32 = 6;
const CURVES: i32 = 2 + 2 * REACHES;
/** A polynomial curve is smoother than a chain of turns, so it may be this much longer. */
const CURVE_FAVOUR: f32 = 1.08;
const MAX_STRETCHES: i32 = 100;
const LEAST_MARGIN_M: f32 = 0.01;
/** The margin shrinks to this share of the room at the start or goal, so that the vehicle can still turn there. */
const END_SHARE: f32 = 0.6;
/** How near its goal a manoeuvre must end. */
const ON_GOAL_M: f32 = 0.008;
const ON_GOAL_RAD: f32 = 0.001;

enum Stage {
  /** One of the paper's methods, as asked. */
  Named,
  Curves,
  Turns,
  Checking,
}

/** Plans a manoeuvre in bounded slices. */
@final
@unmanaged
export class ManeuverPlanner {
  outcome: Outcome = Outcome.None;
  /** What made `best`. */
  method: Method = Method.Auto;
  goalScale: f32 = 1;
  readonly best: Trajectory;
  readonly check: TrajectoryCheck;
  readonly search: Search;
  private readonly trial: Trajectory;
  private stage: Stage = Stage.Named;
  private reachM: f32 = 0;
  private stretch: f32 = 0;
  private tries: i32 = 0;
  private curveCostM: f32 = 0;

  constructor(
    readonly task: Task,
    nodes: i32,
    workspace: Workspace,
  ) {
    const best = new Trajectory(MANEUVER_PIECES, workspace);
    const trial = new Trajectory(LINK_PIECES, workspace);
    const check = new TrajectoryCheck(task);
    this.best = best;
    this.trial = trial;
    this.check = check;
    this.search = new Search(task, check, trial, best, nodes, workspace);
  }

  /** Starts on the task. boundary/maneuver.ts explains `reachM` and `stretch`, which are for the named methods. */
  begin(method: Method, reachM: f32, stretch: f32): void {
    this.method = method;
    this.reachM = reachM;
    this.stretch = stretch;
    this.goalScale = 1;
    this.tries = 0;
    this.curveCostM = HUGE;
    this.stage = method == Method.Auto ? Stage.Curves : Stage.Named;
    this.check.outcome = Outcome.None;
    this.outcome = this.admit();
    this.best.begin(this.task.start);
    if (this.outcome != Outcome.Working || method != Method.Auto || !this.endsOnGoal()) return;
    this.method = Method.Turns;
    this.best.add(0, this.task.goal.curvature, this.task.goal.curvature);
    this.checkBest();
  }

  advance(): void {
    const check = this.check;
    for (let work = 0; work < SLICE_WORK && this.outcome == Outcome.Working;) {
      const verdict = check.outcome;
      if (verdict == Outcome.Working) {
        check.step();
        work += check.work;
      } else if (this.stage == Stage.Turns && !this.search.isDone) {
        work += verdict == Outcome.None ? this.search.step() : this.search.takeVerdict();
        if (verdict != Outcome.None) check.outcome = Outcome.None;
      } else {
        check.outcome = Outcome.None;
        this.nextStage(verdict);
        work += SLICE_WORK / 2;
      }
    }
  }

  /** Checks the ends, and sets the margin that they allow. */
  private admit(): Outcome {
    const task = this.task;
    const obstacles = task.obstacles;
    if (obstacles.isOverfull) return Outcome.TooManyEdges;
    if (!(hypot(task.goal.x, task.goal.y) <= <f32>Room.DistanceM)) return Outcome.TooFar;
    const usesEnds = this.method != Method.Symmetric;
    if (usesEnds && !(task.peakCurvature <= 1.0001 * task.maxCurvature)) return Outcome.SteeringAngle;
    const startRoomM = obstacles.gapM(task.start);
    const goalRoomM = obstacles.gapM(task.goal);
    if (startRoomM < ROOM_PER_MARGIN * LEAST_MARGIN_M || obstacles.covers(task.start)) return Outcome.StartBlocked;
    if (goalRoomM < ROOM_PER_MARGIN * LEAST_MARGIN_M || obstacles.covers(task.goal)) return Outcome.GoalBlocked;
    task.marginM = greater(
      lesser(task.vehicle.tightMarginM, END_SHARE * lesser(startRoomM, goalRoomM)),
      LEAST_MARGIN_M,
    );
    return Outcome.Working;
  }

  private nextStage(verdict: Outcome): void {
    if (this.stage == Stage.Named) {
      this.tryNamed(verdict);
    } else if (this.stage == Stage.Curves) {
      if (verdict == Outcome.Planned) this.keepCurve();
      this.tryCurve();
    } else if (this.stage == Stage.Checking) {
      this.outcome = verdict != Outcome.Planned || this.best.isCurve || this.endsOnGoal() ? verdict : Outcome.TooFar;
    } else if (this.search.costM < HUGE) {
      if (!this.best.isCurve) this.method = Method.Turns;
      this.checkBest();
    } else {
      this.outcome = this.task.obstacles.count > 0 ? Outcome.Obstacle : Outcome.SteeringAngle;
    }
  }

  /** With no limit on sharpness: any curve keeps to the steering rate if it is driven slowly enough. */
  private tryNamed(verdict: Outcome): void {
    const task = this.task;
    if (verdict == Outcome.SteeringAngle && this.stretch > 1 && this.tries++ < MAX_STRETCHES) {
      // Eq 25.
      task.goal.x *= this.stretch;
      task.goal.y *= this.stretch;
      this.goalScale *= this.stretch;
    } else if (verdict != Outcome.None) {
      this.outcome = verdict;
      return;
    }
    const distanceM = hypot(task.goal.x, task.goal.y);
    const frameRad: f32 = isValidFrame(task.start, task.goal, 0) ? 0 : ownFrameRad(task.start, task.goal);
    const ownReachM = isAhead(task.start, task.goal) ? distanceM : -distanceM;
    if (distanceM > <f32>Room.DistanceM) this.outcome = Outcome.TooFar;
    else if (!this.generate(this.best, this.method, frameRad, this.reachM != 0 ? this.reachM : ownReachM))
      this.outcome = Outcome.NoFrame;
    else this.check.begin(this.best, task.maxCurvature / ROUNDING, HUGE, task.marginM);
  }

  private tryCurve(): void {
    const task = this.task;
    if (this.tries == CURVES) {
      this.stage = Stage.Turns;
      this.search.begin(this.curveCostM < HUGE ? this.curveCostM / CURVE_FAVOUR : HUGE);
      return;
    }
    const number = this.tries++;
    const share: f32 = 0.5 + 0.25 * <f32>(number >> 1);
    const reachM = (number & 1 ? -share : share) * hypot(task.goal.x, task.goal.y);
    if (this.generate(this.trial, methodOfCurve(number), ownFrameRad(task.start, task.goal), reachM)) {
      this.check.begin(this.trial, task.peakCurvature, task.gentleSharpness, task.marginM);
    }
  }

  private keepCurve(): void {
    const costM = this.task.costM(this.trial.curve.direction * this.check.clearM, 0);
    // A later one must be clearly better, or rounding would choose between equals.
    if (costM * 1.002 > this.curveCostM) return;
    this.curveCostM = costM;
    this.method = methodOfCurve(this.tries - 1);
    this.best.copyCurveFrom(this.trial);
  }

  private generate(into: Trajectory, method: Method, frameRad: f32, reachM: f32): bool {
    const task = this.task;
    into.useCurve();
    if (method == Method.Flatness) return into.curve.flatness(task.start, task.goal, frameRad);
    if (method == Method.Polynomial) return into.curve.polynomial(task.start, task.goal, frameRad);
    into.curve.symmetric(task.start, task.goal, reachM, method == Method.SymmetricQuintic);
    return true;
  }

  /** Checks the whole result afresh. Between the poses that the search saw, `gapM` may understate the room. */
  private checkBest(): void {
    this.stage = Stage.Checking;
    this.check.begin(this.best, this.task.peakCurvature, this.task.tightSharpness, this.task.marginM / 2);
  }

  private endsOnGoal(): bool {
    const end = this.best.end;
    const goal = this.task.goal;
    return (
      hypot(end.x - goal.x, end.y - goal.y) < ON_GOAL_M &&
      abs(wrapAngle(end.headingRad - goal.headingRad)) < ON_GOAL_RAD
    );
  }
}

function methodOfCurve(number: i32): Method {
  return number == 0 ? Method.Polynomial : number == 1 ? Method.Flatness : Method.SymmetricQuintic;
}
