import { Pose } from "../../base/geometry/pose";
import { clamp, HUGE, hypot } from "../../base/math/scalar";
import { cos, sin } from "../../base/math/trig";
import { gridToMetres, metresToMm } from "../../base/math/units";
import { copyRecord } from "../../base/memory/records";
import { Flash } from "../../image/flash";
import { Route, ShapePoint } from "../../image/route";

const SEGMENTS_PER_SLICE: i32 = 110;
/** Further than this from the route, there is no match. */
const MAX_DISTANCE_M: f32 = 70;
/** A later pass over the same place must fit this much better to win, so a lap is begun at its start. */
const TIE_M: f32 = 0.5;
/** What facing the opposite way costs, against metres of distance. */
const OPPOSITE_M: f32 = 20;

/** Finds the vehicle on the whole route, a slice at a time. Where the route crosses itself, the heading decides. */
@final
@unmanaged
export class Matcher {
  isSearching: bool = false;
  leg: i32 = 0;
  stationMm: i32 = 0;
  /** Its own view of the route, to go through the legs with. */
  private readonly route: Route;
  private readonly pose: Pose = new Pose();
  private readonly from: ShapePoint = new ShapePoint();
  private readonly to: ShapePoint = new ShapePoint();
  private headingX: f32 = 0;
  private headingY: f32 = 0;
  private tieM: f32 = 0;
  private next: i32 = 0;
  private bestSegment: i32 = 0;
  private isBestAtEnd: bool = false;
  private bestCost: f32 = HUGE;

  constructor(flash: Flash) {
    this.route = new Route(flash);
  }

  get hasMatch(): bool {
    return !this.isSearching && this.bestCost < MAX_DISTANCE_M;
  }

  /** Without a heading, the pose is the antenna's, `armM` from the axle. */
  begin(pose: Pose, hasHeading: bool, armM: f32): void {
    this.tieM = hasHeading ? TIE_M : TIE_M + armM;
    copyRecord<Pose>(this.pose, pose);
    this.headingX = hasHeading ? cos(pose.headingRad) : 0;
    this.headingY = hasHeading ? sin(pose.headingRad) : 0;
    this.route.open();
    this.next = 0;
    this.bestCost = HUGE;
    this.isSearching = true;
  }

  advance(): void {
    const end = min(this.next + SEGMENTS_PER_SLICE, this.route.segmentCount);
    this.route.point(this.next, this.to);
    for (; this.next < end; this.next++) {
      copyRecord<ShapePoint>(this.from, this.to);
      this.route.point(this.next + 1, this.to);
      this.consider();
    }
    if (this.next < this.route.segmentCount) return;
    this.isSearching = this.route.leg + 1 < this.route.legs;
    if (this.isSearching) this.route.select(this.route.leg + 1);
    this.next = 0;
  }

  private consider(): void {
    const from = this.from;
    const dx = gridToMetres(this.to.x - from.x);
    const dy = gridToMetres(this.to.y - from.y);
    const x = gridToMetres(this.pose.originX - from.x) + this.pose.x;
    const y = gridToMetres(this.pose.originY - from.y) + this.pose.y;
    const lengthM = hypot(dx, dy);
    const share = clamp((x * dx + y * dy) / (lengthM * lengthM), 0, 1);
    const facing = (this.route.direction * (dx * this.headingX + dy * this.headingY)) / lengthM;
    const cost = hypot(x - share * dx, y - share * dy) + (OPPOSITE_M * (1 - facing)) / 2;
    const isSamePass = this.route.leg == this.leg && this.next == this.bestSegment + 1 && this.isBestAtEnd;
    if (cost + (isSamePass ? 0 : this.tieM) < this.bestCost) {
      this.isBestAtEnd = share == 1;
      this.bestCost = cost;
      this.leg = this.route.leg;
      this.bestSegment = this.next;
      this.stationMm = from.stationMm + metresToMm(share * lengthM);
    }
  }
}
