import { greater, HUGE, lesser, square } from "../math/scalar";
import { gridToMetres, usToSeconds } from "../math/units";
import { Floats } from "../memory/floats";
import { copyRecord, Records } from "../memory/records";
import { Vehicle } from "../route/vehicle";
import { Box, CORNERS } from "./box";
import { Ribbon } from "./ribbon";
import { Obstacle } from "./traffic";

const STANDING_MPS: f32 = 0.3;
/** The cosine of 25 degrees. What faces the road's way within that is taken to keep to it. */
const FOLLOWS_ROAD: f32 = 0.9;
/** Above this share of the top speed, a vehicle ahead is followed and not overtaken. */
const LEADER_SHARE: f32 = 0.8;
/** A leader is taken to need this share of our braking distance. */
const LEADER_BRAKING: f32 = 0.75;
/** The gap that is left ahead of an overtaken vehicle, and behind one that crosses. */
const GAP_S: f32 = 1.5;
const MAX_CROSSING_S: f32 = 6;

export enum BlockKind {
  Standing,
  /** It moves along the road, so it blocks a strip: from where it is to where it will have been passed. */
  Strip,
  Leader,
}

/** The ground that an obstacle denies to the vehicle. Its box is in the ribbon's x and y. */
@final
@unmanaged
export class Block extends Box {
  id: i32 = 0;
  kind: BlockKind = BlockKind.Standing;
  /** Its extent on the ribbon. */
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
    return this.kind == BlockKind.Leader;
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
}

/** A still picture of the traffic on the ribbon, which stays as it is while a detour is planned. */
@final
@unmanaged
export class Survey {
  count: i32 = 0;
  /** The vehicle's rear axle on the ribbon, and its speed. */
  ownAlongM: f32 = 0;
  speedMps: f32 = 0;
  private readonly blocks: Records<Block>;
  /** Along and offset, for each corner of each block. */
  private readonly corners: Floats;

  constructor(
    private readonly vehicle: Vehicle,
    readonly ribbon: Ribbon,
    readonly capacity: i32,
  ) {
    this.blocks = new Records<Block>(capacity);
    this.corners = new Floats(2 * CORNERS * capacity);
  }

  @inline
  block(index: i32): Block {
    return this.blocks.at(index);
  }

  /** A block's corner on the ribbon: along, then offset. */
  @inline
  corner(index: i32, corner: i32): Floats {
    return this.corners.from(2 * (CORNERS * index + (corner & 3)));
  }

  /** How many blocks the path in force goes round. */
  get passing(): i32 {
    let count = 0;
    for (let i = 0; i < this.count; i++) count += this.block(i).passing != 0 ? 1 : 0;
    return count;
  }

  /** What is wholly behind the vehicle is left out, as in the paper. */
  add(obstacle: Obstacle): void {
    if (this.count == this.capacity) return;
    const ribbon = this.ribbon;
    const block = this.block(this.count);
    const speedMps: f32 = obstacle.speedMps > STANDING_MPS ? obstacle.speedMps : 0;
    const movedM = speedMps * usToSeconds(obstacle.ageUs + obstacle.delayUs);
    copyRecord<Box>(block, obstacle);
    block.x += gridToMetres(obstacle.originX - ribbon.originX) + movedM * block.headingX;
    block.y += gridToMetres(obstacle.originY - ribbon.originY) + movedM * block.headingY;
    block.id = obstacle.id;
    block.passing = obstacle.passing;
    block.kind = BlockKind.Standing;
    block.creditM = 0;
    block.isOncoming = false;
    ribbon.find(block.x, block.y);
    const facing = block.headingX * ribbon.at.normalY - block.headingY * ribbon.at.normalX;
    if (speedMps > 0 && abs(facing) < FOLLOWS_ROAD) this.sweepAcross(block, speedMps);
    this.measure(block);
    if (block.toM < this.ownAlongM - this.vehicle.tailM - this.vehicle.marginM) return;
    if (speedMps > 0 && abs(facing) >= FOLLOWS_ROAD) this.sweepAlong(block, copysign<f32>(speedMps, facing));
    ribbon.place(block.middleAlongM, 0);
    const isBeside =
      block.rightM > ribbon.at.leftM + this.vehicle.marginM || block.leftM < -ribbon.at.rightM - this.vehicle.marginM;
    block.isInRoad = !isBeside && !block.isLeader && block.fromM < ribbon.lengthM;
    this.count++;
  }

  /** The speed to count on while passing: on the way up to the top speed, and a little under it. */
  private get passingMps(): f32 {
    return 0.45 * (greater(this.speedMps, 0) + this.vehicle.topSpeedMps);
  }

  private measure(block: Block): void {
    const ribbon = this.ribbon;
    ribbon.find(block.x, block.y);
    const middleM = ribbon.alongM;
    block.fromM = HUGE;
    block.toM = -HUGE;
    block.rightM = HUGE;
    block.leftM = -HUGE;
    for (let i = 0; i < CORNERS; i++) {
      ribbon.locate(block.cornerX(i), block.cornerY(i), middleM);
      this.setCorner(i, ribbon.alongM, ribbon.offsetM);
      block.fromM = lesser(block.fromM, ribbon.alongM);
      block.toM = greater(block.toM, ribbon.alongM);
      block.rightM = lesser(block.rightM, ribbon.offsetM);
      block.leftM = greater(block.leftM, ribbon.offsetM);
    }
  }

  /** Lengthens the box by the way that it goes until the vehicle has been by. */
  private sweepAcross(block: Block, speedMps: f32): void {
    const untilS = greater(this.ribbon.alongM - this.ownAlongM, 0) / this.passingMps + GAP_S;
    const halfM = (speedMps * lesser(untilS, MAX_CROSSING_S)) / 2;
    block.x += halfM * block.headingX;
    block.y += halfM * block.headingY;
    block.halfLengthM += halfM;
  }

  /** `speedMps` is negative for one that comes the other way. */
  private sweepAlong(block: Block, speedMps: f32): void {
    const vehicle = this.vehicle;
    const gapM = block.fromM - this.ownAlongM - vehicle.noseM;
    if (speedMps > LEADER_SHARE * vehicle.topSpeedMps && gapM > 0) {
      block.kind = BlockKind.Leader;
      block.creditM = (LEADER_BRAKING * square(speedMps)) / (2 * vehicle.brakingMps2);
      return;
    }
    const closingMps = greater(this.passingMps - speedMps, 1e-3);
    const passS = (block.toM - this.ownAlongM + vehicle.tailM) / closingMps + GAP_S;
    block.isOncoming = speedMps < 0;
    if (block.isOncoming) block.fromM += speedMps * (greater(gapM, 0) / closingMps + GAP_S);
    else block.toM = lesser(block.toM + speedMps * passS, this.ribbon.lengthM);
    block.kind = BlockKind.Strip;
    for (let i = 0; i < CORNERS; i++)
      this.setCorner(i, (i + 1) & 2 ? block.fromM : block.toM, i & 2 ? block.rightM : block.leftM);
  }

  private setCorner(corner: i32, alongM: f32, offsetM: f32): void {
    this.corner(this.count, corner)[0] = alongM;
    this.corner(this.count, corner)[1] = offsetM;
  }
}
