import { Box } from "../../base/geometry/box";
import { FOREVER_US, older } from "../../base/math/age";
import { clamp, greater, HUGE, hypot, lesser, square } from "../../base/math/scalar";
import { cos, sin } from "../../base/math/trig";
import { gridToMetres, secondsToUs, usToSeconds } from "../../base/math/units";
import { copyRecord, Records } from "../../base/memory/records";
import { Detections } from "../../boundary/avoid";
import { Detection } from "../../bus/can/detection";
import { Vehicle } from "../../image/vehicle";
import { Ego } from "../../sense/pose/ego";
import { Cursor } from "../path/cursor";
import { Path } from "../path/path";

/** A metre between an obstacle and the planned body counts as this many along the path. */
const ASIDE_WEIGHT: f32 = 10;
/** To rank an obstacle, the path is taken as chords of this many spans. */
const CHORD_SPANS: i32 = 2;
const STANDING_MPS: f32 = 0.3;
/** A report this far from where its obstacle was expected, or with this much change of size or speed, is news. */
const NEWS_M: f32 = 0.5;
const NEWS_MPS: f32 = 0.7;
/** A report of something that stands, if it is within noise of what is held, counts for only a share. */
const NOISE_M: f32 = 0.2;
const NOISE_COSINE: f32 = 0.999;
const REPORT_SHARE: f32 = 0.25;

/** A box in metres from a point of the map grid, as it was when it was measured. */
@unmanaged
export class Sighting extends Box {
  originX: i32 = 0;
  originY: i32 = 0;
  id: i32 = 0;
  speedMps: f32 = 0;
  /** Since it was reported, and how old the report was then. */
  ageUs: i32 = 0;
  delayUs: i32 = 0;

  /** Its speed, unless that is noise. */
  get movingMps(): f32 {
    return this.speedMps > STANDING_MPS ? this.speedMps : 0;
  }

  /** Where it is by now, in metres from another point of the map grid. */
  predict(originX: i32, originY: i32, out: Box): void {
    const movedM = this.movingMps * usToSeconds(this.ageUs + this.delayUs);
    copyRecord<Box>(out, this);
    out.x += gridToMetres(this.originX - originX) + movedM * this.headingX;
    out.y += gridToMetres(this.originY - originY) + movedM * this.headingY;
  }
}

/** The latest sighting of something, and what the ECU makes of it. */
@final
@unmanaged
export class Obstacle extends Sighting {
  /** How far the vehicle can go before it matters: the less, the more threatening. */
  remoteM: f32 = 0;
  /** Where the path passes it: 1 on its left, -1 on its right, or 0. */
  passing: f32 = 0;
  /** Since the path was swept past it, which for news is for ever; and how far it lets the vehicle go, or `HUGE`. */
  sweptUs: i32 = 0;
  stopM: f32 = 0;
  isLeader: bool = false;
  /** Whether it stood there when the manoeuvre was planned. */
  isPlannedRound: bool = false;
}

