import { clamp, lerp } from "../../base/numbers.js";
import type { PathRow } from "../../formats/path/row.js";
import { stationsOf } from "../../formats/route/route.js";
import type { Maneuver, Moment } from "./plan.js";

const FINE_STEPS = 5000;
const BISECTIONS = 30;
/** Points are as far apart as lets a chord stay this near the curve, within these bounds. */
const SAG_M = 0.0004;
const [LEAST_SPACING_M, MOST_SPACING_M] = [0.02, 0.2];

/** Evenly spaced in time, from start to end. */
export function momentsOf(maneuver: Maneuver, steps = FINE_STEPS): Moment[] {
  return Array.from({ length: steps + 1 }, (_, step) => maneuver.at((maneuver.durationS * step) / steps));
}

/** Each leg's moments, from cusp to cusp. */
function legsOf(maneuver: Maneuver): Moment[][] {
  const legs: Moment[][] = [];
  for (const moment of momentsOf(maneuver)) {
    const leg = legs.at(-1);
    let [before, after] = [leg?.at(-1), moment];
    if (leg && before && before.direction !== after.direction) {
      for (let i = 0; i < BISECTIONS; i++) {
        const middle = maneuver.at((before.timeS + after.timeS) / 2);
        [before, after] = middle.direction === after.direction ? [before, middle] : [middle, after];
      }
      leg.push(before);
      legs.push([after, moment]);
    } else if (leg) leg.push(moment);
    else legs.push([moment]);
  }
  return legs;
}

/** The moments of a leg that lie evenly along it, each with its distance. */
function spaceOut(maneuver: Maneuver, leg: readonly Moment[], spacingM: number): (Moment & { s: number })[] {
  const stations = stationsOf(leg);
  const lengthM = stations[leg.length - 1];
  const steps = Math.ceil(lengthM / spacingM);
  let index = 0;
  const spaced = Array.from({ length: steps }, (_, step) => {
    const s = (lengthM * step) / steps;
    while (stations[index + 1] <= s) index++;
    const share = (s - stations[index]) / (stations[index + 1] - stations[index]);
    return { ...maneuver.at(lerp(leg[index].timeS, leg[index + 1].timeS, share)), s };
  });
  // The wheels may still have been turning for the leg at its last moment of rest.
  if (steps > 0 && leg[0].timeS > 0) spaced[0].steerRad = leg[stations.findIndex((s) => s > 0)].steerRad;
  return [...spaced, { ...leg[leg.length - 1], s: lengthM }];
}

/** Evenly spaced along each leg. A cusp has two rows, as the wheels turn there. */
export function pathOf(maneuver: Maneuver): PathRow[] {
  const { wheelbase_m } = maneuver.request.vehicle;
  const sagSpacingM = Math.sqrt((8 * SAG_M * wheelbase_m) / Math.tan(maneuver.peakSteerRad));
  const spacingM = clamp(sagSpacingM, LEAST_SPACING_M, MOST_SPACING_M);
  const rows: PathRow[] = [];
  for (const leg of legsOf(maneuver)) {
    const startM = rows.at(-1)?.s ?? 0;
    for (const { s, x, y, heading, steerRad, direction } of spaceOut(maneuver, leg, spacingM)) {
      rows.push({ s: startM + s, x, y, heading, curvature: Math.tan(steerRad) / wheelbase_m, direction });
    }
  }
  return rows;
}
