import { Packing } from "../../../assembly/boundary/image.js";
import { InputError } from "../../base/errors.js";
import { distance } from "../../base/geometry/plane.js";
import { clamp, lerp } from "../../base/numbers.js";
import { cuspsOf } from "../../formats/route/legs.js";
import { centreLine, type LanePoint, type Route, stationsOf } from "../../formats/route/route.js";

const FINEST_M = 0.004;
const COARSEST_M = 0.5;
/** Longer stretches are halved first, which keeps the simplification's time near linear. */
const LONGEST_RUN = 256;

/** `index` is its place in the line that was simplified. */
export type KeptPoint = LanePoint & { index: number };

/** How a dropped point differs from the chord that replaces it. */
interface Departure {
  errorM: number;
  /** How far the chord's lane would reach past the true edges. */
  leftExcessM: number;
  rightExcessM: number;
}

function departure(from: LanePoint, to: LanePoint, point: LanePoint): Departure {
  const length = distance(from, to);
  if (length < FINEST_M) return { errorM: Infinity, leftExcessM: 0, rightExcessM: 0 };
  const [dx, dy] = [(to.x - from.x) / length, (to.y - from.y) / length];
  const along = (point.x - from.x) * dx + (point.y - from.y) * dy;
  const across = (point.y - from.y) * dx - (point.x - from.x) * dy;
  const share = clamp(along / length, 0, 1);
  const leftExcessM = lerp(from.leftM, to.leftM, share) - (point.leftM + across);
  const rightExcessM = lerp(from.rightM, to.rightM, share) - (point.rightM - across);
  const errorM = Math.max(Math.hypot(across, along - share * length), Math.abs(leftExcessM), Math.abs(rightExcessM));
  return { errorM, leftExcessM, rightExcessM };
}

/**
 * Douglas and Peucker's method on the centre line and both edges. Widths shrink so that the lane never grows.
 * The points beside a cusp stay, as they set the heading there.
 */
export function simplify(line: readonly LanePoint[], toleranceM: number): KeptPoint[] {
  const kept = [{ ...line[0], index: 0 }];
  const fixed = cuspsOf(line).flatMap((cusp) => [cusp - 1, cusp, cusp + 1]);
  const pending = [...new Set([...fixed, line.length - 1])].filter((index) => index > 0).sort((a, b) => b - a);
  let first = 0;
  for (let last = pending.at(-1); last !== undefined; last = pending.at(-1)) {
    if (last - first > LONGEST_RUN) {
      pending.push((first + last) >> 1);
      continue;
    }
    let [worst, worstM, leftM, rightM] = [-1, toleranceM, 0, 0];
    for (let index = first + 1; index < last; index++) {
      const { errorM, leftExcessM, rightExcessM } = departure(line[first], line[last], line[index]);
      if (errorM > worstM) [worst, worstM] = [index, errorM];
      [leftM, rightM] = [Math.max(leftM, leftExcessM), Math.max(rightM, rightExcessM)];
    }
    if (worst >= 0) {
      pending.push(worst);
      continue;
    }
    const start = kept[kept.length - 1];
    start.leftM = Math.min(start.leftM, line[first].leftM - leftM);
    start.rightM = Math.min(start.rightM, line[first].rightM - rightM);
    kept.push({ ...line[last], index: last, leftM: line[last].leftM - leftM, rightM: line[last].rightM - rightM });
    first = last;
    pending.pop();
  }
  return kept;
}

function simplifyAgain(line: readonly KeptPoint[], toleranceM: number): KeptPoint[] {
  return simplify(line, toleranceM).map((point) => ({ ...point, index: line[point.index].index }));
}

/** The first station from which the ECU's window would overflow. */
function crowdedAt(line: readonly LanePoint[], isClosed: boolean, knotSpacingM: number): number | undefined {
  const stations = stationsOf(line);
  const count = line.length - 1;
  const stationAt = (index: number): number => Math.floor(index / count) * stations[count] + stations[index % count];
  return stations.find(
    (station, index) =>
      (isClosed || index + Packing.WindowPoints <= count) &&
      stationAt(index + Packing.WindowPoints) - station < Packing.WindowKnots * knotSpacingM,
  );
}

/** The route with as few points dropped as the ECU's window and the image's size allow. Its lane lies in the original. */
export function thin(
  route: Route,
  knotSpacingM: number,
  maxPoints: number,
): Omit<Route, "points"> & { points: KeptPoint[] } {
  const original = centreLine(route);
  let fewer: KeptPoint[] | undefined;
  let crowdedM: number | undefined;
  for (let toleranceM = FINEST_M; toleranceM <= COARSEST_M; toleranceM *= 1.5) {
    const line = fewer ? simplifyAgain(fewer, toleranceM) : simplify(original, toleranceM);
    // A very long line is left with many points on its straights, where it was halved. Going on from it drops those too.
    if (line.length > maxPoints) fewer ??= line;
    crowdedM = crowdedAt(line, route.isClosed, knotSpacingM);
    if (crowdedM !== undefined || line.length > maxPoints) continue;
    if (route.isClosed) {
      const end = line[line.length - 1];
      line[0] = { ...line[0], leftM: Math.min(line[0].leftM, end.leftM), rightM: Math.min(line[0].rightM, end.rightM) };
      line.pop();
    }
    return { ...route, points: line };
  }
  throw new InputError(
    crowdedM === undefined
      ? `${route.name}: its shape needs more than the ${maxPoints} points that the ECU's flash holds. Split it.`
      : `${route.name}: the line is too jagged or too small for this vehicle after ${crowdedM.toFixed(0)} m. Remove the noise there; for a recording, steerline teach does that.`,
  );
}
