import { Motion } from "../base/geometry/bicycle-state";
import { PassLimit, PassLine } from "../boundary/field";
import { Header, PathSegment } from "../boundary/image";
import { Flash } from "./flash";

/** One line of the route's passes at a time, and one segment of that. */
@final
@unmanaged
export class PassLines {
  /** 0 if the route has no passes. */
  count: i32 = 0;
  widthM: f32 = 0;
  /** From the middle of the rear axle to the middle of the implement. */
  implementLeftM: f32 = 0;

  line: i32 = 0;
  segments: i32 = 0;
  firstPass: i32 = 0;
  lastPass: i32 = 0;
  ownPass: i32 = 0;
  isEased: bool = false;

  /** Map grid */
  x: i32 = 0;
  y: i32 = 0;
  stationMm: i32 = 0;
  lengthM: f32 = 0;
  private headingRad: f32 = 0;
  private curvature: f32 = 0;
  private sharpness: f32 = 0;
  private linesAt: i32 = 0;
  private segmentsAt: i32 = 0;

  constructor(private readonly flash: Flash) {}

  /** Call once the image's tables have been checked. Returns false if a line is malformed. */
  open(): bool {
    const flash = this.flash;
    this.count = flash.word(Header.Version) > 2 ? flash.word(Header.PassLineCount) : 0;
    if (this.count == 0) return true;
    this.linesAt = flash.word(Header.PassLinesAt);
    this.widthM = reinterpret<f32>(flash.word(Header.PassWidthM));
    this.implementLeftM = reinterpret<f32>(flash.word(Header.ImplementLeftM));
    if (!(this.count <= PassLimit.Lines && this.widthM >= 0.05 && this.widthM <= 100 && abs(this.implementLeftM) <= 20))
      return false;
    const totalBytes = flash.word(Header.TotalBytes);
    for (let line = 0; line < this.count; line++) {
      this.select(line);
      const at = this.segmentsAt;
      if (at < Header.Bytes || at > totalBytes || (at & 3) != 0) return false;
      if (this.segments < 1 || this.segments > (totalBytes - at) / PathSegment.Bytes) return false;
      if (this.firstPass < -PassLimit.Pass || this.lastPass > PassLimit.Pass) return false;
      if (this.ownPass < this.firstPass || this.ownPass > this.lastPass) return false;
    }
    return true;
  }

  select(line: i32): void {
    const bytes = this.flash.read(this.linesAt + line * PassLine.Bytes, PassLine.Bytes);
    this.line = line;
    this.segmentsAt = bytes.read<i32>(PassLine.SegmentsAt);
    this.segments = bytes.read<i32>(PassLine.SegmentCount);
    this.firstPass = bytes.read<i32>(PassLine.FirstPass);
    this.lastPass = bytes.read<i32>(PassLine.LastPass);
    this.ownPass = bytes.read<i32>(PassLine.OwnPass);
    this.isEased = bytes.read<i32>(PassLine.IsEased) != 0;
  }

  load(segment: i32): void {
    const bytes = this.flash.read(this.segmentsAt + segment * PathSegment.Bytes, PathSegment.Bytes);
    this.x = bytes.read<i32>(PathSegment.X);
    this.y = bytes.read<i32>(PathSegment.Y);
    this.stationMm = bytes.read<i32>(PathSegment.StationMm);
    this.lengthM = bytes.read<f32>(PathSegment.LengthM);
    this.headingRad = bytes.read<f32>(PathSegment.HeadingRad);
    this.curvature = bytes.read<f32>(PathSegment.Curvature);
    this.sharpness = (bytes.read<f32>(PathSegment.EndCurvature) - this.curvature) / this.lengthM;
  }

  curvatureAt(alongM: f32): f32 {
    return this.curvature + this.sharpness * alongM;
  }

  /** In metres from the segment's start. */
  poseAt(alongM: f32, out: Motion): void {
    out.set(0, 0, this.headingRad, this.curvature);
    out.drive(alongM, this.curvatureAt(alongM));
  }
}
