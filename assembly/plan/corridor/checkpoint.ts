import { Bytes } from "../../base/memory/bytes";
import { Checkpoint } from "../../boundary/image";
import { Route } from "../../image/route";
import { BoundaryConditions } from "./boundary-conditions";
import { CAPACITY, ControlPoint, FROZEN, Window } from "./window";

/**
 * Writes the window's state as a `Checkpoint`, and reads it back to the same bits. It leaves out what the next replan
 * works out afresh: the normals, and the places on the route of all but the frozen points and the last.
 */
@final
@unmanaged
export class Checkpoints {
  constructor(
    private readonly route: Route,
    private readonly window: Window,
    private readonly ends: BoundaryConditions,
  ) {}

  write(record: Bytes): void {
    const window = this.window;
    const start = this.ends.start;
    record[Checkpoint.Leg] = this.route.leg;
    record.write<i32>(Checkpoint.StationMm, window.point(FROZEN - 1).stationMm);
    record.write<i32>(Checkpoint.OriginX, window.lane.originX);
    record.write<i32>(Checkpoint.OriginY, window.lane.originY);
    record.write<i32>(Checkpoint.FirstSegment, window.lane.first);
    record.write<i32>(Checkpoint.LastSegment, window.lane.last);
    record[Checkpoint.PointCount] = window.count;
    record[Checkpoint.HasStarted] = this.ends.hasStarted ? 1 : 0;
    record.write<f32>(Checkpoint.StartOffsetM, start.offsetM);
    record.write<f32>(Checkpoint.StartSkew, start.skew);
    record.write<f32>(Checkpoint.StartCurvature, start.curvature);
    for (let i = 0; i <= FROZEN; i++) {
      const entry = record.from(Checkpoint.Places + i * Checkpoint.EntryBytes);
      entry.write<i32>(0, this.placed(i).segment);
      entry.write<i32>(4, this.placed(i).stationMm);
      entry.write<f32>(8, this.placed(i).offsetM);
    }
    for (let i = 0; i < window.count; i++) {
      const entry = record.from(Checkpoint.Points + i * Checkpoint.EntryBytes);
      entry.write<f32>(0, window.point(i).x);
      entry.write<f32>(4, window.point(i).y);
      entry.write<f32>(8, window.point(i).marginM);
    }
  }

  /** Takes the checkpoint at an offset of the image, on a lap. Returns its head, valid until the image is read again. */
  restore(at: i32, lap: i32): Bytes {
    const route = this.route;
    const flash = route.flash;
    const window = this.window;
    const lane = window.lane;
    const lapSegments = lap * route.pointCount;
    lane.restore(
      flash.word(at + Checkpoint.FirstSegment) + lapSegments,
      flash.word(at + Checkpoint.LastSegment) + lapSegments,
      flash.word(at + Checkpoint.OriginX),
      flash.word(at + Checkpoint.OriginY),
    );
    window.count = min(max(flash.read(at + Checkpoint.PointCount, 1)[0], FROZEN), CAPACITY);
    for (let i = 0; i < window.count; i++) {
      const entry = flash.read(at + Checkpoint.Points + i * Checkpoint.EntryBytes, Checkpoint.EntryBytes);
      window.point(i).x = entry.read<f32>(0);
      window.point(i).y = entry.read<f32>(4);
      window.point(i).marginM = entry.read<f32>(8);
    }
    this.ends.restart(lap, flash.read(at + Checkpoint.HasStarted, 1)[0] != 0);
    const head = flash.read(at, Checkpoint.Points);
    for (let i = 0; i <= FROZEN; i++) {
      const entry = head.from(Checkpoint.Places + i * Checkpoint.EntryBytes);
      this.placed(i).segment = min(max(entry.read<i32>(0) + lapSegments, lane.first), lane.last);
      this.placed(i).stationMm = entry.read<i32>(4) + lap * route.lengthMm;
      this.placed(i).offsetM = entry.read<f32>(8);
    }
    this.ends.start.offsetM = head.read<f32>(Checkpoint.StartOffsetM);
    this.ends.start.skew = head.read<f32>(Checkpoint.StartSkew);
    this.ends.start.curvature = head.read<f32>(Checkpoint.StartCurvature);
    return head;
  }

  private placed(index: i32): ControlPoint {
    return this.window.point(index < FROZEN ? index : this.window.count - 1);
  }
}
