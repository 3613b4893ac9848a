import { floorDivide, hypot } from "../base/math/scalar";
import { gridToMetres, metresToGrid, mmToMetres } from "../base/math/units";
import { Bytes } from "../base/memory/bytes";
import { Header, PathSegment, Point } from "../boundary/image";
import { Flash } from "./flash";

/** Spacing of the made-up points that carry an open route straight on past its ends. */
const EXTENSION_M: i32 = 50;
const SEARCH_STEPS: i32 = 32;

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

/** The route's shape points, as a sequence without ends: a closed route repeats, an open one runs straight on. */
@final
@unmanaged
export class Route {
  isClosed: bool = false;
  lengthMm: i32 = 0;
  pointCount: i32 = 0;
  /** Of a taught path, or 0. */
  pathSegments: i32 = 0;
  private segmentsAt: i32 = 0;
  private pointsAt: i32 = 0;
  private readonly scratch: ShapePoint = new ShapePoint();

  constructor(private readonly flash: Flash) {}

  /** Call once the image has been checked. */
  open(): void {
    this.isClosed = this.flash.word(Header.IsClosed) != 0;
    this.lengthMm = this.flash.word(Header.LengthMm);
    this.pointCount = this.flash.word(Header.PointCount);
    this.pointsAt = this.flash.word(Header.PointsAt);
    this.pathSegments = this.flash.word(Header.Version) > 1 ? this.flash.word(Header.SegmentCount) : 0;
    this.segmentsAt = this.flash.word(Header.SegmentsAt);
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

  private stored(index: i32, out: ShapePoint): void {
    const bytes = this.flash.read(this.pointsAt + index * Point.Bytes, Point.Bytes);
    out.x = bytes.read<i32>(Point.X);
    out.y = bytes.read<i32>(Point.Y);
    out.stationMm = bytes.read<i32>(Point.StationMm);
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
