import { WINDOW_SPANS } from "../capacity";
import { clamp, clampMagnitude, HUGE, hypot, square } from "../math/scalar";
import { atan2 } from "../math/trig";
import { gridToMetres, metresToMm, mmToMetres } from "../math/units";
import { copyRecord, Records } from "../memory/records";
import { Route, ShapePoint } from "../route/route";
import { Vehicle } from "../route/vehicle";

const RIBS_PER_KNOT: i32 = 2;
const RIBS_BEHIND: i32 = 6;
const RIBS: i32 = 2 * RIBS_BEHIND + RIBS_PER_KNOT * WINDOW_SPANS;
const REFINEMENTS: i32 = 3;

/** A point of the centre line, with the unit normal to the left and the lane's extent to each side. */
@final
@unmanaged
export class Rib {
  x: f32 = 0;
  y: f32 = 0;
  normalX: f32 = 0;
  normalY: f32 = 0;
  leftM: f32 = 0;
  rightM: f32 = 0;
}

/**
 * The road around and ahead of the vehicle, as a frame: metres along it and to the left. Shackleton's straight road is
 * this one rolled out, which is how the method holds on bends.
 */
@final
@unmanaged
export class Ribbon {
  /** Map grid: the origin of x and y. */
  originX: i32 = 0;
  originY: i32 = 0;
  /** The station at which `alongM` is 0. */
  stationMm: i32 = 0;
  /** The result of `locate`. */
  alongM: f32 = 0;
  offsetM: f32 = 0;
  /** The result of `place`, and the place on the centre line that `locate` found. */
  readonly at: Rib = new Rib();
  private readonly ribs: Records<Rib> = new Records<Rib>(RIBS);
  private readonly from: ShapePoint = new ShapePoint();
  private readonly to: ShapePoint = new ShapePoint();

  constructor(
    private readonly vehicle: Vehicle,
    private readonly route: Route,
  ) {}

  get spacingM(): f32 {
    return this.vehicle.knotSpacingM / <f32>RIBS_PER_KNOT;
  }

  get lengthM(): f32 {
    return <f32>(RIBS - 1 - RIBS_BEHIND) * this.spacingM;
  }

  /** To the end of an open route. */
  get toFinishM(): f32 {
    return this.route.isClosed ? HUGE : mmToMetres(this.route.lengthMm - this.stationMm);
  }

  lay(stationMm: i32, originX: i32, originY: i32): void {
    const from = this.from;
    const to = this.to;
    this.stationMm = stationMm;
    this.originX = originX;
    this.originY = originY;
    let index = this.route.segmentAt(this.stationOf(0));
    this.route.point(index, from);
    this.route.point(++index, to);
    for (let i = 0; i < RIBS; i++) {
      const atMm = this.stationOf(i);
      while (to.stationMm - atMm < 0) {
        copyRecord<ShapePoint>(from, to);
        this.route.point(++index, to);
      }
      const share = <f32>(atMm - from.stationMm) / <f32>(to.stationMm - from.stationMm);
      const rib = this.ribs.at(i);
      rib.x = gridToMetres(from.x - originX) + share * gridToMetres(to.x - from.x);
      rib.y = gridToMetres(from.y - originY) + share * gridToMetres(to.y - from.y);
      rib.leftM = from.leftM + share * (to.leftM - from.leftM);
      rib.rightM = from.rightM + share * (to.rightM - from.rightM);
    }
    for (let i = 0; i < RIBS; i++) {
      const before = this.rib(i - 1);
      const after = this.rib(i + 1);
      const chordM: f32 = hypot(after.x - before.x, after.y - before.y) + 1e-9;
      this.rib(i).normalX = (before.y - after.y) / chordM;
      this.rib(i).normalY = (after.x - before.x) / chordM;
    }
  }

  /** Sets `at`. Beyond its ends the ribbon runs straight on. */
  place(alongM: f32, offsetM: f32): void {
    const position = alongM / this.spacingM + <f32>RIBS_BEHIND;
    const index = max(min(<i32>position, RIBS - 2), 0);
    const a = this.ribs.at(index);
    const b = this.ribs.at(index + 1);
    const share = position - <f32>index;
    const within = clamp(share, 0, 1);
    const at = this.at;
    at.normalX = a.normalX + within * (b.normalX - a.normalX);
    at.normalY = a.normalY + within * (b.normalY - a.normalY);
    at.leftM = a.leftM + within * (b.leftM - a.leftM);
    at.rightM = a.rightM + within * (b.rightM - a.rightM);
    at.x = a.x + share * (b.x - a.x) + offsetM * at.normalX;
    at.y = a.y + share * (b.y - a.y) + offsetM * at.normalY;
  }

  /** Finds a point anywhere on it. */
  find(x: f32, y: f32): void {
    let nearest = 0;
    let least = HUGE;
    for (let i = 0; i < RIBS; i++) {
      const distance = square(this.ribs.at(i).x - x) + square(this.ribs.at(i).y - y);
      if (distance >= least) continue;
      least = distance;
      nearest = i;
    }
    this.locate(x, y, <f32>(nearest - RIBS_BEHIND) * this.spacingM);
  }

  /** Finds a point that is within a few metres of being `nearM` along. */
  locate(x: f32, y: f32, nearM: f32): void {
    const at = this.at;
    this.alongM = nearM;
    for (let i = 0; i < REFINEMENTS; i++) {
      this.place(this.alongM, 0);
      this.alongM += clampMagnitude((x - at.x) * at.normalY - (y - at.y) * at.normalX, 5 * this.spacingM);
    }
    this.offsetM = (x - at.x) * at.normalX + (y - at.y) * at.normalY;
  }

  /** The mean over a knot spacing to each side. */
  curvatureAt(alongM: f32): f32 {
    const index = <i32>(alongM / this.spacingM + 0.5) + RIBS_BEHIND;
    const a = this.rib(index - RIBS_PER_KNOT);
    const b = this.rib(index + RIBS_PER_KNOT);
    const turnRad = atan2(a.normalX * b.normalY - a.normalY * b.normalX, a.normalX * b.normalX + a.normalY * b.normalY);
    return turnRad / (2 * this.vehicle.knotSpacingM);
  }

  private rib(index: i32): Rib {
    return this.ribs.at(max(min(index, RIBS - 1), 0));
  }

  private stationOf(rib: i32): i32 {
    return this.stationMm + metresToMm(<f32>(rib - RIBS_BEHIND) * this.spacingM);
  }
}
