// Turns long runs of samples into as much as a page can draw briskly, without losing a peak.
import { cornersOf } from "../base/geometry/boxes.js";
import { distance, placed, type PlanePoint, type Pose } from "../base/geometry/plane.js";
import { rounded, wrapAngle } from "../base/numbers.js";
import { outlineOf } from "../formats/route/lane-gauge.js";
import { centreLine, type Route } from "../formats/route/route.js";
import type { Scene } from "../formats/scene/read.js";
import type { Surroundings } from "../formats/scene/surroundings.js";
import type { Vehicle } from "../formats/vehicle/schema.js";
import type { Overlay } from "../planning/overlay.js";
import type { Chart, ReportData, Series, XY } from "./data.js";

const MAX_BUCKETS = 6000;
const MAP_TOLERANCE_M = 0.003;
const MAX_CHORD_M = 25;
const MAX_MOVERS = 40;

/** The points of a smooth line that are needed to draw it: a chord's sag is its length times its turn, over 8. */
function sparse(poses: readonly Pose[], origin: PlanePoint): XY[] {
  let last = poses[0];
  const kept = poses.filter((pose, index) => {
    const chordM = distance(last, pose);
    const sagM = (chordM * Math.abs(wrapAngle(pose.heading - last.heading))) / 8;
    const isCusp = distance(last, poses[Math.min(index + 1, poses.length - 1)]) < chordM;
    const isNeeded =
      index === 0 || index === poses.length - 1 || isCusp || chordM > MAX_CHORD_M || sagM > MAP_TOLERANCE_M;
    if (isNeeded) last = pose;
    return isNeeded;
  });
  return kept.map(({ x, y }) => [rounded(x - origin.x, 3), rounded(y - origin.y, 3)]);
}

/** What a map shows besides paths. Its coordinates count from the first point. */
type Site = Pick<Route, "points" | "isClosed"> & { scene?: Pick<Scene, "obstacles" | "goal"> };

export function mapOf(
  route: Site,
  vehicle: Vehicle,
  path: readonly Pose[],
  track: readonly Pose[],
  others: readonly { label: string; role: Series["role"]; moments: readonly Pose[] }[] = [],
): Pick<ReportData, "lane" | "lines" | "obstacles" | "goal" | "outline"> {
  const { obstacles = [], goal } = route.scene ?? {};
  const lines: typeof others = [
    ...others,
    { label: "path", role: "planned", moments: path },
    { label: "track", role: "actual", moments: track },
  ];
  const origin = route.points[0];
  return {
    lane: centreLine(route).map(({ x, y, leftM, rightM }) => [
      rounded(x - origin.x, 3),
      rounded(y - origin.y, 3),
      rounded(leftM, 3),
      rounded(rightM, 3),
    ]),
    lines: lines
      .filter(({ moments }) => moments.length > 0)
      .map(({ label, role, moments }) => ({ label, role, points: sparse(moments, origin) })),
    obstacles: obstacles.map((corners) => corners.map((corner) => placeOn(route, corner))),
    goal: goal ? outlineOf(vehicle, 2).map((corner) => placeOn(route, placed(goal, corner))) : [],
    outline: outlineOf(vehicle, 2).map(({ x, y }) => [x, y]),
  };
}

export function overlayOn(route: Site, { webs = [], dots = [] }: Overlay = {}): Pick<ReportData, "webs" | "dots"> {
  const onMap = (points: readonly PlanePoint[]): XY[] => points.map((point) => placeOn(route, point));
  return {
    webs: webs.filter(({ lines }) => lines.length > 0).map((web) => ({ ...web, lines: web.lines.map(onMap) })),
    dots: dots.filter(({ points }) => points.length > 0).map((set) => ({ ...set, points: onMap(set.points) })),
  };
}

export function placeOn(route: Site, { x, y }: PlanePoint): XY {
  return [rounded(x - route.points[0].x, 2), rounded(y - route.points[0].y, 2)];
}

/** Builds charts over one run of samples. Each bucket of samples keeps its least and greatest value, in order. */
export class Plotter<T extends Pose> {
  private readonly buckets: [first: number, last: number][] = [];

  constructor(private readonly samples: readonly T[]) {
    const size = Math.max(Math.ceil(samples.length / MAX_BUCKETS), 2);
    for (let first = 0; first + 1 < samples.length; first += size)
      this.buckets.push([first, Math.min(first + size, samples.length) - 1]);
  }

  axis(
    axisLabel: string,
    valueOf: (sample: T) => number,
    route: Site,
  ): Pick<ReportData, "axisLabel" | "axis" | "poses"> {
    const ends = this.buckets.flat().map((index) => this.samples[index]);
    return {
      axisLabel,
      axis: ends.map((sample) => rounded(valueOf(sample), 2)),
      poses: ends.map((sample) => [...placeOn(route, sample), rounded(sample.heading, 3)]),
    };
  }

  movers(surroundings: Surroundings | undefined, timeOf: (sample: T) => number, route: Site): ReportData["movers"] {
    return surroundings?.movers.slice(0, MAX_MOVERS).map((mover, index) => ({
      outline: cornersOf({ ...mover, x: 0, y: 0, heading: 0 }).map(({ x, y }) => [x, y]),
      poses: this.buckets.flat().map((at) => {
        const pose = surroundings.moverAt(index, timeOf(this.samples[at]));
        return pose ? [...placeOn(route, pose), rounded(pose.heading, 3)] : null;
      }),
    }));
  }

  series(label: string, role: Series["role"], valueOf: (sample: T, index: number) => number | null): Series {
    const values = this.buckets.flatMap(([first, last]) => {
      const bucket = this.samples
        .slice(first, last + 1)
        .flatMap((sample, offset) => valueOf(sample, first + offset) ?? []);
      if (bucket.length === 0) return [null, null];
      const [least, most] = [Math.min(...bucket), Math.max(...bucket)];
      return (bucket.indexOf(least) <= bucket.indexOf(most) ? [least, most] : [most, least]).map((value) =>
        Number(value.toPrecision(4)),
      );
    });
    return { label, role, values };
  }

  /** A limit on both sides of zero. */
  limits(limitOf: (sample: T) => number): Series[] {
    return [this.series("limit", "limit", limitOf), this.series("", "limit", (sample) => -limitOf(sample))];
  }
}

export function chart(title: string, ...series: (Series | Series[])[]): Chart {
  return { title, series: series.flat() };
}
