import { CORNERS } from "../../base/geometry/box";
import { greater, HUGE, square } from "../../base/math/scalar";
import { mmToMetres } from "../../base/math/units";
import { Floats } from "../../base/memory/floats";
import { CurvePoint } from "../../base/spline/cubic";
import { Vehicle } from "../../image/vehicle";
import { GaussNewton } from "../corridor/gauss-newton";
import { INTERVALS } from "../corridor/span-model";
import { RESERVE } from "../corridor/step-problem";
import { KeepOutZone, ObstacleSnapshot, ZoneKind } from "./snapshot";

/** A corner gets a row as it passes the tail, the axle, the nose, and these many places between the last two. */
const FLANKS: i32 = 2;
/** In half widths: beyond the margin, a zone repels the body up to here. This is the lateral potential, in the QP. */
const BERTH: f32 = 0.55;
const BERTH_WEIGHT: f32 = 0.4;
/** A side that is steeper to the body than this is left to its corners. */
const LEAST_FACING: f32 = 0.35;

/**
 * The rows of the corridor QP that keep the body on the chosen side of each zone. The lane's x and y and the zones'
 * both count from the Frenet frame's origin.
 */
@final
@unmanaged
export class Passing {
  private readonly gradient: Floats = new Floats(4);
  private marginM: f32 = 0;
  private side: f32 = 0;
  private isRepelled: bool = false;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly snapshot: ObstacleSnapshot,
    private readonly gaussNewton: GaussNewton,
  ) {}

  /** Roughly how far along the road a span of the window begins. */
  alongOf(span: i32): f32 {
    return mmToMetres(this.gaussNewton.window.point(span + 1).stationMm - this.snapshot.frenet.stationMm);
  }

  /** For the span that was last linearised. Returns how many zones were near it. */
  addRows(): i32 {
    const vehicle = this.vehicle;
    const model = this.gaussNewton.model;
    const spacingM = vehicle.knotSpacingM;
    const fromM = this.alongOf(model.index);
    const toM = this.alongOf(model.index + 1);
    this.marginM = this.gaussNewton.window.marginOf(model.index) + RESERVE * spacingM;
    let zones = 0;
    for (let i = 0; i < this.snapshot.count; i++) {
      const zone = this.snapshot.zone(i);
      this.side = zone.side;
      if (zone.side == 0 || zone.fromM > toM + vehicle.noseM + spacingM || zone.toM < fromM - vehicle.tailM - spacingM)
        continue;
      this.isRepelled = false;
      if (zone.kind == ZoneKind.Strip) this.addStrip(zone, fromM);
      else this.addBox(zone, i);
      if (this.isRepelled) zone.shapesPath = true;
      zones++;
    }
    return zones;
  }

  /** Draws the same span, at a parameter, to an offset and along the road. */
  addEnd(u: f32, offsetM: f32, weight: f32): void {
    const model = this.gaussNewton.model;
    const frenet = this.snapshot.frenet;
    const road = frenet.at;
    model.moveTo(u);
    frenet.locate(model.at.x, model.at.y, this.alongOf(model.index));
    model.poseGradient(road.normalX, road.normalY, 0, this.gradient);
    this.gaussNewton.step.minimise(weight, frenet.offsetM - offsetM, this.gradient);
    model.poseGradient(0, 0, 1, this.gradient);
    const skew = model.at.tangentX * road.normalX + model.at.tangentY * road.normalY;
    this.gaussNewton.step.minimise(weight * square(this.vehicle.knotSpacingM), skew, this.gradient);
  }

  /** Two rectangles come closest at a corner of one of them. The body is taken as larger by the margin. */
  private addBox(zone: KeepOutZone, index: i32): void {
    const noseM = this.vehicle.noseM + this.marginM;
    const tailM = this.vehicle.tailM + this.marginM;
    for (let corner = 0; corner < CORNERS; corner++) {
      const facingM = this.side * (this.snapshot.corner(index, corner)[1] - zone.middleOffsetM);
      if (facingM < -0.4 * (zone.leftM - zone.rightM)) continue;
      for (let probe = -1; probe <= FLANKS + 1; probe++) {
        const aheadM = probe < 0 ? -tailM : (noseM * <f32>probe) / <f32>(FLANKS + 1);
        this.addCorner(zone.cornerX(corner), zone.cornerY(corner), aheadM);
      }
    }
    for (let i = 1; i <= INTERVALS; i++) {
      this.addSide(zone, i, noseM);
      this.addSide(zone, i, -tailM);
    }
  }

  /** A row for the moment, if it is in this span, at which a corner is `aheadM` ahead of the axle. */
  private addCorner(x: f32, y: f32, aheadM: f32): void {
    let before = aheadOf(this.gaussNewton.model.sample(0), x, y) - aheadM;
    for (let i = 1; i <= INTERVALS; i++) {
      const after = aheadOf(this.gaussNewton.model.sample(i), x, y) - aheadM;
      if (before > 0 && after <= 0) {
        this.gaussNewton.model.moveTo((<f32>i + after / (before - after)) / <f32>INTERVALS);
        const at = this.gaussNewton.model.at;
        const leftM = leftOf(at, x, y);
        const drift = (at.curvature * aheadM) / greater(1 - at.curvature * leftM, 0.5);
        this.addRow(aheadM, leftM, -drift, true);
      }
      before = after;
    }
  }

  /** A row for the zone's side that lies abreast of the nose or the tail at a sample. */
  private addSide(zone: KeepOutZone, sample: i32, aheadM: f32): void {
    const pose = this.gaussNewton.model.sample(sample);
    let nearestM = HUGE;
    let slope: f32 = 0;
    for (let corner = 0; corner < CORNERS; corner++) {
      const from = aheadOf(pose, zone.cornerX(corner), zone.cornerY(corner)) - aheadM;
      const to = aheadOf(pose, zone.cornerX(corner + 1), zone.cornerY(corner + 1)) - aheadM;
      if (from * to >= 0 || this.side * from < 0) continue;
      const leftM = leftOf(pose, zone.cornerX(corner), zone.cornerY(corner));
      slope = (leftOf(pose, zone.cornerX(corner + 1), zone.cornerY(corner + 1)) - leftM) / (to - from);
      nearestM = leftM - slope * from;
    }
    if (!(abs(slope) < 1 / LEAST_FACING) || nearestM == HUGE) return;
    this.gaussNewton.model.moveToSample(sample);
    this.addRow(aheadM, nearestM, -slope, false);
  }

  /** A strip is kept like an edge of the lane, at samples. It is lengthened to cover what lies between them. */
  private addStrip(zone: KeepOutZone, nearM: f32): void {
    const vehicle = this.vehicle;
    const frenet = this.snapshot.frenet;
    const model = this.gaussNewton.model;
    const edgeM = this.side > 0 ? zone.leftM : zone.rightM;
    const leftM = -this.side * vehicle.halfWidthM;
    const beyondM = frenet.spacingM + this.marginM;
    for (let i = 0; i < 6; i++) {
      const aheadM: f32 = i % 3 == 0 ? -vehicle.tailM : i % 3 == 1 ? 0 : vehicle.noseM;
      if (i % 3 == 0) model.moveToSample(i == 0 ? INTERVALS / 2 : INTERVALS);
      const at = model.at;
      frenet.locate(
        at.x + aheadM * at.tangentX - leftM * at.tangentY,
        at.y + aheadM * at.tangentY + leftM * at.tangentX,
        nearM + aheadM + (i < 3 ? frenet.spacingM : vehicle.knotSpacingM),
      );
      if (frenet.alongM < zone.fromM - beyondM || frenet.alongM > zone.toM + 3 * beyondM) continue;
      const across = frenet.at.normalY * at.tangentX - frenet.at.normalX * at.tangentY;
      const along = frenet.at.normalX * at.tangentX + frenet.at.normalY * at.tangentY;
      this.addRow(aheadM, leftM + edgeM - frenet.offsetM, along / greater(across, 0.5), true);
    }
  }

  /**
   * Something lies at (`aheadM`, `leftM`) from the model's pose. Moving the body forwards by a metre clears it by as
   * much as moving it `along` metres to the left.
   */
  private addRow(aheadM: f32, leftM: f32, along: f32, repels: bool): void {
    const model = this.gaussNewton.model;
    const step = this.gaussNewton.step;
    const at = model.at;
    const side = this.side;
    const roomM = -side * leftM - this.vehicle.halfWidthM - this.marginM;
    const berthM = BERTH * this.vehicle.halfWidthM;
    if (roomM > step.moveM) return;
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
