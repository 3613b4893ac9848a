import { WINDOW_SPANS } from "../../base/capacity";
import { Pose } from "../../base/geometry/pose";
import { FOREVER_US, older } from "../../base/math/age";
import { greater, HUGE, lesser, square } from "../../base/math/scalar";
import { cos, sin } from "../../base/math/trig";
import { gridToMetres, metresToGrid, mmToMetres } from "../../base/math/units";
import { copyRecord } from "../../base/memory/records";
import { Workspace } from "../../base/memory/workspace";
import { CurvePoint } from "../../base/spline/cubic";
import { Avoidance } from "../../boundary/avoid";
import { PlannerState, Slice } from "../../boundary/calls";
import { Route } from "../../image/route";
import { Vehicle } from "../../image/vehicle";
import { Ego } from "../../sense/pose/ego";
import { CorridorPlanner } from "../corridor/corridor-planner";
import { UNPROVEN_SPANS } from "../corridor/step-problem";
import { Cursor } from "../path/cursor";
import { Path } from "../path/path";
import { Authority } from "./authority";
import { CollisionCheck } from "./collision-check";
import { Detour } from "./detour";
import { FrenetFrame } from "./frenet-frame";
import { ObstacleList } from "./obstacle-list";
import { PathMonitor } from "./path-monitor";
import { ObstacleSnapshot } from "./snapshot";

/** From the end of one round to the start of the next; and the least between two detours that got nowhere. */
const PAUSE_US: i32 = 100000;
const ASSIST_PAUSE_US: i32 = 20000;
const RETRY_US: i32 = 400000;
/** A detour leaves the path this far ahead, so that it is ready in time. If it is not, the next leaves twice as far. */
const LEAD_S: f32 = 0.6;
const MAX_LEAD_S: f32 = 5;
/** In assist mode, the path begins where the wheels as they are take the vehicle in this time. */
const ASSIST_LEAD_S: f32 = 0.3;
const STANDING_MPS: f32 = 0.08;
const LEAST_SPANS: i32 = 10;
const ZONES_PER_SLICE: i32 = 4;
/** In knot spacings: the road's frame is laid again once the vehicle has moved this far. */
const FRAME_RANGE: f32 = 1;
/** On top of braking: what appears within this time's driving is too near to be left out of a detour. */
const NEWS_S: f32 = 1.5;

export enum Mode {
  /** The path is left as it is, and only the advisory speed answers to obstacles. */
  Stop,
  Detour,
  /** The path is planned again and again from the vehicle. */
  Assist,
  /** Like `Assist` once, and then like `Detour`, for a vehicle that waits for the planner. */
  Rehearse,
}

enum Stage {
  Idle,
  Snapshot,
  Detour,
}

/**
 * Keeps the path clear of obstacles. The monitor watches it all the time, and where it is blocked, the advisory speed
 * stops short at once. Each round takes a snapshot of the obstacles and, if need be, plans a detour round them; the
 * corridor planner then carries on from the detour's end.
 */
@final
@unmanaged
export class Avoider {
  mode: Mode = Mode.Detour;
  /** If so, the road is the path itself, as the route is elsewhere. */
  isOnPass: bool = false;
  readonly obstacles: ObstacleList;
  readonly snapshot: ObstacleSnapshot;
  readonly monitor: PathMonitor;
  readonly detour: Detour;
  readonly authority: Authority;
  /** Whether the path ends behind an obstacle. */
  isHeld: bool = false;
  /** Detours taken. */
  taken: i32 = 0;
  private readonly collision: CollisionCheck;
  private readonly departure: Cursor;
  private readonly predicted: Pose = new Pose();
  private stage: Stage = Stage.Idle;
  private hasFrame: bool = false;
  private next: i32 = 0;
  /** How many zones shaped the last detour. When one of them has gone, the path can be straightened. */
  private passing: i32 = 0;
  private leadS: f32 = LEAD_S;
  private idleUs: i32 = FOREVER_US;
  private sinceDetourUs: i32 = FOREVER_US;

