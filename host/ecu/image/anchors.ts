import { Packing } from "../../../assembly/boundary/image.js";
import { distance, type PlanePoint } from "../../base/geometry/plane.js";
import type { Projection } from "../../base/geometry/projection.js";
import { lerp } from "../../base/numbers.js";
import { centreLine, type Route } from "../../formats/route/route.js";

/** The projection near one place, as a quadratic in degrees; see `Anchor` in assembly/boundary/image.ts. */
export interface GeoAnchor extends PlanePoint {
  latNanodeg: number;
  lonNanodeg: number;
  xTerms: number[];
  yTerms: number[];
}

/** The step of the central differences: about 500 m. */
const STEP_DEG = 0.005;

function anchorNear(point: PlanePoint, projection: Projection): GeoAnchor {
  const { latDeg, lonDeg } = projection.toEarth(point);
  const [latNanodeg, lonNanodeg] = [Math.round(latDeg * 1e9), Math.round(lonDeg * 1e9)];
  const at = (north: number, east: number): PlanePoint =>
    projection.toPlane({ latDeg: latNanodeg / 1e9 + north * STEP_DEG, lonDeg: lonNanodeg / 1e9 + east * STEP_DEG });
  const termsOf = (axis: "x" | "y"): number[] => {
    const f = (north: number, east: number): number => at(north, east)[axis];
    return [
      (f(1, 0) - f(-1, 0)) / (2 * STEP_DEG),
      (f(0, 1) - f(0, -1)) / (2 * STEP_DEG),
      (f(1, 0) - 2 * f(0, 0) + f(-1, 0)) / (2 * STEP_DEG ** 2),
      (f(1, 1) - f(1, -1) - f(-1, 1) + f(-1, -1)) / (4 * STEP_DEG ** 2),
      (f(0, 1) - 2 * f(0, 0) + f(0, -1)) / (2 * STEP_DEG ** 2),
    ];
  };
  return { ...at(0, 0), latNanodeg, lonNanodeg, xTerms: termsOf("x"), yTerms: termsOf("y") };
}

/** Enough anchors that every place on the route, and on a line that goes on from it, has one within reach. */
export function anchorsFor(route: Route, beyond: readonly PlanePoint[] = []): GeoAnchor[] {
  const line = [...centreLine(route), ...beyond];
  const stepM = Packing.AnchorReachM / 10;
  const anchors = [anchorNear(line[0], route.projection)];
  line.slice(1).forEach((to, index) => {
    const from = line[index];
    const steps = Math.ceil(distance(from, to) / stepM);
    for (let step = 1; step <= steps; step++) {
      const point = { x: lerp(from.x, to.x, step / steps), y: lerp(from.y, to.y, step / steps) };
      const isCovered = anchors.findLast((anchor) => distance(anchor, point) <= Packing.AnchorReachM - stepM);
      if (!isCovered) anchors.push(anchorNear(point, route.projection));
    }
  });
  return anchors;
}
