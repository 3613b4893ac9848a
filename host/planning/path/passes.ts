// Makes a route stand for a family of parallel passes. The ECU offsets a line by itself, so one line serves for as many
// passes as are its exact parallels: all of them if it is straight, and a few or one on the inside of a tight bend.
import { InputError } from "../../base/errors.js";
import { between, validate } from "../../base/files/structured.js";
import { MAX_PASS_SEGMENTS, passSegmentsOf } from "../../ecu/image/field.js";
import { placeIn } from "../../formats/field/read.js";
import { reverses } from "../../formats/route/legs.js";
import { droppedFrom, type PassLine, type Route } from "../../formats/route/route.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";
import { routeAlong } from "../track/as-route.js";
import { controlSpacingM, type Eased } from "../track/ease.js";
import { type Limits, limitsOf, withParallels } from "../track/limits.js";
import { guidanceTrack, hasParallel, Parallels } from "../track/parallel.js";
import { lengthOf, rowsOf, type Track } from "../track/track.js";

export const PASS_RANGE_M = [0.1, 100] as const;
/** A straight has passes this far to each side, and any route at least so many if the image has room. */
const REACH_M = 1500;
const WANTED_PASSES = 128;
const ENOUGH_PASSES = 104;
/** In widths. If the passes do not fit, bends are eased by so much more, so that each line serves for more of them. */
const SPARE_RADII = [0, 1, 3];

/** Far inside a bend, a pass is made of the straights that the line runs on along, by these shares of its distance. */
const RUN_ON_SHARES = [0.1, 0.3, 0.6, 1.05, 1.5, 2.5];

interface Family {
  lines: PassLine[];
  easedAt?: Eased["easedAt"] & { pass: number };
  isCrowded: boolean;
}

interface Setting {
  /** Those that serve for a pass so far to the left. */
  parallelsFor: (leftM: number) => Parallels;
  limits: Limits;
  widthM: number;
  /** The last pass on each side. */
  most: number;
}

/** How many passes on from a line, towards one side, are its exact parallels. */
function servedBy(track: Track, side: number, { limits, widthM }: Setting, most: number): number {
  let [low, high] = [0, most + 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (hasParallel(track, side * middle * widthM, limits)) low = middle;
    else high = middle;
  }
  return low;
}

/** Works outwards on both sides in turn, for as long as there are passes and room for them. */
function familyOf(setting: Setting, base: Eased, spareM: number): Family {
  const { parallelsFor, limits, widthM, most } = setting;
  const [right, left] = [-1, 1].map((side) => side * servedBy(base.track, side, setting, most));
  const family: Family = {
    lines: [{ track: base.track, leftM: 0, firstPass: right + 0, lastPass: left, isEased: base.easedAt !== undefined }],
    easedAt: base.easedAt && { ...base.easedAt, pass: 0 },
    isCrowded: false,
  };
  let room = MAX_PASS_SEGMENTS - passSegmentsOf(base.track).length;
  let open = [right - 1, left + 1];
  while ((open = open.filter((pass) => Math.abs(pass) <= most)).length > 0 && !family.isCrowded) {
    const [pass, ...others] = open.sort((a, b) => Math.abs(a) - Math.abs(b));
    const side = Math.sign(pass);
    const eased = parallelsFor(pass * widthM).at(pass * widthM, withParallels(limits, spareM));
    open = others;
    if (!eased || eased.faults.length > 0) continue;
    room -= passSegmentsOf(eased.track).length;
    family.isCrowded = room < 0;
    if (family.isCrowded) break;
    const last = pass + side * servedBy(eased.track, side, setting, most - Math.abs(pass));
    const [firstPass, lastPass] = [Math.min(pass, last), Math.max(pass, last)];
    family.lines.push({ track: eased.track, leftM: pass * widthM, firstPass, lastPass, isEased: !!eased.easedAt });
    family.easedAt ??= eased.easedAt && { ...eased.easedAt, pass };
    open.push(last + side);
  }
  family.lines.sort((a, b) => a.firstPass - b.firstPass);
  return family;
}

function objectionTo(route: Route): string | undefined {
  if (route.isClosed) return "A lap has no passes. Leave out --closed.";
  if (reverses(route)) return "It reverses, so it has no passes. Give a line that is driven one way.";
  return (
    route.scene?.goal && "A goal is driven to from the route's end, and passes have none. Leave it out of the scene."
  );
}

const countOf = ({ lines }: Family): number => lines[lines.length - 1].lastPass - lines[0].firstPass;

export function withPasses(route: Route, vehicle: Vehicle, given: number): { route: Route; warnings: string[] } {
  const widthM = validate("passes", between(...PASS_RANGE_M), given);
  const objection = objectionTo(route);
  if (objection) throw new InputError(`${route.name}: ${objection}`);
  const limits = withParallels(limitsOf(vehicle), Math.abs(vehicle.implement_y_m ?? 0));
  const spacingM = controlSpacingM(limitsOf(vehicle));
  const guide = guidanceTrack(route.points, limits, spacingM);
  if (guide.faults.length > 0 || lengthOf(guide.track) === 0)
    throw new InputError(
      `${route.name}: it doubles back too tightly for passes, near ${placeIn(route, guide.easedAt ?? route.points[0])}. Give one row of it, or --follow legs.`,
    );
  const runningOn = (extraM: number): Parallels =>
    new Parallels(guide.track, spacingM, limits.radiusM + spacingM + extraM);
  const parallels = runningOn(0);
  const parallelsFor = (leftM: number): Parallels => {
    if (parallels.keepsEnds(leftM)) return parallels;
    const share = RUN_ON_SHARES.find((tried) => runningOn(tried * Math.abs(leftM)).keepsEnds(leftM));
    return share === undefined ? parallels : runningOn(share * Math.abs(leftM) + limits.radiusM);
  };
  const most = Math.max(guide.track.length > 2 ? 0 : Math.ceil(REACH_M / widthM), WANTED_PASSES);
  const base = { ...guide, track: parallels.track };
  const setting = { parallelsFor, limits, widthM, most };
  let family = familyOf(setting, base, 0);
  for (const spare of SPARE_RADII.slice(1)) {
    const other =
      family.isCrowded && countOf(family) < 2 * ENOUGH_PASSES ? familyOf(setting, base, spare * widthM) : family;
    if (countOf(other) > countOf(family)) family = other;
  }
  const { lines, easedAt } = family;
  const [first, last] = [lines[0].firstPass, lines[lines.length - 1].lastPass];
  const warnings = droppedFrom(route, { working: "the implement is down all along a pass" });
  if (easedAt)
    warnings.push(
      `${route.name}: pass ${easedAt.pass} is too tight for this vehicle at ${placeIn(route, easedAt)}. It has been eased, as have those further inside the bend, so they are not a width apart there.`,
    );
  if (last - first < 2 * most)
    warnings.push(
      `${route.name}: it has only the passes from ${first} to ${last}, as ${family.isCrowded ? "the image has no room for more. steerline teach makes a simpler line" : "those beyond would double back"}.`,
    );
  const speedMps = route.points.reduce((least, point) => Math.min(least, point.speedMps ?? Infinity), Infinity);
  if (speedMps < vehicle.top_speed_mps) warnings.push(`${route.name}: passes do not keep to its speeds. Give --speed.`);
  return { route: { ...routeAlong(route, vehicle, rowsOf(guide.track)), passes: { widthM, lines } }, warnings };
}