  constructor(
    private readonly vehicle: Vehicle,
    route: Route,
    private readonly ego: Ego,
    private readonly planner: CorridorPlanner,
    private readonly path: Path,
    private readonly cursor: Cursor,
    capacity: i32,
    workspace: Workspace,
  ) {
    const frenet = new FrenetFrame(vehicle, route);
    const snapshot = new ObstacleSnapshot(vehicle, frenet, capacity);
    const collision = new CollisionCheck(vehicle, frenet);
    const obstacles = new ObstacleList(vehicle, path, cursor, capacity);
    this.obstacles = obstacles;
    this.snapshot = snapshot;
    this.collision = collision;
    this.monitor = new PathMonitor(vehicle, ego, obstacles, frenet, collision, path, cursor);
    this.detour = new Detour(vehicle, snapshot, collision, planner.gaussNewton, planner.check, path, workspace);
    this.authority = new Authority(vehicle, snapshot, path);
    this.departure = new Cursor(path);
  }

  get state(): Avoidance {
    if (this.obstacles.isBlind) return Avoidance.Blind;
    if (this.isHeld || this.obstacles.stopM < HUGE) return Avoidance.Following;
    return this.passing > 0 ? Avoidance.Passing : Avoidance.Clear;
  }

  /** How far the obstacles let the vehicle go along its path. */
  get stopM(): f32 {
    const obstacles = this.obstacles;
    if (obstacles.isBlind || obstacles.isUnswept) return 0;
    return lesser(obstacles.stopM, obstacles.unheldM - this.monitor.gapM);
  }

  get hasWork(): bool {
    if (this.stage != Stage.Idle) return true;
    if (this.mode == Mode.Stop || this.obstacles.isBlind) return false;
    if (this.mode == Mode.Assist) return this.idleUs >= ASSIST_PAUSE_US;
    const isQuiet = this.obstacles.count == 0 && this.state == Avoidance.Clear && !this.planner.isSuspended;
    return this.idleUs >= PAUSE_US && (!isQuiet || this.startsFromPose);
  }

  private get isStanding(): bool {
    return abs(this.ego.pose.speedMps) < STANDING_MPS;
  }

  private get isStillAtAnchor(): bool {
    return this.detour.anchor.mayTurnWheels && this.isStanding && this.cursor.spanNumber == this.departure.spanNumber;
  }

  private get startsFromPose(): bool {
    return this.mode == Mode.Assist || (this.mode == Mode.Rehearse && this.taken == 0);
  }

  /** Call when the path is dropped. */
  forget(): void {
    this.stage = Stage.Idle;
    this.isHeld = false;
    this.passing = 0;
    this.hasFrame = false;
    this.monitor.sweepAgain(true);
    this.authority.share = 0;
    this.idleUs = FOREVER_US;
  }

  elapse(elapsedUs: i32, drivenM: f32): void {
    this.idleUs = older(this.idleUs, elapsedUs);
    this.sinceDetourUs = older(this.sinceDetourUs, elapsedUs);
    this.obstacles.elapse(elapsedUs, drivenM);
  }

  /** Call before every slice of planning while the cursor is on a path. Returns whether watching it has used the slice up. */
  watch(isManeuver: bool): bool {
    const monitor = this.monitor;
    monitor.isManeuver = isManeuver;
    if (!monitor.takesTurn()) return false;
    if (!this.prepareFrame(isManeuver)) monitor.advance();
    return true;
  }

  /**
   * Does one slice of work while the cursor is on a path, and returns `Slice` flags. `leadM` is the path that is
   * wanted, and `isWanting` whether there is less.
   */
  advance(leadM: f32, isWanting: bool): i32 {
    if (this.stage == Stage.Idle) this.beginRound();
    else if (this.stage == Stage.Detour) return this.planDetour();
    else if (this.next < this.obstacles.count) this.addZones();
    else return this.decide(leadM, isWanting);
    return Slice.Worked;
  }

