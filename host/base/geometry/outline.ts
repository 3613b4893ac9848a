// Fraichard's generalised polygons, whose edges may be circular.
import { maxOf, minOf } from "../numbers.js";
import { distance, type PlanePoint } from "./plane.js";
import { edgesOf, type Polygon } from "./polygon.js";

/** Each corner may say how far the edge that leaves it turns, positive to the left. */
export type Outline = (PlanePoint & { turnRad?: number })[];

export interface Side {
  from: PlanePoint;
  to: PlanePoint;
  centre?: PlanePoint;
}

/** How far a chord may be from its arc. */
const SAG_M = 0.005;
/** A flatter arc is taken as chords, since single precision could not place its centre. */
const MAX_RADIUS_M = 1000;

/** The edges, with each arc cut into pieces that turn by at most `mostRad` of its radius. */
function cut(outline: Outline, mostRad: (radiusM: number) => number): Side[] {
  return outline.flatMap(({ x, y, turnRad = 0 }, index): Side[] => {
    const next = outline[(index + 1) % outline.length];
    const [from, to] = [
      { x, y },
      { x: next.x, y: next.y },
    ];
    if (Math.abs(turnRad) < 1e-6 || distance(from, to) === 0) return [{ from, to }];
    const inset = 0.5 / Math.tan(turnRad / 2);
    const centre = { x: (x + to.x) / 2 - inset * (to.y - y), y: (y + to.y) / 2 + inset * (to.x - x) };
    const [radiusM, startRad] = [distance(centre, from), Math.atan2(y - centre.y, x - centre.x)];
    const count = Math.ceil(Math.abs(turnRad) / mostRad(radiusM));
    const at = (step: number): PlanePoint => ({
      x: centre.x + radiusM * Math.cos(startRad + (turnRad * step) / count),
      y: centre.y + radiusM * Math.sin(startRad + (turnRad * step) / count),
    });
    return Array.from({ length: count }, (_, step) => ({
      from: at(step),
      to: at(step + 1),
      centre: radiusM > MAX_RADIUS_M ? undefined : centre,
    }));
  });
}

const chordRad = (radiusM: number): number => Math.min(Math.sqrt((8 * SAG_M) / radiusM), Math.PI / 4);

/** Lines, and arcs of up to a quarter turn. */
export function sidesOf(outline: Outline): Side[] {
  return cut(outline, (radiusM) => (radiusM > MAX_RADIUS_M ? chordRad(radiusM) : Math.PI / 2));
}

export function flattened(outline: Outline): Polygon {
  return cut(outline, chordRad).map(({ from }) => from);
}

/** The middle of the widest stretch of a polygon along a line across it. */
export function pointInside(polygon: Polygon): PlanePoint {
  const y = 0.4999 * minOf(polygon, (corner) => corner.y) + 0.5001 * maxOf(polygon, (corner) => corner.y);
  const crossings = edgesOf(polygon)
    .filter(([a, b]) => a.y > y !== b.y > y)
    .map(([a, b]) => a.x + ((y - a.y) * (b.x - a.x)) / (b.y - a.y))
    .sort((a, b) => a - b);
  let [x, widest] = [polygon[0].x, -1];
  for (let i = 0; i + 1 < crossings.length; i += 2) {
    if (crossings[i + 1] - crossings[i] > widest)
      [x, widest] = [(crossings[i] + crossings[i + 1]) / 2, crossings[i + 1] - crossings[i]];
  }
  return { x, y };
}
