import { HUGE, lesser } from "../../base/math/scalar";
import { CurvePoint } from "../../base/spline/cubic";
import { Vehicle } from "../../image/vehicle";
import { Cursor } from "../path/cursor";
import { Path } from "../path/path";
import { CollisionCheck, PARTS } from "./collision-check";
import { ObstacleSnapshot, ZoneKind } from "./snapshot";

/** The path stays in force while it keeps this share of its margin, so that a sensor's noise does not upset it. */
const KEPT_SHARE: f32 = 0.5;

/** Sweeps the path in force through the obstacles as they are now. */
@final
@unmanaged
export class PathMonitor {
  /** From the vehicle to where it should stop, or `HUGE`. */
  stopM: f32 = HUGE;
  isDone: bool = true;
  /** Whether something is in the way that a detour could pass. */
  isBlocked: bool = false;
  private number: i32 = 0;
  private part: i32 = 0;
  private leaderStopM: f32 = HUGE;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly snapshot: ObstacleSnapshot,
    private readonly collision: CollisionCheck,
    private readonly path: Path,
    private readonly cursor: Cursor,
  ) {}

  begin(): void {
    this.number = this.cursor.spanNumber;
    this.part = <i32>(<f32>PARTS * this.cursor.share);
    this.isDone = false;
    this.isBlocked = false;
    this.leaderStopM = HUGE;
  }

  advance(): void {
    const path = this.path;
    for (this.collision.work = 0; !this.collision.isTired; this.part++) {
      if (this.part >= PARTS || this.number < path.first) {
        this.number = max(this.number + 1, path.first);
        this.part = 0;
      }
      if (this.number >= path.end || this.snapshot.count == 0) this.stopM = this.leaderStopM;
      else if (!this.sweepPart()) continue;
      this.isDone = true;
      return;
    }
  }

  /** Call when a detour has taken the path's place. It has been checked against all but the leaders. */
  acquit(): void {
    this.stopM = this.leaderStopM;
  }

  /** From the body at a pose to the nearest zone, up to twice the margin. */
  roomAt(pose: CurvePoint): f32 {
    let roomM: f32 = 2 * this.vehicle.marginM;
    for (let i = 0; i < this.snapshot.count; i++) roomM = this.collision.roomAt(pose, this.snapshot.zone(i), roomM);
    return roomM;
  }

  /** Returns whether it is blocked. */
  private sweepPart(): bool {
    const span = this.path.span(this.number);
    this.collision.begin(span, this.part, KEPT_SHARE * span.marginM);
    for (let i = 0; i < this.snapshot.count && !this.isBlocked; i++) {
      const zone = this.snapshot.zone(i);
      if (!this.collision.meets(zone, span)) continue;
      const stopM = this.toPartM() - this.vehicle.followingM + zone.creditM;
      this.isBlocked = zone.kind != ZoneKind.Leader;
      if (this.isBlocked) this.stopM = lesser(stopM, this.leaderStopM);
      else this.leaderStopM = lesser(stopM, this.leaderStopM);
    }
    return this.isBlocked;
  }

  private toPartM(): f32 {
    const path = this.path;
    const leftM = this.cursor.toSpanEndM + path.lengthFrom(this.cursor.spanNumber + 1);
    return leftM - path.lengthFrom(this.number) + (path.span(this.number).lengthM * <f32>this.part) / <f32>PARTS;
  }
}
