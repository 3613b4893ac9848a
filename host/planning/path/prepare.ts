import { pack } from "../../ecu/image/pack.js";
import type { Footprint } from "../../ecu/image/settings.js";
import type { Route } from "../../formats/route/route.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";
import { type Blockage, explainBlockage, planIfWideEnough } from "./blockage.js";
import { type PathPoint, samplePath } from "./spans.js";

export interface Prepared {
  route: Route;
  vehicle: Vehicle;
  image: Uint8Array;
  /** The whole route or one lap; if it is blocked, as far as is safe. */
  path: PathPoint[];
  blockage?: Blockage;
}

/** Packs a route, and plans it in advance with the ECU's own planner. */
export function prepare(route: Route, vehicle: Vehicle, footprint: Footprint = "body"): Prepared {
  const packed = pack(route, vehicle, footprint);
  const { spans, blockedAtM } = planIfWideEnough(route, packed, vehicle);
  const path = samplePath(spans, route.points[0], route.isClosed ? 1 : undefined);
  const blockage = blockedAtM === undefined ? undefined : explainBlockage(route, vehicle, footprint, blockedAtM);
  return { route, vehicle, image: packed.image, path, blockage };
}
