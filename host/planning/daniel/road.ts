// The road model of Daniel 2011: shape points for the centre line, and for the edges of the validity area.
import { distance, placed, type PlanePoint } from "../../base/geometry/plane.js";
import { lerp, wrapAngle } from "../../base/numbers.js";
import { Follower } from "../../formats/route/follower.js";
import { centreLine, type LanePoint, type Route } from "../../formats/route/route.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";
import { splineThrough } from "./spline.js";

/** In turning radii: 5 m for the car, as the ECU's knots are. */
const SPACING = 1 / 1.1;
/** In spacings: a longer leg is a straight. */
const LONG = 1.5;
const LEAST_CORNER_RAD = 0.1;
/** Of a leg, the most that a fillet takes. */
const FILLET_SHARE = 0.4;

function between(a: LanePoint, b: LanePoint, share: number): LanePoint {
  return {
    x: lerp(a.x, b.x, share),
    y: lerp(a.y, b.y, share),
    leftM: lerp(a.leftM, b.leftM, share),
    rightM: lerp(a.rightM, b.rightM, share),
  };
}

/** A spline through a sparse polyline strays by tens of metres, so its corners are rounded and its long legs are divided. */
export function shapePointsOf({ points, isClosed }: Route, { min_radius_m: radiusM }: Vehicle): LanePoint[] {
  const longM = LONG * SPACING * radiusM;
  const rounded = points.flatMap((point, index) => {
    const [before, after] = [points.at(index - 1) ?? point, points[(index + 1) % points.length]];
    const [inM, outM] = [distance(before, point), distance(point, after)];
    const turnRad = Math.abs(
      wrapAngle(Math.atan2(after.y - point.y, after.x - point.x) - Math.atan2(point.y - before.y, point.x - before.x)),
    );
    const isEnd = !isClosed && (index === 0 || index === points.length - 1);
    if (isEnd || Math.max(inM, outM) <= longM || turnRad < LEAST_CORNER_RAD) return [point];
    const cutM = Math.min(
      radiusM * Math.max(Math.tan(turnRad / 2), SPACING / 2),
      FILLET_SHARE * inM,
      FILLET_SHARE * outM,
    );
    const [entry, exit] = [between(point, before, cutM / inM), between(point, after, cutM / outM)];
    return [entry, between(point, between(entry, exit, 0.5), 1 / (1 + Math.cos(turnRad / 2))), exit];
  });
  const line = centreLine({ points: rounded, isClosed });
  const divided = line.slice(1).flatMap((to, index) => {
    const legM = distance(line[index], to);
    const count = legM > longM ? Math.round(legM / (SPACING * radiusM)) : 1;
    return Array.from({ length: count }, (_, step) => between(line[index], to, step / count));
  });
  return isClosed ? divided : [...divided, line[line.length - 1]];
}

export interface ValidityArea {
  left: PlanePoint[];
  right: PlanePoint[];
}

/** At even steps, as the paper's linear parameter needs: the lane less half the vehicle's width and its margin. */
export function validityAreaOf(route: Route, vehicle: Vehicle): ValidityArea {
  const shape = shapePointsOf(route, vehicle);
  const line = new Follower(splineThrough(shape, route.isClosed, "chordal"), false);
  const steps = Math.max(Math.round(line.lengthM / (SPACING * vehicle.min_radius_m)), 4);
  const insetM = vehicle.width_m / 2 + vehicle.margin_m;
  const edges = Array.from({ length: route.isClosed ? steps : steps + 1 }, (_, step) => {
    const { index, share } = line.at((line.lengthM * step) / steps);
    const [a, b] = [line.line[index], line.line[index + 1]];
    const pose = {
      x: lerp(a.x, b.x, share),
      y: lerp(a.y, b.y, share),
      heading: a.heading + share * wrapAngle(b.heading - a.heading),
    };
    const { leftM, rightM } = between(shape[Math.floor(a.at)], shape[(Math.floor(a.at) + 1) % shape.length], a.at % 1);
    return [placed(pose, { x: 0, y: leftM - insetM }), placed(pose, { x: 0, y: insetM - rightM })];
  });
  return { left: edges.map(([left]) => left), right: edges.map(([, right]) => right) };
}

export function middleOf({ left, right }: ValidityArea): PlanePoint[] {
  return left.map(({ x, y }, index) => ({ x: (x + right[index].x) / 2, y: (y + right[index].y) / 2 }));
}
