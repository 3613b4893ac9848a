import type { PlanePoint } from "../../base/geometry/plane.js";
import type { Footprint } from "../../ecu/image/settings.js";
import type { PathRow } from "../../formats/path/row.js";
import type { Route } from "../../formats/route/route.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";
import type { Tile } from "../overlay.js";
import type { Overlay } from "../overlay.js";

export interface PlanRequest {
  route: Route;
  vehicle: Vehicle;
  footprint: Footprint;
  /** Whether there will be a report to draw the planner's working in. */
  isDrawn: boolean;
}

/** What any method of `plan`, and `avoid`, comes to. */
export interface PlanResult {
  /** If it failed, as far as is safe. */
  path: (PathRow & { speedLimit?: number })[];
  /** One sentence on how it was made. */
  description: string;
  /** Whether the method keeps to the lane's edges, so that the room to them means something. */
  keepsLane: boolean;
  /** Whether it is one of the paper's own paths, which are shown as they come out. */
  isForComparison?: boolean;
  failure?: PlanePoint & { message: string };
  warnings: string[];
  /** More for the summary, the terminal and the map. */
  figures?: Record<string, unknown>;
  tiles?: Tile[];
  overlay?: Overlay;
}
