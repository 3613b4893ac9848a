// The laps along the boundary and round its holes.
import { distance, placed, type PlanePoint } from "../../base/geometry/plane.js";
import { type Polygon, twiceAreaOf } from "../../base/geometry/polygon.js";
import { grown, opened, type Region, simplified, without } from "../../base/geometry/region.js";
import { wrapAngle } from "../../base/numbers.js";
import { controlSpacingM, ease, soundParts } from "../track/ease.js";
import { rampM } from "../track/limits.js";
import { partOf } from "../track/track.js";
import { BOUNDARY_TOLERANCE_M, type Job, leastInsetM, type Swath } from "./swath.js";

/** Corners are first rounded to this many turning radii, which leaves room to steer into them. */
const ROUNDING = 1.15;
const DISC_CORNERS = 48;
/** In turning radii: the shortest piece of a broken lap that is worth going to. */
const SHORTEST_PIECE = 4;

/** Enough laps to turn on, where the rows meet them at a slant. */
export function lapsToTurnOn({ limits, fence, widthM }: Job): number {
  const { radiusM } = limits;
  const swingM = Math.hypot(radiusM + fence.halfWidthM, fence.reachM) - radiusM;
  return Math.ceil((1.3 * radiusM + rampM(limits) / 2 + swingM + fence.marginM) / widthM);
}

/** At each corner that juts into the field, the disc round which a lap can pass it at its usual distance. */
function discsAt(ring: Polygon, insetM: number, radiusM: number): Polygon[] {
  const mean = (axis: "x" | "y"): number => ring.reduce((sum, corner) => sum + corner[axis], 0) / ring.length;
  const middle = twiceAreaOf(ring) < 0 ? { x: mean("x"), y: mean("y") } : undefined;
  const headingOf = (from: PlanePoint, to: PlanePoint): number => Math.atan2(to.y - from.y, to.x - from.x);
  return ring.flatMap((corner, index) => {
    const arriving = headingOf(ring[(index + ring.length - 1) % ring.length], corner);
    const turnRad = wrapAngle(headingOf(corner, ring[(index + 1) % ring.length]) - arriving);
    if (turnRad >= 0 || insetM >= radiusM) return [];
    // Round a small hole, one disc serves all its corners.
    const depthM = Math.min(radiusM - insetM, middle ? distance(corner, middle) : Infinity);
    const centre = placed({ ...corner, heading: arriving + turnRad / 2 }, { x: 0, y: -depthM });
    const rim = (_: unknown, step: number): PlanePoint =>
      placed({ ...centre, heading: (2 * Math.PI * step) / DISC_CORNERS }, { x: radiusM, y: 0 });
    return [Array.from({ length: DISC_CORNERS }, rim)];
  });
}

function ringsAt(boundary: Region, insetM: number, radiusM: number): Region {
  const discs = boundary.flatMap((ring) => discsAt(ring, insetM, radiusM));
  return opened(without(grown(boundary, -insetM), discs), radiusM);
}

/** Where a ring cannot be driven, it is broken into pieces. */
function lapsOn({ fence, limits, implementLeftM }: Job, ring: Polygon): Swath[] {
  // An implement that is off to one side goes next to the boundary.
  const line = implementLeftM > 0 ? ring.toReversed() : ring;
  const eased = ease(line, { isClosed: true, spacingM: controlSpacingM(limits), fence }, limits);
  if (eased.faults.length === 0) return [{ kind: "lap", ways: [eased.track], isClosed: true }];
  return soundParts(eased)
    .filter(([fromM, toM]) => toM - fromM > SHORTEST_PIECE * limits.radiusM)
    .map((piece) => ({ kind: "lap", ways: [partOf(eased.track, ...piece)] }));
}

/** Those at each distance from the boundary, from the outside in, for as many as the field has room. */
export function headlandLaps(job: Job, count: number): Swath[][] {
  const { fence, limits, widthM, implementLeftM } = job;
  const boundary = simplified(fence.region, BOUNDARY_TOLERANCE_M);
  const firstInsetM = Math.max(widthM / 2 + Math.abs(implementLeftM), leastInsetM(job));
  const rounds: Swath[][] = [];
  while (rounds.length < count) {
    const rings = ringsAt(boundary, firstInsetM + rounds.length * widthM, ROUNDING * limits.radiusM);
    if (rings.length === 0) break;
    rounds.push(rings.flatMap((ring) => lapsOn(job, ring)));
  }
  return rounds;
}
