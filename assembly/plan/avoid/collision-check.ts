import { CORNERS } from "../../base/geometry/box";
import { Edge } from "../../base/geometry/edge";
import { greater, hypot, lesser } from "../../base/math/scalar";
import { gridToMetres, mmToMetres } from "../../base/math/units";
import { CurvePoint } from "../../base/spline/cubic";
import { Vehicle } from "../../image/vehicle";
import { Span } from "../path/span";
import { SweptArea } from "../path/swept-area";
import { KeepOutZone, ObstacleSnapshot, ZoneKind } from "./snapshot";

/** A span is swept as this many arcs. What they miss of its change of curvature is added to the margin. */
export const PARTS: i32 = 6;
/** Thousands of instructions, roughly, to sweep an arc past a zone. */
const SWEEP_WORK: i32 = 12;
const SLICE_WORK: i32 = 40;

/** The gate between a span and the obstacles. Like the lane's, it knows nothing of how the span came about. */
@final
@unmanaged
export class CollisionCheck {
  /** Counts up in thousands of instructions. The caller clears it at the start of a slice. */
  work: i32 = 0;
  private readonly swept: SweptArea;
  private readonly edge: Edge = new Edge();
  private readonly pose: CurvePoint = new CurvePoint();
  private neededM: f32 = 0;
  private reachM: f32 = 0;
  private isLaid: bool = false;
  private curvature: f32 = 0;
  private lengthM: f32 = 0;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly snapshot: ObstacleSnapshot,
  ) {
    this.swept = new SweptArea(vehicle);
  }

  get isTired(): bool {
    return this.work >= SLICE_WORK;
  }

  /** From the body at a pose to a zone as it stands, or `limitM` if that is less. */
  roomAt(pose: CurvePoint, zone: KeepOutZone, limitM: f32): f32 {
    let roomM = limitM;
    this.swept.lay(pose.x, pose.y, pose.tangentX, pose.tangentY, 0, 0);
    for (let i = 0; i < CORNERS; i++) {
      zone.edge(i, this.edge);
      roomM = this.swept.gapTo(this.edge, roomM);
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
    pose.x += gridToMetres(span.originX - this.snapshot.frenet.originX);
    pose.y += gridToMetres(span.originY - this.snapshot.frenet.originY);
    this.isLaid = false;
    this.work++;
  }

  /** Whether the body comes within the margin of a zone. A NaN counts as contact. */
  meets(zone: KeepOutZone, span: Span): bool {
    if (zone.kind == ZoneKind.Strip)
      return this.meetsStrip(zone, mmToMetres(span.stationMm - this.snapshot.frenet.stationMm));
    const pose = this.pose;
    if (hypot(zone.x - pose.x, zone.y - pose.y) > this.reachM + hypot(zone.halfLengthM, zone.halfWidthM)) return false;
    this.work += SWEEP_WORK;
    for (let i = 0; i < CORNERS; i++) {
      zone.edge(i, this.edge);
      if (this.meetsEdge()) return true;
    }
    return zone.holds(pose.x, pose.y);
  }

  /** A strip's sides bend with the road, so they are taken a sample at a time. */
  private meetsStrip(zone: KeepOutZone, nearM: f32): bool {
    const frenet = this.snapshot.frenet;
    frenet.locate(this.pose.x, this.pose.y, nearM);
    this.work++;
    const offsetM = frenet.offsetM;
    const fromM = greater(zone.fromM, frenet.alongM - 1.5 * this.reachM);
    const toM = lesser(zone.toM, frenet.alongM + 1.5 * this.reachM);
    const asideM = zone.asideM(offsetM);
    if (fromM > toM || asideM > this.reachM) return false;
    if (asideM < 0 && frenet.alongM > fromM && frenet.alongM < toM) return true;
    const sideM = offsetM > zone.middleOffsetM ? zone.leftM : zone.rightM;
    this.work += SWEEP_WORK;
    for (let alongM = fromM; alongM < toM; alongM += frenet.spacingM) {
      if (this.meetsLine(alongM, sideM, lesser(alongM + frenet.spacingM, toM), sideM)) return true;
    }
    return this.meetsLine(fromM, zone.rightM, fromM, zone.leftM) || this.meetsLine(toM, zone.rightM, toM, zone.leftM);
  }

  private meetsLine(fromAlongM: f32, fromOffsetM: f32, toAlongM: f32, toOffsetM: f32): bool {
    const frenet = this.snapshot.frenet;
    frenet.place(fromAlongM, fromOffsetM);
    const x = frenet.at.x;
    const y = frenet.at.y;
    frenet.place(toAlongM, toOffsetM);
    this.edge.setLine(x, y, frenet.at.x, frenet.at.y);
    return this.meetsEdge();
  }

  private meetsEdge(): bool {
    const pose = this.pose;
    if (!this.isLaid) this.swept.lay(pose.x, pose.y, pose.tangentX, pose.tangentY, this.curvature, this.lengthM);
    this.isLaid = true;
    return !(this.swept.gapTo(this.edge, this.neededM) >= this.neededM);
  }
}
