import { cornersOf } from "../../base/geometry/boxes.js";
import { EdgeIndex } from "../../base/geometry/edges.js";
import type { PlanePoint, Pose } from "../../base/geometry/plane.js";
import { distanceTo, edgesOf, type Segment } from "../../base/geometry/polygon.js";
import type { Region } from "../../base/geometry/region.js";
import type { PathRow } from "../../formats/path/row.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";
import { lengthOf, rowAt, type Track } from "./track.js";

/** In body reaches: room beyond this is not measured, and poses are at least this far apart. */
const SIGHT = 2;
const LEAST_STEP = 0.03;
/** With no margin, the body must still not touch. */
const LEAST_MARGIN_M = 0.02;

export interface Room {
  /** 0 if the body touches the edge. */
  roomM: number;
  /** The way to more room: 1 left, or -1 right. */
  side: number;
}

/** The edge of a region that the whole body must stay in. */
export class Fence {
  readonly index: EdgeIndex;
  readonly marginM: number;
  readonly halfWidthM: number;
  /** From the rear axle to the furthest corner. */
  readonly reachM: number;
  private readonly halfLengthM: number;
  /** From the rear axle to the body's middle. */
  private readonly middleM: number;
  private readonly corners: PlanePoint[];

  constructor(
    readonly region: Region,
    vehicle: Vehicle,
  ) {
    const [noseM, tailM] = [vehicle.wheelbase_m + vehicle.front_overhang_m, vehicle.rear_overhang_m];
    this.index = new EdgeIndex(region.flatMap(edgesOf));
    this.marginM = Math.max(vehicle.margin_m, LEAST_MARGIN_M);
    this.halfWidthM = vehicle.width_m / 2;
    this.reachM = Math.hypot(Math.max(noseM, tailM), this.halfWidthM);
    this.halfLengthM = (noseM + tailM) / 2;
    this.middleM = (noseM - tailM) / 2;
    this.corners = cornersOf({ x: 0, y: 0, heading: 0, lengthM: noseM + tailM, widthM: vehicle.width_m });
  }

  /** From the body to the nearest edge, whichever side of it the body is on. */
  roomAt(pose: Pose): Room {
    const [cos, sin] = [Math.cos(pose.heading), Math.sin(pose.heading)];
    const own = ({ x, y }: PlanePoint): PlanePoint => ({
      x: (x - pose.x) * cos + (y - pose.y) * sin - this.middleM,
      y: (y - pose.y) * cos - (x - pose.x) * sin,
    });
    const room = { roomM: SIGHT * this.reachM + this.marginM, side: 0 };
    for (const index of this.index.near([pose, pose], room.roomM + this.reachM)) {
      const edge = this.index.edges[index];
      const [a, b] = [own(edge[0]), own(edge[1])];
      const gapM = this.gapTo(a, b, room.roomM);
      // The region is to the left of each edge.
      if (gapM < room.roomM) [room.roomM, room.side] = [gapM, b.x > a.x ? 1 : -1];
    }
    return room;
  }

  /** How far a body with so much room can go, in a bend, before it needs another look. */
  strideM(roomM: number, curvature: number): number {
    return Math.max(Math.abs(roomM - this.marginM) / (1 + this.reachM * Math.abs(curvature)), LEAST_STEP * this.reachM);
  }

  fits(row: PathRow): boolean {
    return this.roomAt(row).roomM >= this.marginM && this.index.encloses(row);
  }

  /** Whether the body keeps its margin along a track that begins inside, and bends no more than `curvature`. */
  admits(track: Track, curvature: number): boolean {
    for (let s = 0; s < lengthOf(track);) {
      const { roomM } = this.roomAt(rowAt(track, s));
      if (roomM < this.marginM - LEAST_MARGIN_M / 2) return false;
      s += this.strideM(roomM, curvature);
    }
    return true;
  }

  /** Whether a segment keeps a distance from every edge. */
  clears(segment: Segment, byM: number): boolean {
    const isNear = (edge: Segment): boolean =>
      edge.some((end) => distanceTo(segment, end) < byM) || segment.some((end) => distanceTo(edge, end) < byM);
    return (
      !this.index.crosses(segment) && !this.index.near(segment, byM).some((index) => isNear(this.index.edges[index]))
    );
  }

  /** From the body to an edge in the body's frame; or if that is over `mostM`, anything that is too. */
  private gapTo(a: PlanePoint, b: PlanePoint, mostM: number): number {
    const { halfLengthM: x, halfWidthM: y } = this;
    const apartM = Math.max(
      Math.min(a.x, b.x) - x,
      -Math.max(a.x, b.x) - x,
      Math.min(a.y, b.y) - y,
      -Math.max(a.y, b.y) - y,
    );
    if (apartM >= mostM) return apartM;
    const [dx, dy] = [b.x - a.x, b.y - a.y];
    if (apartM <= 0 && Math.abs(a.x * dy - a.y * dx) <= x * Math.abs(dy) + y * Math.abs(dx)) return 0;
    const toEnd = (end: PlanePoint): number =>
      Math.hypot(Math.max(Math.abs(end.x) - x, 0), Math.max(Math.abs(end.y) - y, 0));
    return Math.min(toEnd(a), toEnd(b), ...this.corners.map((corner) => distanceTo([a, b], corner)));
  }
}
