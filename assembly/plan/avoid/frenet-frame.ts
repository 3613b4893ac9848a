import { WINDOW_SPANS } from "../../base/capacity";
import { clamp, clampMagnitude, greater, HUGE, hypot, square } from "../../base/math/scalar";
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
/** In samples: a place along the road that moves by less than this has been found. */
const FOUND: f32 = 0.02;
/** In samples, of about 300 instructions. */
const SLICE_WORK: i32 = 80;
const MAX_MOVES: i32 = 10;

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
  /** Between samples. */
  spacingM: f32 = 0;
  /** The greatest curvature between two samples. */
  sharpestBend: f32 = 0;
  /** The result of `locate`. */
  alongM: f32 = 0;
  offsetM: f32 = 0;
  /** The result of `place`, and the place on the centre line that `locate` found. */
  readonly at: FrenetSample = new FrenetSample();
  private readonly samples: Records<FrenetSample> = new Records<FrenetSample>(SAMPLES);
  private readonly from: ShapePoint = new ShapePoint();
  private readonly to: ShapePoint = new ShapePoint();
  /** While it is being laid: the next sample, and the route's point that `to` holds. */
  private next: i32 = SAMPLES;
  private index: i32 = 0;
  private isAlongPath: bool = false;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly route: Route,
  ) {}

  get lengthM(): f32 {
    return <f32>(SAMPLES - 1 - SAMPLES_BEHIND) * this.spacingM;
  }

  /** To the end of an open route. */
  get toFinishM(): f32 {
    return this.route.isClosed ? HUGE : mmToMetres(this.route.lengthMm - this.stationMm);
  }

  get isLaid(): bool {
    return this.next == SAMPLES;
  }

  /** Call with the origin set, and then `layMore` until it is laid. On a pass the road is the path itself. */
  begin(cursor: Cursor, isAlongPath: bool): void {
    this.stationMm = cursor.stationMm;
    this.spacingM = this.vehicle.knotSpacingM / <f32>SAMPLES_PER_KNOT;
    this.isAlongPath = isAlongPath;
    this.next = 0;
    this.sharpestBend = 0;
    if (isAlongPath) return;
    this.index = this.route.segmentAt(this.stationOf(0));
    this.route.point(this.index, this.from);
    this.route.point(++this.index, this.to);
  }

  /** One slice. `walker` is a cursor to spare. */
  layMore(cursor: Cursor, walker: Cursor): void {
    const first = this.next;
    if (this.isAlongPath) {
      walker.copyFrom(cursor);
      walker.move(0);
    }
    for (let work = 0; work < SLICE_WORK && !this.isLaid; this.next++)
      work += this.isAlongPath ? this.sampleAlong(walker) : this.sampleRoute();
    for (let i = max(first - 1, 0); i < (this.isLaid ? SAMPLES : this.next - 1); i++) {
      const before = this.sample(i - 1);
      const after = this.sample(i + 1);
      const chordM: f32 = hypot(after.x - before.x, after.y - before.y) + 1e-9;
      const sample = this.samples.at(i);
      sample.normalX = (before.y - after.y) / chordM;
      sample.normalY = (after.x - before.x) / chordM;
      const turn = abs(before.normalX * sample.normalY - before.normalY * sample.normalX);
      this.sharpestBend = greater(this.sharpestBend, turn / this.spacingM);
    }
  }

  /** Sets the next sample, and returns the work that it took. */
  private sampleRoute(): i32 {
    const from = this.from;
    const to = this.to;
    const atMm = this.stationOf(this.next);
    const index = this.index;
    while (to.stationMm - atMm < 0) {
      copyRecord<ShapePoint>(from, to);
      this.route.point(++this.index, to);
    }
    const share = <f32>(atMm - from.stationMm) / <f32>(to.stationMm - from.stationMm);
    const sample = this.samples.at(this.next);
    sample.x = gridToMetres(from.x - this.originX) + share * gridToMetres(to.x - from.x);
    sample.y = gridToMetres(from.y - this.originY) + share * gridToMetres(to.y - from.y);
    sample.leftM = from.leftM + share * (to.leftM - from.leftM);
    sample.rightM = from.rightM + share * (to.rightM - from.rightM);
    return 1 + 2 * (this.index - index);
  }

  /** The same, with a lane as wide as the vehicle. It runs straight on past the path's ends. */
  private sampleAlong(walker: Cursor): i32 {
    const wantedMm = this.stationOf(this.next);
    let work = 0;
    for (let last = -1; work < MAX_MOVES && walker.spanNumber != last; work++) {
      last = walker.spanNumber;
      walker.move(mmToMetres(wantedMm - walker.stationMm));
    }
    const beyondM = mmToMetres(wantedMm - walker.stationMm);
    const sample = this.samples.at(this.next);
    sample.x = gridToMetres(walker.span.originX - this.originX) + walker.at.x + beyondM * walker.at.tangentX;
    sample.y = gridToMetres(walker.span.originY - this.originY) + walker.at.y + beyondM * walker.at.tangentY;
    sample.leftM = this.vehicle.halfWidthM + this.vehicle.marginM;
    sample.rightM = sample.leftM;
    return 1 + work;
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
      const aheadM = (x - at.x) * at.normalY - (y - at.y) * at.normalX;
      this.alongM += clampMagnitude(aheadM, 5 * this.spacingM);
      if (abs(aheadM) < FOUND * this.spacingM) break;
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
