import { type Box, boxesOver, cornersOf } from "../../base/geometry/boxes.js";
import { distance, placed, type PlanePoint, type Pose } from "../../base/geometry/plane.js";
import type { Polygon } from "../../base/geometry/polygon.js";
import { lerp, maxOf } from "../../base/numbers.js";
import { Follower } from "../route/follower.js";
import { centreLine, type LanePoint, type Route } from "../route/route.js";
import type { Mover } from "./read.js";

export interface Sighted extends Box {
  /** The same for the same obstacle, whenever it is seen. */
  key: number;
  speedMps: number;
}

/** A mover in the lane that faces along it, or against it, within 25° keeps its place in the lane. */
const FOLLOWS_ROAD = 0.9;
/** What stands further than this from the lane is of no interest to the ECU. */
const VERGE_M = 5;

/** A route's scene over time. */
export class Surroundings {
  readonly movers: readonly Mover[];
  /** What has been put there as it runs. */
  added: Sighted[] = [];
  private readonly fixed: readonly Polygon[];
  private readonly boxes: Sighted[];
  private readonly road: Follower<LanePoint>;
  private readonly motions: ((travelledM: number) => Pose)[];
  private additions = 0;

  constructor(route: Route) {
    const road = (this.road = new Follower(centreLine(route), route.isClosed));
    const reachM = maxOf(route.points, ({ leftM, rightM }) => Math.max(leftM, rightM)) + VERGE_M;
    const isNearRoad = (box: Box): boolean =>
      Math.abs(road.nearest(box).offsetM) < reachM + Math.hypot(box.lengthM, box.widthM) / 2;
    this.movers = route.scene?.movers ?? [];
    this.fixed = route.scene?.obstacles ?? [];
    this.boxes = this.fixed
      .flatMap((polygon) => boxesOver(polygon, isNearRoad))
      .map((box, key) => ({ ...box, key, speedMps: 0 }));
    this.motions = this.movers.map((mover) => this.motionOf(mover, reachM));
  }

  add(box: Box): void {
    this.added.push({ ...box, key: this.boxes.length + this.movers.length + this.additions++, speedMps: 0 });
  }

  /** Where a mover is, if it is there. */
  moverAt(index: number, timeS: number): Sighted | undefined {
    const mover = this.movers[index];
    if (timeS < mover.fromS || timeS >= mover.untilS) return undefined;
    const { atS, brakingMps2 } = mover.stop ?? { atS: Infinity, brakingMps2: 1 };
    const speedMps = Math.max(mover.speedMps - brakingMps2 * Math.max(timeS - atS, 0), 0);
    const travelledM =
      mover.speedMps * (Math.min(timeS, atS) - mover.fromS) + (mover.speedMps ** 2 - speedMps ** 2) / (2 * brakingMps2);
    return { ...mover, ...this.motions[index](travelledM), speedMps, key: this.boxes.length + index };
  }

  polygonsAt(timeS: number): readonly Polygon[] {
    const transient = this.transientAt(timeS);
    return transient.length === 0 ? this.fixed : [...this.fixed, ...transient.map(cornersOf)];
  }

  /** The nearest first. */
  within(rangeM: number, place: PlanePoint, timeS: number): Sighted[] {
    const away = (box: Box): number => distance(place, box) - box.lengthM / 2;
    return [...this.boxes, ...this.transientAt(timeS)]
      .filter((box) => away(box) < rangeM)
      .sort((a, b) => away(a) - away(b));
  }

  /** All that is there but not fixed. */
  transientAt(timeS: number): Sighted[] {
    return [...this.movers.flatMap((_, index) => this.moverAt(index, timeS) ?? []), ...this.added];
  }

  private motionOf(mover: Mover, reachM: number): (travelledM: number) => Pose {
    const { stationM } = this.road.nearest(mover);
    const start = this.roadAt(stationM, mover.lengthM);
    const facing = Math.cos(mover.heading - start.heading);
    const beside = placed({ x: 0, y: 0, heading: -start.heading }, { x: mover.x - start.x, y: mover.y - start.y });
    if (Math.abs(facing) < FOLLOWS_ROAD || Math.abs(beside.y) > reachM)
      return (travelledM) => ({ ...placed(mover, { x: travelledM, y: 0 }), heading: mover.heading });
    return (travelledM) => {
      const here = this.roadAt(stationM + Math.sign(facing) * travelledM, mover.lengthM);
      return { ...placed(here, beside), heading: mover.heading + here.heading - start.heading };
    };
  }

  /** On a chord of the centre line, so that it turns gradually at a corner. */
  private roadAt(stationM: number, chordM: number): Pose {
    const [back, front] = [-1, 1].map((side) => {
      const { index, share } = this.road.at(stationM + side * Math.max(chordM / 2, 3));
      const [a, b] = [this.road.line[index], this.road.line[index + 1]];
      return { x: lerp(a.x, b.x, share), y: lerp(a.y, b.y, share) };
    });
    return {
      x: (back.x + front.x) / 2,
      y: (back.y + front.y) / 2,
      heading: Math.atan2(front.y - back.y, front.x - back.x),
    };
  }
}