  /** Returns whether that has used the slice up. The frame stays as it is while anything rests on it. */
  private prepareFrame(isManeuver: bool): bool {
    const frenet = this.snapshot.frenet;
    const pose = this.ego.pose;
    if (this.hasFrame && (isManeuver || this.stage != Stage.Idle || this.monitor.isMidway)) return false;
    const movedM = mmToMetres(abs(this.cursor.stationMm - frenet.stationMm));
    if (!this.hasFrame || (frenet.isLaid && movedM > FRAME_RANGE * this.vehicle.knotSpacingM)) {
      frenet.originX = pose.originX + metresToGrid(pose.x);
      frenet.originY = pose.originY + metresToGrid(pose.y);
      this.hasFrame = true;
      if (!isManeuver) frenet.begin(this.cursor, this.isOnPass);
    }
    if (isManeuver || frenet.isLaid) return false;
    frenet.layMore(this.cursor, this.departure);
    return true;
  }

  private beginRound(): void {
    if (this.prepareFrame(false)) return;
    this.snapshot.placeVehicle(this.ego.pose, this.cursor, true);
    this.snapshot.count = 0;
    this.monitor.newsM = HUGE;
    this.next = 0;
    this.stage = Stage.Snapshot;
  }

  private addZones(): void {
    const end = min(this.next + ZONES_PER_SLICE, this.obstacles.count);
    while (this.next < end) this.snapshot.add(this.obstacles.obstacle(this.next++));
  }

  private decide(leadM: f32, isWanting: bool): i32 {
    const isShort = this.planner.isSuspended && this.planner.state == PlannerState.Planning && isWanting;
    const isDue = this.obstacles.isBlocked || this.isHeld || isShort || this.snapshot.passing < this.passing;
    if (!this.startsFromPose && !(isDue && this.sinceDetourUs >= RETRY_US)) {
      this.rest();
      return Slice.Worked;
    }
    if (this.startsFromPose) this.anchorAtPose();
    else this.anchorOnPath();
    const wanted = max(<i32>(leadM / this.vehicle.knotSpacingM), LEAST_SPANS) + UNPROVEN_SPANS;
    this.passing = this.snapshot.passing;
    this.planner.suspend();
    // A driver may go as near an edge as the planner itself ever does, without being corrected.
    this.planner.gaussNewton.window.mostLaneMarginM = this.mode == Mode.Assist ? this.vehicle.tightMarginM : HUGE;
    this.detour.keepsOffset = this.mode != Mode.Detour;
    this.detour.begin(this.mode == Mode.Assist ? wanted : WINDOW_SPANS);
    this.stage = Stage.Detour;
    // Any replan of the corridor that was under way has ended here.
    return Slice.Worked | Slice.EndedReplan;
  }

  private anchorAtPose(): void {
    const anchor = this.detour.anchor;
    const pose = this.predicted;
    const ego = this.ego;
    copyRecord<Pose>(pose, ego.pose);
    if (this.mode == Mode.Assist) pose.advance(greater(pose.speedMps, 0) * ASSIST_LEAD_S, ego.curvature, ego.slip);
    anchor.at.x = pose.x;
    anchor.at.y = pose.y;
    anchor.at.tangentX = cos(pose.headingRad + ego.slip);
    anchor.at.tangentY = sin(pose.headingRad + ego.slip);
    anchor.at.curvature = ego.curvature;
    this.placeAnchor(pose.originX, pose.originY, true);
    anchor.mayTurnWheels = true;
    anchor.marginM = 2 * this.vehicle.marginM;
    for (let i = 0; i < this.snapshot.count; i++)
      anchor.marginM = lesser(anchor.marginM, this.collision.roomAt(anchor.at, this.snapshot.zone(i)));
  }

