import { FOREVER_US } from "../../base/math/age";
import { greater, HUGE, lesser } from "../../base/math/scalar";
import { Vehicle } from "../../image/vehicle";
import { Ego } from "../../sense/pose/ego";
import { Cursor } from "../path/cursor";
import { Path } from "../path/path";
import { CLEAR, CollisionCheck } from "./collision-check";
import { FrenetFrame } from "./frenet-frame";
import { Obstacle, ObstacleList } from "./obstacle-list";
import { ObstacleSnapshot, ZoneKind } from "./snapshot";

/** An obstacle is swept again after the first, in turns with the planners; after the second, before anything else. */
const DUE_US: i32 = 60000;
const URGENT_US: i32 = 250000;
/** The path stays in force while it keeps this share of its margin, so that a sensor's noise does not upset it. */
const KEPT_SHARE: f32 = 0.5;
/** A manoeuvre has less margin to begin with, and may have been planned with no more than that from an obstacle. */
const MANEUVER_SHARE: f32 = 0.8;
const PLANNED_ROUND_SHARE: f32 = 0.25;
/** What the body is nearer to than that already is in the way only if the path comes this much nearer still. */
const NEARER_SHARE: f32 = 0.8;
/** In body lengths: how far short of an obstacle a manoeuvre stops. */
const MANEUVER_GAP: f32 = 0.2;
/** Placing an obstacle on the road and ranking it, in the collision check's units. */
const ZONE_WORK: i32 = 25;

/**
 * Sweeps the path in force past the obstacles as they are now, one at a time, and notes in each where it stops the
 * vehicle. It shares nothing with the planners that they change, so it can come between any two of their slices.
 */
@final
@unmanaged
export class PathMonitor {
  /** If so, there is no road: the frame only gives the origin. */
  isManeuver: bool = false;
  /** How near the nearest obstacle on the road was that has appeared, or changed abruptly, since this was last cleared. */
  newsM: f32 = HUGE;
  /** Holds the one zone that is being swept. */
  private readonly probe: ObstacleSnapshot;
  /** That obstacle's id, or -1; and the next span. */
  private id: i32 = -1;
  private number: i32 = 0;
  private mostMarginM: f32 = 0;
  private hadTurn: bool = false;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly ego: Ego,
    private readonly obstacles: ObstacleList,
    frenet: FrenetFrame,
    private readonly collision: CollisionCheck,
    private readonly path: Path,
    private readonly cursor: Cursor,
  ) {
    this.probe = new ObstacleSnapshot(vehicle, frenet, 1);
  }

  /** Whether an obstacle is half swept. The frame must then stay as it is. */
  get isMidway(): bool {
    return this.id >= 0;
  }

  /** What is kept between the body and an obstacle that it stops for. */
  get gapM(): f32 {
    return (this.isManeuver ? MANEUVER_GAP : 1) * this.vehicle.followingM;
  }

  /** Whether it is to have the next slice. Call once for each. */
  takesTurn(): bool {
    const waitedUs = this.obstacles.count > 0 ? this.obstacles.stalest.sweptUs : 0;
    this.hadTurn = this.isMidway || waitedUs >= (this.hadTurn ? URGENT_US : DUE_US);
    return this.hadTurn;
  }

  /** Call when the path has changed. Until a wholly new one has been swept, the vehicle is to stand. */
  sweepAgain(isNewPath: bool): void {
    const obstacles = this.obstacles;
    this.id = -1;
    for (let i = 0; i < obstacles.count; i++) {
      const obstacle = obstacles.obstacle(i);
      obstacle.sweptUs = max(obstacle.sweptUs, URGENT_US);
      if (isNewPath) obstacle.stopM = HUGE;
    }
    if (!isNewPath) return;
    obstacles.stopM = HUGE;
    obstacles.isUnswept = obstacles.count > 0;
  }

  advance(): void {
    const obstacles = this.obstacles;
    const collision = this.collision;
    this.probe.placeVehicle(this.ego.pose, this.cursor, !this.isManeuver);
    collision.work = 0;
    while (!collision.isTired) {
      const index = this.isMidway ? obstacles.indexOf(this.id) : -1;
      this.id = -1;
      if (index >= 0) this.sweep(obstacles.obstacle(index));
      else if (obstacles.count > 0 && obstacles.stalest.sweptUs >= DUE_US) this.begin(obstacles.stalest);
      else break;
    }
    if (!this.isMidway && (obstacles.count == 0 || obstacles.stalest.sweptUs < URGENT_US)) obstacles.isUnswept = false;
  }

  private begin(obstacle: Obstacle): void {
    const probe = this.probe;
    const zone = probe.zone(0);
    const cursor = this.cursor;
    const isNews = obstacle.sweptUs == FOREVER_US;
    obstacle.sweptUs = 0;
    probe.count = 0;
    this.collision.work += ZONE_WORK;
    if (this.isManeuver) probe.addOffRoad(obstacle);
    else probe.add(obstacle);
    if (!this.isManeuver) obstacle.remoteM = this.obstacles.remotenessM(obstacle);
    if (probe.count == 0) {
      obstacle.stopM = HUGE;
      return;
    }
    if (isNews && zone.isInRoad) this.newsM = lesser(this.newsM, zone.fromM - probe.ownAlongM);
    const roomM: f32 = zone.kind == ZoneKind.Strip ? HUGE : this.collision.roomOn(cursor.span, cursor.u, zone);
    this.mostMarginM = greater(NEARER_SHARE * roomM, 0);
    this.id = obstacle.id;
    this.number = cursor.spanNumber;
  }

  private sweep(obstacle: Obstacle): void {
    const path = this.path;
    const cursor = this.cursor;
    const collision = this.collision;
    const zone = this.probe.zone(0);
    const share = !this.isManeuver ? KEPT_SHARE : obstacle.isPlannedRound ? PLANNED_ROUND_SHARE : MANEUVER_SHARE;
    for (let number = max(this.number, cursor.spanNumber); number < path.end; number++) {
      if (collision.isTired) {
        this.id = obstacle.id;
        this.number = number;
        return;
      }
      const span = path.span(number);
      const from = number == cursor.spanNumber ? cursor.u : span.from;
      const u = collision.contactOn(span, from, zone, lesser(share * span.marginM, this.mostMarginM));
      if (u == CLEAR) continue;
      obstacle.stopM = this.distanceToM(number, u) - this.gapM + zone.creditM;
      obstacle.isLeader = zone.isLeader;
      this.obstacles.stopM = lesser(this.obstacles.stopM, obstacle.stopM);
      return;
    }
    obstacle.stopM = HUGE;
  }

  private distanceToM(number: i32, u: f32): f32 {
    const cursor = this.cursor;
    const span = this.path.span(number);
    let distanceM = span.lengthBetween(span.from, u) + cursor.toSpanEndM - cursor.span.lengthM;
    for (let i = cursor.spanNumber; i < number; i++) distanceM += this.path.span(i).lengthM;
    return distanceM;
  }
}
