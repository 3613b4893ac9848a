// The interpolating splines of Daniel 2011, section 3.3.
import { distance, type PlanePoint } from "../../base/geometry/plane.js";
import type { PathRow } from "../../formats/path/row.js";
import { MAX_SPACING_M } from "../path/spans.js";

/** The power of the chord that the parameter grows by (eq 7 to 9). */
export const PARAMETERS = { linear: 0, chordal: 1, centripetal: 0.5 };
export type Parameter = keyof typeof PARAMETERS;

/** A lap is solved with this many points repeated at each end. An end's influence falls almost fourfold a point. */
const OVERLAP = 24;

/** The second derivatives of the spline through values, by Thomas's algorithm. An open one has natural ends. */
export function bendsOf(values: readonly number[], steps: readonly number[], isClosed: boolean): number[] {
  if (isClosed) {
    const around = (items: readonly number[]): number[] =>
      Array.from(
        { length: values.length + 2 * OVERLAP },
        (_, i) => items[(i + OVERLAP * (values.length - 1)) % values.length],
      );
    return bendsOf(around(values), around(steps), false).slice(OVERLAP, -OVERLAP);
  }
  const [bends, ratios] = [values.map(() => 0), values.map(() => 0)];
  for (let i = 1; i + 1 < values.length; i++) {
    const kink = (values[i + 1] - values[i]) / steps[i] - (values[i] - values[i - 1]) / steps[i - 1];
    const pivot = 2 * (steps[i - 1] + steps[i]) - steps[i - 1] * ratios[i - 1];
    ratios[i] = steps[i] / pivot;
    bends[i] = (6 * kink - steps[i - 1] * bends[i - 1]) / pivot;
  }
  for (let i = values.length - 2; i > 0; i--) bends[i] -= ratios[i] * bends[i + 1];
  return bends;
}

/** `at` counts the points that a row lies past. */
export function splineThrough(
  points: readonly PlanePoint[],
  isClosed: boolean,
  parameter: Parameter,
): (PathRow & { at: number })[] {
  const next = (index: number): number => (index + 1) % points.length;
  const steps = points.map((point, index) => distance(point, points[next(index)]) ** PARAMETERS[parameter]);
  const [xAt, yAt] = [points.map(({ x }) => x), points.map(({ y }) => y)].map((values) => {
    const bends = bendsOf(values, steps, isClosed);
    return (index: number, u: number): [value: number, slope: number, bend: number] => {
      const [from, to] = [bends[index], bends[next(index)]].map((bend) => bend * steps[index] ** 2);
      const slope = values[next(index)] - values[index] - from / 3 - to / 6;
      return [
        values[index] + u * (slope + u * (from / 2 + (u * (to - from)) / 6)),
        slope + u * (from + (u * (to - from)) / 2),
        from + u * (to - from),
      ];
    };
  });
  const rows: (PathRow & { at: number })[] = [];
  const add = (index: number, u: number): void => {
    const [[x, dx, ddx], [y, dy, ddy], last] = [xAt(index, u), yAt(index, u), rows.at(-1)];
    const curvature = (dx * ddy - dy * ddx) / Math.hypot(dx, dy) ** 3;
    rows.push({
      s: last ? last.s + distance(last, { x, y }) : 0,
      x,
      y,
      heading: Math.atan2(dy, dx),
      curvature,
      direction: 1,
      at: index + u,
    });
  };
  add(0, 0);
  for (let index = 0; index < points.length - (isClosed ? 0 : 1); index++) {
    const fastest = Math.max(...[0, 0.25, 0.5, 0.75, 1].map((u) => Math.hypot(xAt(index, u)[1], yAt(index, u)[1])));
    const count = Math.ceil((1.1 * fastest) / MAX_SPACING_M);
    for (let step = 1; step <= count; step++) add(index, step / count);
  }
  return rows;
}