/** The obstacles that the ECU holds. When there are too many, it keeps those nearest along and beside the path. */
@final
@unmanaged
export class ObstacleList {
  count: i32 = 0;
  /** How far the nearest of those that had no room lately may be. The vehicle is not advised to go further. */
  unheldM: f32 = HUGE;
  /** The least of the obstacles' own. */
  stopM: f32 = HUGE;
  /** Whether the path is new, and has yet to be swept past them all. */
  isUnswept: bool = false;
  /** While the sensor is lost, nothing is forgotten. */
  isBlind: bool = false;
  /** To be filled in before `admit`. */
  readonly seen: Sighting = new Sighting();
  private readonly obstacles: Records<Obstacle>;
  private unheldAgeUs: i32 = FOREVER_US;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly path: Path,
    private readonly cursor: Cursor,
    capacity: i32,
  ) {
    this.obstacles = new Records<Obstacle>(capacity);
  }

  get isOverfull(): bool {
    return this.unheldM < HUGE;
  }

  @inline
  obstacle(index: i32): Obstacle {
    return this.obstacles.at(index);
  }

  /** Whether something is in the way that a detour could pass. */
  get isBlocked(): bool {
    for (let i = 0; i < this.count; i++) {
      if (this.obstacle(i).stopM < HUGE && !this.obstacle(i).isLeader) return true;
    }
    return false;
  }

  /** The one that has waited longest for a sweep. There must be one. */
  get stalest(): Obstacle {
    let stalest = this.obstacle(0);
    for (let i = 1; i < this.count; i++) {
      if (this.obstacle(i).sweptUs > stalest.sweptUs) stalest = this.obstacle(i);
    }
    return stalest;
  }

  /** Returns -1 if it is not held. */
  indexOf(id: i32): i32 {
    let index = this.count - 1;
    while (index >= 0 && this.obstacle(index).id != id) index--;
    return index;
  }

  /** Puts a report on the map, from where the vehicle was when it was measured. */
  sight(detection: Detection, ego: Ego, isOnPath: bool): void {
    const pose = ego.pose;
    const seen = this.seen;
    const backM = pose.speedMps * detection.ageS;
    const headingRad = pose.headingRad - backM * ego.curvature;
    const cosine = cos(headingRad);
    const sine = sin(headingRad);
    const aheadM = detection.aheadM - backM;
    seen.id = detection.id;
    seen.originX = pose.originX;
    seen.originY = pose.originY;
    seen.x = pose.x + aheadM * cosine - detection.leftM * sine;
    seen.y = pose.y + aheadM * sine + detection.leftM * cosine;
    seen.headingX = cos(headingRad + detection.headingRad);
    seen.headingY = sin(headingRad + detection.headingRad);
    seen.halfLengthM = detection.lengthM / 2;
    seen.halfWidthM = detection.widthM / 2;
    seen.speedMps = detection.speedMps;
    seen.delayUs = secondsToUs(detection.ageS);
    const awayM = hypot(aheadM, detection.leftM) + 1e-3;
    const reachM = seen.reachM((seen.x - pose.x) / awayM, (seen.y - pose.y) / awayM);
    this.admit(isOnPath, greater(awayM - reachM - this.vehicle.noseM, 0));
  }

  /** `isOnPath` says whether the cursor is valid. If not, obstacles are ranked by how far away they are. */
  admit(isOnPath: bool, awayM: f32 = 0): void {
    let index = this.indexOf(this.seen.id);
    if (index >= 0) {
      this.update(this.obstacle(index));
      if (!isOnPath) this.obstacle(index).remoteM = awayM;
      return;
    }
    const isFull = this.count == this.obstacles.capacity;
    const remoteM = isFull && isOnPath ? this.remotenessM(this.seen) : awayM;
    index = isFull ? this.makeRoomFor(remoteM) : this.count++;
    if (index < 0) return;
    const obstacle = this.obstacle(index);
    copyRecord<Sighting>(obstacle, this.seen);
    obstacle.remoteM = remoteM;
    obstacle.passing = 0;
    obstacle.sweptUs = FOREVER_US;
    obstacle.stopM = HUGE;
    obstacle.isPlannedRound = false;
  }

  elapse(elapsedUs: i32, drivenM: f32): void {
    let stopM = HUGE;
    for (let i = this.count - 1; i >= 0; i--) {
      const obstacle = this.obstacle(i);
      obstacle.ageUs = older(obstacle.ageUs, elapsedUs);
      obstacle.sweptUs = older(obstacle.sweptUs, elapsedUs);
      obstacle.stopM -= drivenM;
      if (obstacle.ageUs <= Detections.LifeUs || this.isBlind) stopM = lesser(stopM, obstacle.stopM);
      else copyRecord<Obstacle>(obstacle, this.obstacle(--this.count));
    }
    this.stopM = stopM;
    if (this.count == 0) this.isUnswept = false;
    this.unheldAgeUs = older(this.unheldAgeUs, elapsedUs);
    this.unheldM = this.unheldAgeUs > Detections.LifeUs ? HUGE : this.unheldM - drivenM;
  }

  private update(held: Obstacle): void {
    const seen = this.seen;
    const movedM = held.movingMps * usToSeconds(held.ageUs + held.delayUs - seen.delayUs);
    const dx = gridToMetres(held.originX - seen.originX) + held.x + movedM * held.headingX - seen.x;
    const dy = gridToMetres(held.originY - seen.originY) + held.y + movedM * held.headingY - seen.y;
    const grownM = abs(seen.halfLengthM - held.halfLengthM) + abs(seen.halfWidthM - held.halfWidthM);
    const squaredMiss = dx * dx + dy * dy + grownM * grownM;
    const isAligned = held.headingX * seen.headingX + held.headingY * seen.headingY > NOISE_COSINE;
    if (squaredMiss > square(NEWS_M) || abs(seen.speedMps - held.speedMps) > NEWS_MPS) {
      held.sweptUs = FOREVER_US;
      held.isPlannedRound = false;
    } else if (squaredMiss < square(NOISE_M) && isAligned && held.movingMps + seen.movingMps == 0) {
      seen.x += (1 - REPORT_SHARE) * dx;
      seen.y += (1 - REPORT_SHARE) * dy;
      seen.headingX += (1 - REPORT_SHARE) * (held.headingX - seen.headingX);
      seen.headingY += (1 - REPORT_SHARE) * (held.headingY - seen.headingY);
    }
    copyRecord<Sighting>(held, seen);
  }

  /** Returns the place of the least threatening one, or -1 if that is the newcomer. */
  private makeRoomFor(newcomerM: f32): i32 {
    let index = -1;
    let remoteM = newcomerM;
    for (let i = 0; i < this.count; i++) {
      if (this.obstacle(i).remoteM <= remoteM) continue;
      remoteM = this.obstacle(i).remoteM;
      index = i;
    }
    // A further one takes over only when the nearer one has stopped being turned away.
    if (remoteM <= this.unheldM + this.vehicle.halfWidthM || this.unheldAgeUs > Detections.LifeUs / 2) {
      this.unheldM = remoteM;
      this.unheldAgeUs = 0;
    }
    return index;
  }

  /** Call while the cursor is valid. */
  remotenessM(box: Sighting): f32 {
    const path = this.path;
    const vehicle = this.vehicle;
    let span = this.cursor.span;
    let x = gridToMetres(span.originX - box.originX) + this.cursor.at.x - box.x;
    let y = gridToMetres(span.originY - box.originY) + this.cursor.at.y - box.y;
    let alongM: f32 = -vehicle.noseM;
    let leastM = HUGE / 2;
    for (let number = this.cursor.spanNumber; number < path.end && alongM < leastM; number += CHORD_SPANS) {
      const isLast = number + CHORD_SPANS >= path.end;
      span = path.span(min(number + CHORD_SPANS, path.end) - 1);
      const dx = gridToMetres(span.originX - box.originX) + span.xAt(span.to) - box.x - x;
      const dy = gridToMetres(span.originY - box.originY) + span.yAt(span.to) - box.y - y;
      const chordM = greater(hypot(dx, dy), 1e-3);
      const reachM = box.reachM(dx / chordM, dy / chordM);
      const footM = -(x * dx + y * dy) / chordM;
      const asideM = abs(x * dy - y * dx) / chordM - box.reachM(-dy / chordM, dx / chordM) - vehicle.halfWidthM;
      const meetM = clamp(footM - reachM, 0, isLast ? HUGE : chordM);
      const missM = greater(asideM, abs(footM - meetM) - reachM - vehicle.tailM);
      leastM = lesser(leastM, alongM + meetM + ASIDE_WEIGHT * greater(missM, 0));
      alongM += chordM;
      x += dx;
      y += dy;
    }
    return leastM;
  }
}
