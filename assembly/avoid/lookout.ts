import { Edge } from "../geometry/edge";
import { Swath } from "../geometry/swath";
import { greater, hypot, lesser } from "../math/scalar";
import { gridToMetres, mmToMetres } from "../math/units";
import { Span } from "../path/span";
import { Vehicle } from "../route/vehicle";
import { CurvePoint } from "../spline/cubic";
import { CORNERS } from "./box";
import { Block, BlockKind, Survey } from "./survey";

/** A span is swept as this many arcs. What they miss of its change of curvature is added to the margin. */
export const PARTS: i32 = 6;
/** Thousands of instructions, roughly, to sweep an arc past a block. */
const SWEEP_WORK: i32 = 12;
const SLICE_WORK: i32 = 40;

/** The gate between a span and the obstacles. Like the lane's, it knows nothing of how the span came about. */
@final
@unmanaged
export class Lookout {
  /** Counts up in thousands of instructions. The caller clears it at the start of a slice. */
  work: i32 = 0;
  private readonly swath: Swath;
  private readonly edge: Edge = new Edge();
  private readonly pose: CurvePoint = new CurvePoint();
  private neededM: f32 = 0;
  private reachM: f32 = 0;
  private isLaid: bool = false;
  private curvature: f32 = 0;
  private lengthM: f32 = 0;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly survey: Survey,
  ) {
    this.swath = new Swath(vehicle);
  }

  get isTired(): bool {
    return this.work >= SLICE_WORK;
  }

  /** From the body at a pose to a block as it stands, or `limitM` if that is less. */
  roomAt(pose: CurvePoint, block: Block, limitM: f32): f32 {
    let roomM = limitM;
    this.swath.lay(pose.x, pose.y, pose.tangentX, pose.tangentY, 0, 0);
    for (let i = 0; i < CORNERS; i++) {
      block.edge(i, this.edge);
      roomM = this.swath.gapTo(this.edge, roomM);
    }
    return roomM;
  }

  /** Takes up one part of a span, which is to keep a margin from everything. */
  begin(span: Span, part: i32, marginM: f32): void {
    const vehicle = this.vehicle;
    const pose = this.pose;
    const width = (span.to - span.from) / <f32>PARTS;
    const from = span.from + width * <f32>part;
    span.evaluate(from + width / 2, pose);
    const lengthM = pose.pace * width;
    const bodyM = hypot(greater(vehicle.noseM, vehicle.tailM), vehicle.halfWidthM);
    this.curvature = pose.curvature;
    this.lengthM = lengthM;
    this.neededM = marginM + abs(span.curvatureRate(pose)) * lengthM * lengthM * (bodyM / 8 + lengthM / 12);
    this.reachM = lengthM + bodyM + this.neededM;
    span.evaluate(from, pose);
    pose.x += gridToMetres(span.originX - this.survey.ribbon.originX);
    pose.y += gridToMetres(span.originY - this.survey.ribbon.originY);
    this.isLaid = false;
    this.work++;
  }

  /** Whether the body comes within the margin of a block. A NaN counts as contact. */
  meets(block: Block, span: Span): bool {
    if (block.kind == BlockKind.Strip)
      return this.meetsStrip(block, mmToMetres(span.stationMm - this.survey.ribbon.stationMm));
    const pose = this.pose;
    if (hypot(block.x - pose.x, block.y - pose.y) > this.reachM + hypot(block.halfLengthM, block.halfWidthM))
      return false;
    this.work += SWEEP_WORK;
    for (let i = 0; i < CORNERS; i++) {
      block.edge(i, this.edge);
      if (this.meetsEdge()) return true;
    }
    return block.holds(pose.x, pose.y);
  }

  /** A strip's sides bend with the road, so they are taken a rib at a time. */
  private meetsStrip(block: Block, nearM: f32): bool {
    const ribbon = this.survey.ribbon;
    ribbon.locate(this.pose.x, this.pose.y, nearM);
    this.work++;
    const offsetM = ribbon.offsetM;
    const fromM = greater(block.fromM, ribbon.alongM - 1.5 * this.reachM);
    const toM = lesser(block.toM, ribbon.alongM + 1.5 * this.reachM);
    const asideM = block.asideM(offsetM);
    if (fromM > toM || asideM > this.reachM) return false;
    if (asideM < 0 && ribbon.alongM > fromM && ribbon.alongM < toM) return true;
    const sideM = offsetM > block.middleOffsetM ? block.leftM : block.rightM;
    this.work += SWEEP_WORK;
    for (let alongM = fromM; alongM < toM; alongM += ribbon.spacingM) {
      if (this.meetsLine(alongM, sideM, lesser(alongM + ribbon.spacingM, toM), sideM)) return true;
    }
    return (
      this.meetsLine(fromM, block.rightM, fromM, block.leftM) || this.meetsLine(toM, block.rightM, toM, block.leftM)
    );
  }

  private meetsLine(fromAlongM: f32, fromOffsetM: f32, toAlongM: f32, toOffsetM: f32): bool {
    const ribbon = this.survey.ribbon;
    ribbon.place(fromAlongM, fromOffsetM);
    const x = ribbon.at.x;
    const y = ribbon.at.y;
    ribbon.place(toAlongM, toOffsetM);
    this.edge.setLine(x, y, ribbon.at.x, ribbon.at.y);
    return this.meetsEdge();
  }

  private meetsEdge(): bool {
    const pose = this.pose;
    if (!this.isLaid) this.swath.lay(pose.x, pose.y, pose.tangentX, pose.tangentY, this.curvature, this.lengthM);
    this.isLaid = true;
    return !(this.swath.gapTo(this.edge, this.neededM) >= this.neededM);
  }
}
