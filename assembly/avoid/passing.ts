import { greater, HUGE, square } from "../math/scalar";
import { mmToMetres } from "../math/units";
import { Floats } from "../memory/floats";
import { Records } from "../memory/records";
import { Descent } from "../planner/descent";
import { RESERVE } from "../planner/step-problem";
import { Vehicle } from "../route/vehicle";
import { CurvePoint } from "../spline/cubic";
import { CORNERS } from "./box";
import { Block, BlockKind, Survey } from "./survey";

const INTERVALS: i32 = 4;
/** A corner gets a row as it passes the tail, the axle, the nose, and these many places between the last two. */
const FLANKS: i32 = 2;
/** In half widths: beyond the margin, a block repels the body up to here. This is the lateral potential, in the QP. */
const BERTH: f32 = 0.55;
const BERTH_WEIGHT: f32 = 0.4;
/** A side that is steeper to the body than this is left to its corners. */
const LEAST_FACING: f32 = 0.35;

/** The rows of the corridor QP that keep the body on the chosen side of each block. The lane's frame is the ribbon's. */
@final
@unmanaged
export class Passing {
  private readonly poses: Records<CurvePoint> = new Records<CurvePoint>(INTERVALS + 1);
  private readonly gradient: Floats = new Floats(4);
  private marginM: f32 = 0;
  private side: f32 = 0;
  private isRepelled: bool = false;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly survey: Survey,
    private readonly descent: Descent,
  ) {}

  /** Where a span of the window begins on the ribbon, roughly. */
  alongOf(span: i32): f32 {
    return mmToMetres(this.descent.window.point(span + 1).stationMm - this.survey.ribbon.stationMm);
  }

  /** For the span that was last linearised. */
  addRows(): void {
    const vehicle = this.vehicle;
    const model = this.descent.model;
    const spacingM = vehicle.knotSpacingM;
    const fromM = this.alongOf(model.index);
    const toM = this.alongOf(model.index + 1);
    this.marginM = this.descent.window.marginOf(model.index) + RESERVE * spacingM;
    for (let i = 0; i <= INTERVALS; i++) model.curve.evaluate(<f32>i / <f32>INTERVALS, this.poses.at(i));
    for (let i = 0; i < this.survey.count; i++) {
      const block = this.survey.block(i);
      this.side = block.side;
      if (
        block.side == 0 ||
        block.fromM > toM + vehicle.noseM + spacingM ||
        block.toM < fromM - vehicle.tailM - spacingM
      )
        continue;
      this.isRepelled = false;
      if (block.kind == BlockKind.Strip) this.addStrip(block, fromM);
      else this.addBox(block, i);
      if (this.isRepelled) block.shapesPath = true;
    }
  }

  /** Draws the same span, at a parameter, to an offset and along the road. */
  addEnd(u: f32, offsetM: f32, weight: f32): void {
    const model = this.descent.model;
    const ribbon = this.survey.ribbon;
    const road = ribbon.at;
    model.moveTo(u);
    ribbon.locate(model.at.x, model.at.y, this.alongOf(model.index));
    model.poseGradient(road.normalX, road.normalY, 0, this.gradient);
    this.descent.step.minimise(weight, ribbon.offsetM - offsetM, this.gradient);
    model.poseGradient(0, 0, 1, this.gradient);
    const skew = model.at.tangentX * road.normalX + model.at.tangentY * road.normalY;
    this.descent.step.minimise(weight * square(this.vehicle.knotSpacingM), skew, this.gradient);
  }

  /** Two rectangles come closest at a corner of one of them. The body is taken as larger by the margin. */
  private addBox(block: Block, index: i32): void {
    const noseM = this.vehicle.noseM + this.marginM;
    const tailM = this.vehicle.tailM + this.marginM;
    for (let corner = 0; corner < CORNERS; corner++) {
      const facingM = this.side * (this.survey.corner(index, corner)[1] - block.middleOffsetM);
      if (facingM < -0.4 * (block.leftM - block.rightM)) continue;
      for (let probe = -1; probe <= FLANKS + 1; probe++) {
        const aheadM = probe < 0 ? -tailM : (noseM * <f32>probe) / <f32>(FLANKS + 1);
        this.addCorner(block.cornerX(corner), block.cornerY(corner), aheadM);
      }
    }
    for (let i = 1; i <= INTERVALS; i++) {
      this.addSide(block, i, noseM);
      this.addSide(block, i, -tailM);
    }
  }

  /** A row for the moment, if it is in this span, at which a corner is `aheadM` ahead of the axle. */
  private addCorner(x: f32, y: f32, aheadM: f32): void {
    let before = aheadOf(this.poses.at(0), x, y) - aheadM;
    for (let i = 1; i <= INTERVALS; i++) {
      const after = aheadOf(this.poses.at(i), x, y) - aheadM;
      if (before > 0 && after <= 0) {
        const at = this.descent.model.at;
        this.descent.model.moveTo((<f32>i + after / (before - after)) / <f32>INTERVALS);
        const leftM = leftOf(at, x, y);
        const drift = (at.curvature * aheadM) / greater(1 - at.curvature * leftM, 0.5);
        this.addRow(aheadM, leftM, -drift, true);
      }
      before = after;
    }
  }

  /** A row for the block's side that lies abreast of the nose or the tail at a sample. */
  private addSide(block: Block, sample: i32, aheadM: f32): void {
    const pose = this.poses.at(sample);
    let nearestM = HUGE;
    let slope: f32 = 0;
    for (let corner = 0; corner < CORNERS; corner++) {
      const from = aheadOf(pose, block.cornerX(corner), block.cornerY(corner)) - aheadM;
      const to = aheadOf(pose, block.cornerX(corner + 1), block.cornerY(corner + 1)) - aheadM;
      if (from * to >= 0 || this.side * from < 0) continue;
      const leftM = leftOf(pose, block.cornerX(corner), block.cornerY(corner));
      slope = (leftOf(pose, block.cornerX(corner + 1), block.cornerY(corner + 1)) - leftM) / (to - from);
      nearestM = leftM - slope * from;
    }
    if (!(abs(slope) < 1 / LEAST_FACING) || nearestM == HUGE) return;
    this.descent.model.moveTo(<f32>sample / <f32>INTERVALS);
    this.addRow(aheadM, nearestM, -slope, false);
  }

  /** A strip is kept like an edge of the lane, at samples. It is lengthened to cover what lies between them. */
  private addStrip(block: Block, nearM: f32): void {
    const vehicle = this.vehicle;
    const ribbon = this.survey.ribbon;
    const model = this.descent.model;
    const edgeM = this.side > 0 ? block.leftM : block.rightM;
    const leftM = -this.side * vehicle.halfWidthM;
    const beyondM = ribbon.spacingM + this.marginM;
    for (let i = 0; i < 6; i++) {
      const aheadM: f32 = i % 3 == 0 ? -vehicle.tailM : i % 3 == 1 ? 0 : vehicle.noseM;
      const at = model.at;
      if (i % 3 == 0) model.moveTo(i == 0 ? 0.5 : 1);
      ribbon.locate(
        at.x + aheadM * at.tangentX - leftM * at.tangentY,
        at.y + aheadM * at.tangentY + leftM * at.tangentX,
        nearM + ribbon.spacingM,
      );
      if (ribbon.alongM < block.fromM - beyondM || ribbon.alongM > block.toM + 3 * beyondM) continue;
      const across = ribbon.at.normalY * at.tangentX - ribbon.at.normalX * at.tangentY;
      const along = ribbon.at.normalX * at.tangentX + ribbon.at.normalY * at.tangentY;
      this.addRow(aheadM, leftM + edgeM - ribbon.offsetM, along / greater(across, 0.5), true);
    }
  }

  /**
   * Something lies at (`aheadM`, `leftM`) from the model's pose. Moving the body forwards by a metre clears it by as
   * much as moving it `along` metres to the left.
   */
  private addRow(aheadM: f32, leftM: f32, along: f32, repels: bool): void {
    const model = this.descent.model;
    const step = this.descent.step;
    const at = model.at;
    const side = this.side;
    const roomM = -side * leftM - this.vehicle.halfWidthM - this.marginM;
    const berthM = BERTH * this.vehicle.halfWidthM;
    if (roomM > step.reachM / 2) return;
    const inwardX = side * (along * at.tangentX - at.tangentY);
    const inwardY = side * (along * at.tangentY + at.tangentX);
    model.poseGradient(inwardX, inwardY, side * (aheadM - leftM * along), this.gradient);
    step.require(roomM, this.gradient);
    if (roomM < berthM) this.isRepelled = true;
    if (repels && roomM < berthM) step.minimise(BERTH_WEIGHT, roomM - berthM, this.gradient);
  }
}

function aheadOf(pose: CurvePoint, x: f32, y: f32): f32 {
  return (x - pose.x) * pose.tangentX + (y - pose.y) * pose.tangentY;
}

function leftOf(pose: CurvePoint, x: f32, y: f32): f32 {
  return (y - pose.y) * pose.tangentX - (x - pose.x) * pose.tangentY;
}