  private anchorOnPath(): void {
    const departure = this.departure;
    departure.copyFrom(this.cursor);
    // Waiting close behind something, it gets out by turning the wheels before it moves.
    const isWaiting = this.isStanding && this.ego.isSteering && this.state == Avoidance.Following;
    departure.move(this.mode == Mode.Rehearse || isWaiting ? 0 : greater(this.ego.pose.speedMps, 0.5) * this.leadS);
    copyRecord<CurvePoint>(this.detour.anchor.at, departure.at);
    this.placeAnchor(departure.span.originX, departure.span.originY, false);
    this.detour.anchor.marginM = departure.span.marginM;
    this.detour.anchor.mayTurnWheels = isWaiting;
  }

  /** The anchor's x and y count from a point of the map grid. Makes them count from the Frenet frame's origin. */
  private placeAnchor(originX: i32, originY: i32, isPose: bool): void {
    const anchor = this.detour.anchor;
    anchor.at.x += gridToMetres(originX - this.snapshot.frenet.originX);
    anchor.at.y += gridToMetres(originY - this.snapshot.frenet.originY);
    anchor.alongM = this.snapshot.ownAlongM;
    anchor.isPose = isPose;
  }

  private planDetour(): i32 {
    const detour = this.detour;
    if (this.isOutdated()) {
      this.stage = Stage.Idle;
      this.idleUs = FOREVER_US;
      return Slice.Worked | Slice.EndedReplan;
    }
    if (!detour.isDone) {
      detour.advance();
      return Slice.Worked | Slice.Replanning;
    }
    const isLate = !detour.anchor.isPose && this.cursor.isBeyond(this.departure) && !this.isStillAtAnchor;
    this.leadS = isLate ? lesser(2 * this.leadS, MAX_LEAD_S) : LEAD_S;
    this.sinceDetourUs = isLate ? FOREVER_US : 0;
    if (detour.drafts > 0 && !isLate && !this.isSetback()) this.take();
    // With no new path to judge, one that was needed is needed all the more.
    else if (this.authority.share > 0) this.authority.share = 1;
    this.rest();
    return Slice.Worked | Slice.Replanning | Slice.EndedReplan;
  }

  /** A detour could swerve at something that it does not know of, and that is too near to stop for. */
  private isOutdated(): bool {
    const vehicle = this.vehicle;
    const speedMps = greater(this.ego.pose.speedMps, 0);
    const stoppingM = square(speedMps) / (2 * vehicle.brakingMps2) + NEWS_S * speedMps;
    return this.mode == Mode.Detour && this.monitor.newsM < stoppingM + vehicle.noseM + vehicle.followingM;
  }

  /** Whether the detour ends sooner than a path that is still good. */
  private isSetback(): bool {
    const path = this.path;
    if (this.detour.anchor.isPose || this.obstacles.isBlocked || this.isHeld || !this.detour.isHeld) return false;
    return path.draft(this.detour.drafts - 1).stationMm - path.span(path.end - 1).stationMm < 0;
  }

  private take(): void {
    const detour = this.detour;
    const snapshot = this.snapshot;
    const obstacles = this.obstacles;
    if (detour.anchor.isPose) {
      this.path.replace(detour.drafts);
      this.cursor.rewind();
      this.authority.judge(this.ego);
    } else {
      this.path.divert(this.departure.spanNumber, this.departure.u, detour.drafts);
    }
    this.isHeld = detour.isHeld;
    this.planner.conclude();
    if (!detour.isHeld && this.mode != Mode.Assist) this.planner.resume(detour.drafts);
    for (let i = 0; i < snapshot.count; i++) {
      const zone = snapshot.zone(i);
      const index = obstacles.indexOf(zone.id);
      zone.passing = zone.shapesPath ? zone.side : 0;
      if (index >= 0) obstacles.obstacle(index).passing = zone.passing;
    }
    this.passing = snapshot.passing;
    this.monitor.sweepAgain(false);
    this.taken++;
  }

  private rest(): void {
    this.stage = Stage.Idle;
    this.idleUs = 0;
  }
}
