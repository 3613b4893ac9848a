import { BicycleState } from "../../base/geometry/bicycle-state";
import { Box, CORNERS } from "../../base/geometry/box";
import { clamp, greater, HUGE, hypot, lesser } from "../../base/math/scalar";
import { cos, sin } from "../../base/math/trig";
import { copyRecord, Records } from "../../base/memory/records";
import { Owner, Workspace } from "../../base/memory/workspace";
import { Detections } from "../../boundary/avoid";
import { Vehicle } from "../../image/vehicle";

/** A sensor's error, with the rounding of its sizes. */
const SAME_M: f32 = 0.15;

@final
@unmanaged
class Edge {
  middleX: f32 = 0;
  middleY: f32 = 0;
  alongX: f32 = 0;
  alongY: f32 = 0;
  halfM: f32 = 0;
}

/** What a manoeuvre must keep clear of: the edges of polygons, and the boxes that a sensor has reported. */
@final
@unmanaged
export class Obstacles {
  count: i32 = 0;
  boxCount: i32 = 0;
  /** Whether edges were lost for want of room. */
  isOverfull: bool = false;
  private readonly edges: Records<Edge>;
  private readonly boxes: Records<Box>;
  private readonly body: Box = new Box();
  private reachM: f32 = HUGE;
  private isFenced: bool = false;

  constructor(
    private readonly vehicle: Vehicle,
    capacity: i32,
    workspace: Workspace,
  ) {
    this.edges = workspace.records<Edge>(Owner.Maneuver, capacity);
    this.boxes = workspace.records<Box>(Owner.Maneuver, Detections.Held);
  }

  /** Edges that the body cannot touch from within `reachM` of the origin are left out, and a fence stands for them. */
  clear(reachM: f32): void {
    this.reachM = reachM;
    this.isFenced = false;
    this.count = 0;
    this.boxCount = 0;
    this.isOverfull = false;
  }

  /**
   * Call after the edges have been added. A sensor sees the scene too, though less exactly than it was surveyed, so a box
   * whose corners and sides all lie on edges is left out.
   */
  addBox(box: Box): void {
    for (let i = 0; i < 2 * CORNERS; i++) {
      const from = i >> 1;
      const to = from + (i & 1);
      if (this.isOnEdge((box.cornerX(from) + box.cornerX(to)) / 2, (box.cornerY(from) + box.cornerY(to)) / 2)) continue;
      copyRecord<Box>(this.boxes.at(this.boxCount++), box);
      return;
    }
  }

  /** The obstacle lies to the edge's left. */
  add(x0: f32, y0: f32, x1: f32, y1: f32): void {
    const lengthM = hypot(x1 - x0, y1 - y0);
    if (!(lengthM > 0)) return;
    const share = clamp(-(x0 * (x1 - x0) + y0 * (y1 - y0)) / (lengthM * lengthM), 0, 1);
    if (hypot(x0 + share * (x1 - x0), y0 + share * (y1 - y0)) > this.reachM + this.vehicle.bodyRadiusM) {
      this.isFenced = true;
      return;
    }
    this.isOverfull = this.count == this.edges.capacity;
    if (this.isOverfull) return;
    const edge = this.edges.at(this.count++);
    edge.middleX = (x0 + x1) / 2;
    edge.middleY = (y0 + y1) / 2;
    edge.alongX = (x1 - x0) / lengthM;
    edge.alongY = (y1 - y0) / lengthM;
    edge.halfM = lengthM / 2;
  }

  /** A lower bound on the distance from the body to any edge: the widest gap along three axes. Negative on contact. */
  gapM(at: BicycleState): f32 {
    const vehicle = this.vehicle;
    const cosine = cos(at.headingRad);
    const sine = sin(at.headingRad);
    const halfLengthM: f32 = (vehicle.noseM + vehicle.tailM) / 2;
    const halfWidthM = vehicle.halfWidthM;
    const x = at.x + (halfLengthM - vehicle.tailM) * cosine;
    const y = at.y + (halfLengthM - vehicle.tailM) * sine;
    let leastM = this.isFenced ? this.reachM - hypot(at.x, at.y) : HUGE;
    for (let i = 0; i < this.count; i++) {
      const edge = this.edges.at(i);
      const dx = edge.middleX - x;
      const dy = edge.middleY - y;
      const parallel = abs(edge.alongX * cosine + edge.alongY * sine);
      const across = abs(edge.alongY * cosine - edge.alongX * sine);
      const aheadM = abs(dx * cosine + dy * sine) - halfLengthM - edge.halfM * parallel;
      const asideM = abs(dy * cosine - dx * sine) - halfWidthM - edge.halfM * across;
      const offM = abs(dx * edge.alongY - dy * edge.alongX) - halfLengthM * across - halfWidthM * parallel;
      leastM = lesser(leastM, greater(greater(aheadM, asideM), offM));
    }
    const body = this.body;
    body.x = x;
    body.y = y;
    body.headingX = cosine;
    body.headingY = sine;
    body.halfLengthM = halfLengthM;
    body.halfWidthM = halfWidthM;
    for (let i = 0; i < this.boxCount; i++) leastM = lesser(leastM, body.gapM(this.boxes.at(i)));
    return leastM;
  }

  /** Whether a point lies inside a polygon, by its winding number. That needs all the edges. */
  covers(at: BicycleState): bool {
    let winding = 0;
    for (let i = 0; i < this.count; i++) {
      const edge = this.edges.at(i);
      // Off any round figure, so that the ray does not pass through a corner.
      const dy: f32 = at.y + 0.00317 - edge.middleY;
      const isLeft = edge.alongX * dy - edge.alongY * (at.x - edge.middleX) > 0;
      const rises = edge.alongY > 0;
      if (abs(dy) < abs(edge.alongY) * edge.halfM && isLeft == rises) winding += rises ? 1 : -1;
    }
    return winding > 0 && !this.isFenced;
  }

  private isOnEdge(x: f32, y: f32): bool {
    for (let i = 0; i < this.count; i++) {
      const edge = this.edges.at(i);
      const alongM = (x - edge.middleX) * edge.alongX + (y - edge.middleY) * edge.alongY;
      const acrossM = (y - edge.middleY) * edge.alongX - (x - edge.middleX) * edge.alongY;
      if (abs(acrossM) < SAME_M && abs(alongM) < edge.halfM + SAME_M) return true;
    }
    return false;
  }
}
