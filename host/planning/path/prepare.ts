import type { Footprint } from "../../ecu/image/settings.js";
import { placeMessages } from "../../formats/bus/placement.js";
import type { Route } from "../../formats/route/route.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";
import { type Blockage, explainBlockage, planIfWideEnough } from "./blockage.js";
import { type Following, settle } from "./settle.js";
import type { PathPoint } from "./spans.js";

export interface Prepared {
  route: Route;
  vehicle: Vehicle;
  image: Uint8Array;
  /** The whole route or one lap; if it is blocked, as far as is safe. */
  path: PathPoint[];
  blockage?: Blockage;
  /** Such as that a path could not be followed as it is. */
  warnings: string[];
}

export interface PrepareOptions extends Following {
  footprint?: Footprint;
}

/** Packs a route, and plans it in advance with the ECU's own planner. */
export function prepare(given: Route, vehicle: Vehicle, options: PrepareOptions | Footprint = {}): Prepared {
  const { footprint = "body", ...following }: PrepareOptions =
    typeof options === "string" ? { footprint: options } : options;
  const { route, warnings } = settle(given, vehicle, following);
  const { image, path, blockedAtM } = planIfWideEnough(route, vehicle, footprint);
  const blockage = blockedAtM === undefined ? undefined : explainBlockage(route, vehicle, footprint, blockedAtM);
  return {
    route,
    vehicle,
    image,
    path,
    blockage,
    warnings: [...warnings, ...placeMessages(vehicle, undefined, route).warnings],
  };
}
