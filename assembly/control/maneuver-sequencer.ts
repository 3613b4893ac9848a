import { Box } from "../base/geometry/box";
import { older } from "../base/math/age";
import { clampMagnitude, greater, hypot, lesser } from "../base/math/scalar";
import { tan } from "../base/math/trig";
import { gridToMetres, metresToGrid } from "../base/math/units";
import { Owner, Workspace } from "../base/memory/workspace";
import { Slice } from "../boundary/calls";
import { ManeuverPhase, Method, Outcome, Room } from "../boundary/maneuver";
import { Gear, Reason } from "../boundary/status";
import { Goal } from "../bus/can/goal";
import { Vehicle } from "../image/vehicle";
import { Avoider } from "../plan/avoid/avoider";
import { ManeuverPlanner } from "../plan/maneuver/planner";
import { Publisher } from "../plan/maneuver/publisher";
import { Scene } from "../plan/maneuver/scene";
import { Task } from "../plan/maneuver/task";
import { Cursor } from "../plan/path/cursor";
import { Path } from "../plan/path/path";
import { Estimator } from "../sense/pose/estimator";
import {
  APPROACH_S,
  areWheelsSet,
  CREEP_MPS,
  isInGear,
  STILL_MPS,
  STILL_US,
  STOPPING_M,
  TOO_FAST,
  WRONG_WAY_MPS,
} from "./cusp";
import { SupervisorInputs } from "./supervisor/inputs";

/** Arcs leave the rest of the lock to the tracker. */
const LOCK_SHARE: f32 = 0.9;
/** In turning radii beyond the goal's distance: how far from its start a manoeuvre may go. */
const ROAMING: f32 = 4;
/** A plan that has not been begun is made again if the vehicle moves this far. */
const MOVED_M: f32 = 0.15;
/** Among obstacles there is no room for dead reckoning, so it advises a stop when fixes pause for this long. */
const FRESH_FIX_US: i32 = 350000;
const KEPT_BEHIND_SPANS: i32 = 3;

/**
 * Takes a goal from the bus and drives there, leg by leg, asking for gear and speed. While it has a goal, the path and
 * the cursor are its own, and the route is set aside.
 *
 *     Idle -> Waiting -> Planning -> Shifting -> Driving -> Stopping -> Arrived
 *                           |           ^-----------------------'
 *                        Refused        and Abandoned, if steering ends on the way
 */
