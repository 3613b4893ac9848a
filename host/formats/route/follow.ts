import { InputError } from "../../base/errors.js";
import type { Vehicle } from "../vehicle/schema.js";
import type { Route } from "./route.js";
import { asTaught, MOST_SLOWING } from "./taught.js";

export const FOLLOW_MODES = ["path", "lane", "legs"] as const;

/** A path as it is; the smoothest way within its lane; or its straight legs exactly, with turns between them. */
export type Follow = (typeof FOLLOW_MODES)[number];

/**
 * Settles how a route is followed. Unless told, a path is followed as it is, provided that the vehicle can and that no
 * lane width was given for it. A route that has been settled stays so. The warnings begin with those from reading it.
 */
export function toFollow(
  route: Route,
  vehicle: Vehicle,
  follow?: Exclude<Follow, "legs">,
): { route: Route; warnings: string[] } {
  if (follow !== undefined && !FOLLOW_MODES.includes(follow))
    throw new InputError(`There is no way to follow called "${follow}". Choose from ${FOLLOW_MODES.join(", ")}.`);
  const inLane = { ...route, rows: undefined, taught: undefined };
  const { warnings = [] } = route;
  if (route.taught && follow !== "lane") return { route, warnings };
  if ((follow ?? (route.rows && !route.hasLaneWidth ? "path" : "lane")) === "lane") return { route: inLane, warnings };
  const taught = asTaught(route, vehicle);
  if (typeof taught !== "string") return { route: taught, warnings };
  const slowed = follow && asTaught(route, vehicle, MOST_SLOWING);
  if (typeof slowed === "object")
    return {
      route: slowed,
      warnings: [...warnings, `${route.name}: ${taught} at its cornering speed, so it will be advised to slow down.`],
    };
  if (follow) throw new InputError(`${route.name}: it cannot be followed as it is, as ${slowed}. Give --follow lane.`);
  const warning = `${route.name}: it will be smoothed within its lane, and not followed as it is, as ${taught}.`;
  return { route: inLane, warnings: [...warnings, warning] };
}
