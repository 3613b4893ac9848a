import { InputError } from "../../base/errors.js";
import { type Follow, toFollow } from "../../formats/route/follow.js";
import type { Route } from "../../formats/route/route.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";
import { alongLegs } from "./held-legs.js";
import { withPasses } from "./passes.js";

export interface Following {
  follow?: Follow;
  /** The route stands for parallel lines this many metres apart. */
  passes?: number;
}

/** Settles how a route is followed, as `toFollow` does, and plans the path where that takes one. */
export function settle(
  route: Route,
  vehicle: Vehicle,
  { follow, passes }: Following,
): { route: Route; warnings: string[] } {
  const { warnings = [] } = route;
  if (passes === undefined)
    return follow === "legs" ? { route: alongLegs(route, vehicle), warnings } : toFollow(route, vehicle, follow);
  if (follow === "lane") throw new InputError("Passes are held exactly, and have no lane. Leave out --follow lane.");
  const family = withPasses(follow === "legs" ? alongLegs(route, vehicle) : route, vehicle, passes);
  return { route: family.route, warnings: [...warnings, ...family.warnings] };
}
