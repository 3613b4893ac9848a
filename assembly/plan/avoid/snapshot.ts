import { Box, CORNERS } from "../../base/geometry/box";
import { Pose } from "../../base/geometry/pose";
import { greater, HUGE, hypot, lesser, square } from "../../base/math/scalar";
import { gridToMetres, mmToMetres } from "../../base/math/units";
import { Floats } from "../../base/memory/floats";
import { Records } from "../../base/memory/records";
import { Vehicle } from "../../image/vehicle";
import { Cursor } from "../path/cursor";
import { FrenetFrame } from "./frenet-frame";
import { Obstacle } from "./obstacle-list";

/** The cosine of 25 degrees. What faces the road's way within that is taken to keep to it. */
const FOLLOWS_ROAD: f32 = 0.9;
/** Above this share of the top speed, a vehicle ahead is followed and not overtaken. */
const LEADER_SHARE: f32 = 0.8;
/** A leader is taken to need this share of our braking distance. */
const LEADER_BRAKING: f32 = 0.75;
/** The gap that is left ahead of an overtaken vehicle, and behind one that crosses. */
const GAP_S: f32 = 1.5;
/** A crossing is foreseen for this long before the vehicle would have to stop for it, and never for longer than the second. */
const CROSSING_S: f32 = 6;
const MAX_CROSSING_S: f32 = 15;

export enum ZoneKind {
  Standing,
  /** It moves along the road, so it blocks a strip: from where it is to where it will have been passed. */
  Strip,
  Leader,
}

/** The ground that an obstacle denies to the vehicle. Its box's x and y count from the Frenet frame's origin. */
@final
@unmanaged
export class KeepOutZone extends Box {
  id: i32 = 0;
  kind: ZoneKind = ZoneKind.Standing;
  /** Its extent in the Frenet frame. */
  fromM: f32 = 0;
  toM: f32 = 0;
  rightM: f32 = 0;
  leftM: f32 = 0;
  /** How much further a leader gets before it can stand. */
  creditM: f32 = 0;
  isOncoming: bool = false;
  /** Whether a detour has to choose a side of it. */
  isInRoad: bool = false;
  /** The side that the path in force takes, and the one being tried: 1 on its left, -1 on its right, or 0. */
  passing: f32 = 0;
  side: f32 = 0;
  /** Whether the way being tried has to mind it. */
  shapesPath: bool = false;

  get isLeader(): bool {
    return this.kind == ZoneKind.Leader;
  }

  get middleAlongM(): f32 {
    return (this.fromM + this.toM) / 2;
  }

  /** From its nearer side to an offset; negative within it. */
  asideM(offsetM: f32): f32 {
    return greater(offsetM - this.leftM, this.rightM - offsetM);
  }

  get middleOffsetM(): f32 {
    return (this.rightM + this.leftM) / 2;
  }

  /** At its front. */
  lengthen(lengthM: f32): void {
    this.x += (lengthM / 2) * this.headingX;
    this.y += (lengthM / 2) * this.headingY;
    this.halfLengthM += lengthM / 2;
  }
}

/** The obstacles at one moment, as zones in the Frenet frame. It stays as it is while a detour is planned. */
@final
@unmanaged
export class ObstacleSnapshot {
  count: i32 = 0;
  /** The vehicle's rear axle in the Frenet frame, and its speed along the path. */
  ownAlongM: f32 = 0;
  speedMps: f32 = 0;
  /** What the path allows where the vehicle is. */
  private limitMps: f32 = 0;
  private ownX: f32 = 0;
  private ownY: f32 = 0;
  private readonly zones: Records<KeepOutZone>;
  /** Along and offset, for each corner of each zone. */
  private readonly corners: Floats;

  constructor(
    private readonly vehicle: Vehicle,
    readonly frenet: FrenetFrame,
    readonly capacity: i32,
  ) {
    this.zones = new Records<KeepOutZone>(capacity);
    this.corners = new Floats(2 * CORNERS * capacity);
  }

  @inline
  zone(index: i32): KeepOutZone {
    return this.zones.at(index);
  }

  /** A zone's corner in the Frenet frame: along, then offset. */
  @inline
  corner(index: i32, corner: i32): Floats {
    return this.corners.from(2 * (CORNERS * index + (corner & 3)));
  }

  /** How many zones the path in force goes round. */
  get passing(): i32 {
    let count = 0;
    for (let i = 0; i < this.count; i++) count += this.zone(i).passing != 0 ? 1 : 0;
    return count;
  }

  /** Call before adding zones, with the vehicle at a cursor. */
  placeVehicle(pose: Pose, cursor: Cursor, isOnRoad: bool): void {
    const frenet = this.frenet;
    this.speedMps = cursor.span.direction * pose.speedMps;
    this.limitMps = lesser(cursor.span.speedLimitMps, this.vehicle.topSpeedMps);
    this.ownX = gridToMetres(pose.originX - frenet.originX) + pose.x;
    this.ownY = gridToMetres(pose.originY - frenet.originY) + pose.y;
    if (!isOnRoad) return;
    frenet.locate(this.ownX, this.ownY, mmToMetres(cursor.stationMm - frenet.stationMm));
    this.ownAlongM = frenet.alongM;
  }

