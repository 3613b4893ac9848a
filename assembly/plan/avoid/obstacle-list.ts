import { Box } from "../../base/geometry/box";
import { FOREVER_US, older } from "../../base/math/age";
import { clamp, greater, HUGE, hypot, lesser } from "../../base/math/scalar";
import { cos, sin } from "../../base/math/trig";
import { gridToMetres, secondsToUs } from "../../base/math/units";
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

/** A box in metres from a point of the map grid. */
@final
@unmanaged
export class Obstacle extends Box {
  originX: i32 = 0;
  originY: i32 = 0;
  id: i32 = 0;
  speedMps: f32 = 0;
  /** Since it was reported, and how old the report was then. */
  ageUs: i32 = 0;
  delayUs: i32 = 0;
  /** How far the vehicle can go before it matters: the less, the more threatening. */
  remoteM: f32 = 0;
  /** Where the path passes it: 1 on its left, -1 on its right, or 0. */
  passing: f32 = 0;
}

/** The obstacles that the ECU holds. When there are too many, it keeps those nearest along and beside the path. */
@final
@unmanaged
export class ObstacleList {
  count: i32 = 0;
  /** How far the nearest of those that had no room lately may be. The vehicle is not advised to go further. */
  unheldM: f32 = HUGE;
  /** To be filled in before `admit`. */
  readonly seen: Obstacle = new Obstacle();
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
    this.admit(isOnPath);
  }

  /** `isOnPath` says whether the cursor is valid. */
  admit(isOnPath: bool): void {
    const seen = this.seen;
    let index = this.indexOf(seen.id);
    seen.passing = index < 0 ? 0 : this.obstacle(index).passing;
    seen.remoteM = isOnPath ? this.remotenessM(seen) : 0;
    if (index < 0 && this.count < this.obstacles.capacity) index = this.count++;
    if (index < 0) index = this.makeRoomFor(seen);
    if (index >= 0) copyRecord<Obstacle>(this.obstacle(index), seen);
  }

  elapse(elapsedUs: i32, drivenM: f32): void {
    for (let i = this.count - 1; i >= 0; i--) {
      const obstacle = this.obstacle(i);
      obstacle.ageUs = older(obstacle.ageUs, elapsedUs);
      if (obstacle.ageUs > Detections.LifeUs) copyRecord<Obstacle>(obstacle, this.obstacle(--this.count));
    }
    this.unheldAgeUs = older(this.unheldAgeUs, elapsedUs);
    this.unheldM = this.unheldAgeUs > Detections.LifeUs ? HUGE : this.unheldM - drivenM;
  }

  /** Returns the place of the least threatening one, or -1 if that is the newcomer. */
  private makeRoomFor(newcomer: Obstacle): i32 {
    let index = -1;
    let remoteM = newcomer.remoteM;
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

  private remotenessM(box: Obstacle): f32 {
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
