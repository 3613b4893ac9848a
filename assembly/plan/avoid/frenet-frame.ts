import { WINDOW_SPANS } from "../../base/capacity";
import { clamp, clampMagnitude, HUGE, hypot, square } from "../../base/math/scalar";
import { atan2 } from "../../base/math/trig";
import { gridToMetres, metresToMm, mmToMetres } from "../../base/math/units";
import { copyRecord, Records } from "../../base/memory/records";
import { Route, ShapePoint } from "../../image/route";
import { Vehicle } from "../../image/vehicle";
import { Cursor } from "../path/cursor";

const SAMPLES_PER_KNOT: i32 = 2;
const SAMPLES_BEHIND: i32 = 6;
const SAMPLES: i32 = 2 * SAMPLES_BEHIND + SAMPLES_PER_KNOT * WINDOW_SPANS;
const REFINEMENTS: i32 = 3;

/** A point of the centre line, with the unit normal to the left and the lane's extent to each side. */
@final
@unmanaged
export class FrenetSample {
  x: f32 = 0;
  y: f32 = 0;
  normalX: f32 = 0;
  normalY: f32 = 0;
  leftM: f32 = 0;
  rightM: f32 = 0;
}

/**
 * The road around and ahead of the vehicle, as a frame: metres along it and to the left. Shackleton's straight road is
 * this one rolled out, which is how the method holds on bends. Plane x and y are metres from the frame's origin.
 */
@final
@unmanaged
export class FrenetFrame {
  /** Map grid: the origin of x and y. */
  originX: i32 = 0;
  originY: i32 = 0;
  /** The station at which `alongM` is 0. */
  stationMm: i32 = 0;
  /** The result of `locate`. */
  alongM: f32 = 0;
  offsetM: f32 = 0;
  /** The result of `place`, and the place on the centre line that `locate` found. */
  readonly at: FrenetSample = new FrenetSample();
  private readonly samples: Records<FrenetSample> = new Records<FrenetSample>(SAMPLES);
  private readonly from: ShapePoint = new ShapePoint();
  private readonly to: ShapePoint = new ShapePoint();

  constructor(
    private readonly vehicle: Vehicle,
    private readonly route: Route,
  ) {}

  get spacingM(): f32 {
    return this.vehicle.knotSpacingM / <f32>SAMPLES_PER_KNOT;
  }

  get lengthM(): f32 {
    return <f32>(SAMPLES - 1 - SAMPLES_BEHIND) * this.spacingM;
  }

  /** To the end of an open route. */
  get toFinishM(): f32 {
    return this.route.isClosed ? HUGE : mmToMetres(this.route.lengthMm - this.stationMm);
  }

  /** Call with the origin set. */
  lay(stationMm: i32): void {
    const from = this.from;
    const to = this.to;
    this.stationMm = stationMm;
    const originX = this.originX;
    const originY = this.originY;
    let index = this.route.segmentAt(this.stationOf(0));
    this.route.point(index, from);
    this.route.point(++index, to);
    for (let i = 0; i < SAMPLES; i++) {
      const atMm = this.stationOf(i);
      while (to.stationMm - atMm < 0) {
        copyRecord<ShapePoint>(from, to);
        this.route.point(++index, to);
      }
      const share = <f32>(atMm - from.stationMm) / <f32>(to.stationMm - from.stationMm);
      const sample = this.samples.at(i);
      sample.x = gridToMetres(from.x - originX) + share * gridToMetres(to.x - from.x);
      sample.y = gridToMetres(from.y - originY) + share * gridToMetres(to.y - from.y);
      sample.leftM = from.leftM + share * (to.leftM - from.leftM);
      sample.rightM = from.rightM + share * (to.rightM - from.rightM);
    }
    this.setNormals();
  }

  /** Along the path at a cursor, with a lane as wide as the vehicle. It runs straight on past the path's ends. */
  layAlong(cursor: Cursor, walker: Cursor): void {
    this.stationMm = cursor.stationMm;
    const originX = this.originX;
    const originY = this.originY;
    walker.copyFrom(cursor);
    walker.move(0);
    for (let i = 0; i < SAMPLES; i++) {
      const wantedMm = this.stationOf(i);
      walker.move(mmToMetres(wantedMm - walker.stationMm));
      const beyondM = mmToMetres(wantedMm - walker.stationMm);
      const sample = this.samples.at(i);
      sample.x = gridToMetres(walker.span.originX - originX) + walker.at.x + beyondM * walker.at.tangentX;
      sample.y = gridToMetres(walker.span.originY - originY) + walker.at.y + beyondM * walker.at.tangentY;
      sample.leftM = this.vehicle.halfWidthM + this.vehicle.marginM;
      sample.rightM = sample.leftM;
    }
    this.setNormals();
  }

  private setNormals(): void {
    for (let i = 0; i < SAMPLES; i++) {
      const before = this.sample(i - 1);
      const after = this.sample(i + 1);
      const chordM: f32 = hypot(after.x - before.x, after.y - before.y) + 1e-9;
      this.sample(i).normalX = (before.y - after.y) / chordM;
      this.sample(i).normalY = (after.x - before.x) / chordM;
    }
  }

  /** Sets `at`. Beyond its ends the centre line runs straight on. */
  place(alongM: f32, offsetM: f32): void {
    const position = alongM / this.spacingM + <f32>SAMPLES_BEHIND;
    const index = max(min(<i32>position, SAMPLES - 2), 0);
    const a = this.samples.at(index);
    const b = this.samples.at(index + 1);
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

  /** Finds a point anywhere along the road. */
  find(x: f32, y: f32): void {
    let nearest = 0;
    let least = HUGE;
    for (let i = 0; i < SAMPLES; i++) {
      const distance = square(this.samples.at(i).x - x) + square(this.samples.at(i).y - y);
      if (distance >= least) continue;
      least = distance;
      nearest = i;
    }
    this.locate(x, y, <f32>(nearest - SAMPLES_BEHIND) * this.spacingM);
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
    const index = <i32>(alongM / this.spacingM + 0.5) + SAMPLES_BEHIND;
    const a = this.sample(index - SAMPLES_PER_KNOT);
    const b = this.sample(index + SAMPLES_PER_KNOT);
    const turnRad = atan2(a.normalX * b.normalY - a.normalY * b.normalX, a.normalX * b.normalX + a.normalY * b.normalY);
    return turnRad / (2 * this.vehicle.knotSpacingM);
  }

  private sample(index: i32): FrenetSample {
    return this.samples.at(max(min(index, SAMPLES - 1), 0));
  }

  private stationOf(sample: i32): i32 {
    return this.stationMm + metresToMm(<f32>(sample - SAMPLES_BEHIND) * this.spacingM);
  }
}