  /** With no road, whatever moves is taken to cross. */
  addOffRoad(obstacle: Obstacle): void {
    const zone = this.begin(obstacle);
    this.sweepAcross(zone, obstacle.movingMps, hypot(zone.x - this.ownX, zone.y - this.ownY));
    zone.isInRoad = false;
    this.count++;
  }

  /** What is wholly behind the vehicle is left out, as in the paper. */
  add(obstacle: Obstacle): void {
    if (this.count == this.capacity) return;
    const frenet = this.frenet;
    const zone = this.begin(obstacle);
    const speedMps = obstacle.movingMps;
    frenet.find(zone.x, zone.y);
    const facing = zone.headingX * frenet.at.normalY - zone.headingY * frenet.at.normalX;
    if (speedMps > 0 && abs(facing) < FOLLOWS_ROAD) {
      this.sweepAcross(zone, speedMps, frenet.alongM - this.ownAlongM);
      frenet.find(zone.x, zone.y);
    }
    this.measure(zone);
    if (zone.toM < this.ownAlongM - this.vehicle.tailM - this.vehicle.marginM) return;
    if (speedMps > 0 && abs(facing) >= FOLLOWS_ROAD) this.sweepAlong(zone, copysign<f32>(speedMps, facing));
    frenet.place(zone.middleAlongM, 0);
    const isBeside =
      zone.rightM > frenet.at.leftM + this.vehicle.marginM || zone.leftM < -frenet.at.rightM - this.vehicle.marginM;
    zone.isInRoad = !isBeside && !zone.isLeader && zone.fromM < frenet.lengthM;
    this.count++;
  }

  private begin(obstacle: Obstacle): KeepOutZone {
    const zone = this.zone(this.count);
    obstacle.predict(this.frenet.originX, this.frenet.originY, zone);
    zone.id = obstacle.id;
    zone.passing = obstacle.passing;
    zone.kind = ZoneKind.Standing;
    zone.creditM = 0;
    zone.isOncoming = false;
    return zone;
  }

  /** The speed to count on while passing: on the way up to the top speed, and a little under it. */
  private get passingMps(): f32 {
    return 0.45 * (greater(this.speedMps, 0) + this.vehicle.topSpeedMps);
  }

  /** Call with its middle found. */
  private measure(zone: KeepOutZone): void {
    const frenet = this.frenet;
    const middleM = frenet.alongM;
    zone.fromM = HUGE;
    zone.toM = -HUGE;
    zone.rightM = HUGE;
    zone.leftM = -HUGE;
    for (let i = 0; i < CORNERS; i++) {
      frenet.locate(zone.cornerX(i), zone.cornerY(i), middleM);
      this.setCorner(i, frenet.alongM, frenet.offsetM);
      zone.fromM = lesser(zone.fromM, frenet.alongM);
      zone.toM = greater(zone.toM, frenet.alongM);
      zone.rightM = lesser(zone.rightM, frenet.offsetM);
      zone.leftM = greater(zone.leftM, frenet.offsetM);
    }
  }

  /** Lengthens a box that is `aheadM` away by the way that it goes until the vehicle's tail has been by. */
  private sweepAcross(zone: KeepOutZone, speedMps: f32, aheadM: f32): void {
    const ownMps: f32 = 0.45 * (greater(this.speedMps, 0) + this.limitMps);
    const byS = (greater(aheadM, 0) + this.vehicle.tailM + zone.halfWidthM) / ownMps + GAP_S;
    const mostS = lesser(CROSSING_S + (2 * this.vehicle.followingM) / ownMps, MAX_CROSSING_S);
    zone.lengthen(speedMps * lesser(byS, mostS));
  }

  /** `speedMps` is negative for one that comes the other way. */
  private sweepAlong(zone: KeepOutZone, speedMps: f32): void {
    const vehicle = this.vehicle;
    const gapM = zone.fromM - this.ownAlongM - vehicle.noseM;
    if (speedMps > LEADER_SHARE * vehicle.topSpeedMps && gapM > 0) {
      zone.kind = ZoneKind.Leader;
      zone.creditM = (LEADER_BRAKING * square(speedMps)) / (2 * vehicle.brakingMps2);
      return;
    }
    const closingMps = greater(this.passingMps - speedMps, 1e-3);
    const passS = (zone.toM - this.ownAlongM + vehicle.tailM) / closingMps + GAP_S;
    zone.isOncoming = speedMps < 0;
    if (zone.isOncoming) zone.fromM += speedMps * (greater(gapM, 0) / closingMps + GAP_S);
    else zone.toM = lesser(zone.toM + speedMps * passS, this.frenet.lengthM);
    zone.kind = ZoneKind.Strip;
    for (let i = 0; i < CORNERS; i++)
      this.setCorner(i, (i + 1) & 2 ? zone.fromM : zone.toM, i & 2 ? zone.rightM : zone.leftM);
  }

  private setCorner(corner: i32, alongM: f32, offsetM: f32): void {
    this.corner(this.count, corner)[0] = alongM;
    this.corner(this.count, corner)[1] = offsetM;
  }
}
