import { floorDivide, HUGE, hypot, lesser } from "../base/math/scalar";
import { gridToMetres, metresToGrid, mmToMetres } from "../base/math/units";
import { Bytes } from "../base/memory/bytes";
import { Checkpoint, Header, Leg, Packing, PathSegment, Point, SpeedZone } from "../boundary/image";
import { Flash } from "./flash";

/** Spacing of the made-up points that carry an open route straight on past its ends. */
const EXTENSION_M: i32 = 50;
const SEARCH_STEPS: i32 = 32;
/** As in a manoeuvre. */
export const REVERSE_MPS: f32 = 1.5;
/** A span that meets more zones than this is given the speed of a creep. */
const MAX_ZONES_MET: i32 = 64;
const CREEP_MPS: f32 = 0.3;

@final
@unmanaged
export class ShapePoint {
  /** Map grid */
  x: i32 = 0;
  y: i32 = 0;
  stationMm: i32 = 0;
  leftM: f32 = 0;
  rightM: f32 = 0;
}

/**
 * One leg of the route, as a sequence of shape points without ends: a closed route repeats, an open leg runs straight on.
 * Indices and stations count from the leg's start. Only a route that changes direction has more than one.
 */
@final
@unmanaged
export class Route {
  isClosed: bool = false;
  legs: i32 = 0;
  /** Whether any leg is driven in reverse. */
  reverses: bool = false;
  /** There is at least one if the corridor has been planned in advance. */
  checkpoints: i32 = 0;
  knotShiftMm: i32 = 0;

  leg: i32 = 0;
  direction: f32 = 1;
  /** Where the leg starts on the whole route. */
  startMm: i32 = 0;
  lengthMm: i32 = 0;
  pointCount: i32 = 0;
  /** Of a taught path, or 0. */
  pathSegments: i32 = 0;
  /** Whether the image has the tables of format 3. */
  private hasLegs: bool = false;
  private segmentsAt: i32 = 0;
  private pointsAt: i32 = 0;
  private readonly scratch: ShapePoint = new ShapePoint();

  constructor(readonly flash: Flash) {}

  /** Call once the image's tables have been checked. Selects the first leg, and returns false if any is malformed. */
  open(): bool {
    const flash = this.flash;
    this.isClosed = flash.word(Header.IsClosed) != 0;
    this.hasLegs = flash.word(Header.Version) > 2;
    this.checkpoints = this.hasLegs ? flash.word(Header.CheckpointCount) : 0;
    this.knotShiftMm = this.hasLegs ? flash.word(Header.KnotShiftMm) & 0xffff : 0;
    this.legs = this.hasLegs ? flash.word(Header.LegCount) : 1;
    if (this.legs > (this.isClosed ? 1 : Packing.MaxLegs)) return false;
    for (let leg = this.legs - 1; leg >= 0; leg--) {
      if (!this.select(leg)) return false;
      if (this.direction < 0) this.reverses = true;
    }
    return true;
  }

  /** Returns false if the leg is malformed. */
  select(leg: i32): bool {
    const flash = this.flash;
    const isLast = leg == this.legs - 1;
    const points = flash.word(Header.PointCount);
    const segments = flash.word(Header.Version) > 1 ? flash.word(Header.SegmentCount) : 0;
    const firstPoint = this.legWord(leg, Leg.FirstPoint);
    const firstSegment = this.legWord(leg, Leg.FirstSegment);
    const lastPoint = isLast ? points - 1 : this.legWord(leg + 1, Leg.FirstPoint);
    const endSegment = isLast ? segments : this.legWord(leg + 1, Leg.FirstSegment);
    if (firstPoint < 0 || lastPoint <= firstPoint || lastPoint >= points) return false;
    if (firstSegment < 0 || endSegment < firstSegment + min(segments, 1) || endSegment > segments) return false;
    this.leg = leg;
    this.direction = this.legWord(leg, Leg.Direction) < 0 ? -1 : 1;
    this.pointCount = lastPoint - firstPoint + 1;
    this.pathSegments = endSegment - firstSegment;
    this.pointsAt = flash.word(Header.PointsAt) + firstPoint * Point.Bytes;
    this.segmentsAt = flash.word(Header.SegmentsAt) + firstSegment * PathSegment.Bytes;
    const endAt = isLast ? Header.LengthMm : this.pointsAt + (this.pointCount - 1) * Point.Bytes + Point.StationMm;
    this.lengthMm = flash.word(endAt);
    this.startMm = flash.word(this.pointsAt + Point.StationMm);
    this.lengthMm -= this.startMm;
    return this.lengthMm > 0;
  }