@final
@unmanaged
export class ManeuverSequencer {
  phase: ManeuverPhase = ManeuverPhase.Idle;
  advisoryMps: f32 = 0;
  /** To the end of the leg, as far as it has been published; negative beyond it. */
  leftM: f32 = 0;
  readonly goal: Goal = new Goal();
  readonly planner: ManeuverPlanner;
  readonly publisher: Publisher;
  private readonly box: Box = new Box();
  private nextReported: i32 = 0;
  private isPlaced: bool = false;
  private hasBegun: bool = false;
  private stillUs: i32 = 0;
  /** Map grid: where the vehicle stood when it planned, or when the manoeuvre ended. */
  private stoodX: i32 = 0;
  private stoodY: i32 = 0;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly estimator: Estimator,
    private readonly now: SupervisorInputs,
    private readonly scene: Scene,
    private readonly path: Path,
    private readonly cursor: Cursor,
    private readonly avoider: Avoider,
    private readonly workspace: Workspace,
  ) {
    const task = new Task(vehicle, Room.Edges, workspace);
    const planner = new ManeuverPlanner(task, Room.Nodes, workspace);
    this.planner = planner;
    this.publisher = new Publisher(task, planner.best, path);
  }

  get isActive(): bool {
    return this.phase != ManeuverPhase.Idle;
  }

  /** Whether it has a plan that it has not finished with. */
  get isUnderWay(): bool {
    return this.phase >= ManeuverPhase.Shifting && this.phase <= ManeuverPhase.Stopping;
  }

  /** For a tick or so between legs, it is under way without one. */
  get hasPath(): bool {
    return this.isUnderWay && this.isPlaced;
  }

  get wantedGear(): Gear {
    return !this.isUnderWay ? Gear.Unknown : this.publisher.span.direction < 0 ? Gear.Reverse : Gear.Forward;
  }

  /** Why it must not steer, or `None`. */
  get trouble(): Reason {
    if (this.phase == ManeuverPhase.Arrived) return Reason.GoalReached;
    if (this.phase == ManeuverPhase.Refused) return Reason.GoalRefused;
    if (!this.isUnderWay) return Reason.NoPath;
    const aheadMps = this.publisher.span.direction * this.now.speedMps;
    if (aheadMps < -WRONG_WAY_MPS) return Reason.WrongWay;
    if (aheadMps > TOO_FAST * this.publisher.span.speedLimitMps + WRONG_WAY_MPS) return Reason.TooFast;
    const strayM = greater(abs(this.cursor.offsetM), abs(this.cursor.aheadM));
    return this.isPlaced && strayM > this.vehicle.maxPositionErrorM ? Reason.OffPath : Reason.None;
  }

  tick(elapsedUs: i32): void {
    this.stillUs = abs(this.now.speedMps) < STILL_MPS ? older(this.stillUs, elapsedUs) : 0;
    this.advisoryMps = 0;
    this.takeGoal();
    if (this.phase == ManeuverPhase.Waiting) this.beginIfStill();
    else if (this.isUnderWay) this.drive();
    else if (this.phase >= ManeuverPhase.Arrived && this.movedM() > this.vehicle.wheelbaseM)
      this.phase = ManeuverPhase.Idle;
  }

  /** Does one slice of work, if there is any, and returns `Slice` flags. */
  plan(): i32 {
    const planner = this.planner;
    if (!this.isUnderWay && this.phase != ManeuverPhase.Planning) return 0;
    this.workspace.confirm(Owner.Maneuver);
    if (this.hasPath && this.avoider.watch(true)) return Slice.Worked;
    if (this.isUnderWay) return this.publisher.publish() ? Slice.Worked | Slice.Published : 0;
    if (!this.scene.isRead) this.scene.read(this.stoodX, this.stoodY, planner.task.obstacles);
    else if (planner.outcome == Outcome.None) this.addReported();
    else if (planner.outcome == Outcome.Working) planner.advance();
    else if (planner.outcome != Outcome.Planned) this.giveUp();
    else if (planner.best.piece(0).distanceM == 0) this.end(ManeuverPhase.Arrived);
    else this.setOff();
    return Slice.Worked;
  }

  /** A new goal waits until steering has ended, so that the path never changes under the driver's hands. */
  private takeGoal(): void {
    const goal = this.goal;
    const isSteering = this.estimator.isSteering;
    if (!goal.isNew || (goal.isSet && isSteering)) return;
    goal.isNew = false;
    this.planner.outcome = Outcome.None;
    if (goal.isSet) this.phase = ManeuverPhase.Waiting;
    else if (isSteering && this.isActive) this.end(ManeuverPhase.Abandoned);
    else this.phase = ManeuverPhase.Idle;
  }

  private beginIfStill(): void {
    if (this.stillUs < STILL_US || !this.now.hasHeading || !this.now.hasSteeringZero) return;
    if (this.avoider.obstacles.isBlind) return;
    if (!this.now.hasGearSignal) {
      this.planner.outcome = Outcome.NoGearSignal;
      this.end(ManeuverPhase.Refused);
      return;
    }
    const task = this.planner.task;
    const goal = this.goal;
    const wheelbaseM = this.vehicle.wheelbaseM;
    this.workspace.claim(Owner.Maneuver);
    this.notePlace();
    this.publisher.span.originX = this.stoodX;
    this.publisher.span.originY = this.stoodY;
    task.limitSteering(this.vehicle.maxCurvature, LOCK_SHARE);
    task.start.set(
      0,
      0,
      this.estimator.pose.headingRad,
      clampMagnitude(tan(this.now.measuredRad - this.now.zeroRad) / wheelbaseM, task.turnCurvature),
    );
    task.goal.set(
      gridToMetres(goal.x - this.stoodX),
      gridToMetres(goal.y - this.stoodY),
      goal.headingRad,
      tan(clampMagnitude(goal.steerRad, 1.5)) / wheelbaseM,
    );
    task.obstacles.clear(hypot(task.goal.x, task.goal.y) + ROAMING * task.radiusM);
    this.scene.rewind();
    this.nextReported = 0;
    this.planner.outcome = Outcome.None;
    this.phase = ManeuverPhase.Planning;
  }

  /** Takes in what the sensor says is standing, one a slice, and then begins. */
  private addReported(): void {
    const reported = this.avoider.obstacles;
    if (this.nextReported >= reported.count) {
      this.planner.begin(Method.Auto, 0, 0);
      return;
    }
    const obstacle = reported.obstacle(this.nextReported++);
    obstacle.isPlannedRound = obstacle.movingMps == 0;
    obstacle.predict(this.stoodX, this.stoodY, this.box);
    if (obstacle.isPlannedRound) this.planner.task.obstacles.addBox(this.box);
  }

  /** What has been reported may go away. If there is a way but for that, the vehicle takes it as far as it is clear. */
  private giveUp(): void {
    const obstacles = this.planner.task.obstacles;
    if (obstacles.boxCount == 0) {
      this.end(ManeuverPhase.Refused);
      return;
    }
    obstacles.boxCount = 0;
    this.planner.begin(Method.Auto, 0, 0);
  }

  private setOff(): void {
    this.publisher.begin();
    this.isPlaced = false;
    this.hasBegun = false;
    this.phase = ManeuverPhase.Shifting;
  }

  private drive(): void {
    const isSteering = this.estimator.isSteering;
    const wasPlaced = this.isPlaced;
    this.hasBegun = this.hasBegun || isSteering;
    if (!this.path.isEmpty) this.locate();
    if (!isSteering) {
      if (this.hasBegun) this.end(ManeuverPhase.Abandoned);
      else if (this.movedM() > MOVED_M) this.phase = ManeuverPhase.Waiting;
    } else if (this.phase == ManeuverPhase.Shifting) {
      if (wasPlaced && areWheelsSet(this.vehicle, this.now) && isInGear(this.now, this.wantedGear))
        this.phase = ManeuverPhase.Driving;
    } else if (this.phase == ManeuverPhase.Driving) {
      this.advise();
    } else if (this.stillUs >= STILL_US) {
      this.finishLeg();
    }
  }

  private locate(): void {
    const cursor = this.cursor;
    if (!this.isPlaced) {
      cursor.rewind();
      this.avoider.forget();
    }
    this.isPlaced = true;
    cursor.follow(this.estimator.pose);
    this.path.forgetBefore(cursor.spanNumber - KEPT_BEHIND_SPANS);
    this.leftM = cursor.toSpanEndM + this.path.lengthFrom(cursor.spanNumber + 1) - cursor.aheadM;
  }

  private advise(): void {
    if (this.leftM > STOPPING_M) {
      const freeM = this.avoider.stopM;
      if (!isInGear(this.now, this.wantedGear) || this.now.fixAgeUs >= FRESH_FIX_US || freeM <= STOPPING_M) return;
      const approachMps = greater(lesser(this.leftM, freeM) / APPROACH_S, CREEP_MPS);
      this.advisoryMps = lesser(approachMps, this.publisher.span.speedLimitMps);
    } else if (this.publisher.hasWholeLeg) {
      this.phase = ManeuverPhase.Stopping;
      this.stillUs = 0;
    }
  }

  private finishLeg(): void {
    if (this.publisher.leg == this.publisher.legs) {
      this.end(ManeuverPhase.Arrived);
      return;
    }
    this.publisher.nextLeg();
    this.isPlaced = false;
    this.phase = ManeuverPhase.Shifting;
  }

  /** The route comes back only once the vehicle has been driven away, so that engaging cannot follow it by surprise. */
  private end(phase: ManeuverPhase): void {
    this.phase = phase;
    this.notePlace();
  }

  private notePlace(): void {
    const pose = this.estimator.pose;
    this.stoodX = pose.originX + metresToGrid(pose.x);
    this.stoodY = pose.originY + metresToGrid(pose.y);
  }

  private movedM(): f32 {
    const pose = this.estimator.pose;
    return hypot(gridToMetres(pose.originX - this.stoodX) + pose.x, gridToMetres(pose.originY - this.stoodY) + pose.y);
  }
}