  /** The lowest speed that the route asks for between two stations, or `HUGE`. */
  speedLimitMps(fromMm: i32, toMm: i32): f32 {
    const flash = this.flash;
    const zones = this.hasLegs ? flash.word(Header.SpeedZoneCount) : 0;
    let speedMps = this.direction < 0 ? REVERSE_MPS : HUGE;
    if (zones == 0) return speedMps;
    const zonesAt = flash.word(Header.SpeedZonesAt);
    const lapMm = this.lengthMm;
    const shiftMm = this.isClosed ? -floorDivide(fromMm, lapMm) * lapMm : this.startMm;
    const firstMm = shiftMm + (this.isClosed ? fromMm : min(max(fromMm, 0), lapMm - 1));
    let lastMm = shiftMm + (this.isClosed ? toMm : min(toMm, lapMm - 1));
    let low = 0;
    for (let step = 0, high = zones; step < SEARCH_STEPS && high - low > 1; step++) {
      const middle = (low + high) >> 1;
      if (flash.word(zonesAt + middle * SpeedZone.Bytes + SpeedZone.StationMm) <= firstMm) low = middle;
      else high = middle;
    }
    for (let i = 0; i < MAX_ZONES_MET; i++) {
      const zone = flash.read(zonesAt + low * SpeedZone.Bytes, SpeedZone.Bytes);
      if (i > 0 && zone.read<i32>(SpeedZone.StationMm) > lastMm) return speedMps;
      speedMps = lesser(speedMps, zone.read<f32>(SpeedZone.SpeedMps));
      if (++low < zones) continue;
      if (!this.isClosed) return speedMps;
      low = 0;
      lastMm -= lapMm;
    }
    return lesser(speedMps, CREEP_MPS);
  }

  /** Where in the image the leg's last checkpoint up to a station is, or 0. */
  checkpointBefore(stationMm: i32): i32 {
    const flash = this.flash;
    let found = 0;
    let low = 0;
    let high = this.checkpoints;
    const tableAt = flash.word(Header.CheckpointsAt);
    for (let step = 0; step < SEARCH_STEPS && low < high; step++) {
      const middle = (low + high) >> 1;
      const at = tableAt + middle * Checkpoint.Bytes;
      const leg = flash.read(at, Checkpoint.Places)[Checkpoint.Leg];
      const isBefore = leg == this.leg ? flash.word(at + Checkpoint.StationMm) <= stationMm : leg < this.leg;
      if (isBefore && leg == this.leg) found = at;
      if (isBefore) low = middle + 1;
      else high = middle;
    }
    return found;
  }

  /** The same for the checkpoint with which every lap of a closed route begins. */
  get lapCheckpoint(): i32 {
    return this.isClosed && this.checkpoints > 0 ? this.flash.word(Header.CheckpointsAt) : 0;
  }

  /** It stays valid until the image is read again. */
  pathSegment(index: i32): Bytes {
    return this.flash.read(this.segmentsAt + index * PathSegment.Bytes, PathSegment.Bytes);
  }

  get segmentCount(): i32 {
    return this.isClosed ? this.pointCount : this.pointCount - 1;
  }

  point(index: i32, out: ShapePoint): void {
    const last = this.pointCount - 1;
    if (this.isClosed) {
      const lap = floorDivide(index, this.pointCount);
      this.stored(index - lap * this.pointCount, out);
      out.stationMm += lap * this.lengthMm;
    } else if (index < 0) {
      this.extension(1, 0, -index, out);
    } else if (index > last) {
      this.extension(last - 1, last, index - last, out);
    } else {
      this.stored(index, out);
    }
  }

  /** The segment that holds a station within a few laps of the start. */
  segmentAt(stationMm: i32): i32 {
    if (!this.isClosed && stationMm < 0) return floorDivide(stationMm, EXTENSION_M * 1000);
    const lap = this.isClosed ? floorDivide(stationMm, this.lengthMm) : 0;
    const withinMm = stationMm - lap * this.lengthMm;
    let low = 0;
    let high = this.pointCount;
    for (let step = 0; step < SEARCH_STEPS && high - low > 1; step++) {
      const middle = (low + high) >> 1;
      this.stored(middle, this.scratch);
      if (this.scratch.stationMm <= withinMm) low = middle;
      else high = middle;
    }
    return low + lap * this.pointCount;
  }

  private legWord(leg: i32, field: Leg): i32 {
    return this.hasLegs ? this.flash.word(this.flash.word(Header.LegsAt) + leg * Leg.Bytes + field) : 0;
  }

  private stored(index: i32, out: ShapePoint): void {
    const bytes = this.flash.read(this.pointsAt + index * Point.Bytes, Point.Bytes);
    out.x = bytes.read<i32>(Point.X);
    out.y = bytes.read<i32>(Point.Y);
    out.stationMm = bytes.read<i32>(Point.StationMm) - this.startMm;
    out.leftM = mmToMetres(bytes.read<u16>(Point.LeftMm));
    out.rightM = mmToMetres(bytes.read<u16>(Point.RightMm));
  }

  private extension(inner: i32, end: i32, steps: i32, out: ShapePoint): void {
    this.stored(inner, this.scratch);
    this.stored(end, out);
    const dx = gridToMetres(out.x - this.scratch.x);
    const dy = gridToMetres(out.y - this.scratch.y);
    const stretch = <f32>(steps * EXTENSION_M) / hypot(dx, dy);
    out.x += metresToGrid(dx * stretch);
    out.y += metresToGrid(dy * stretch);
    out.stationMm += (end - inner) * steps * EXTENSION_M * 1000;
  }
}
