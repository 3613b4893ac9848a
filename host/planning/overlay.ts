import type { PlanePoint } from "../base/geometry/plane.js";

/** How a report draws something. */
export type Role = "actual" | "planned" | "limit" | "flatness" | "polynomial" | "symmetric" | "web";

export interface Tile {
  label: string;
  value: string;
}

/** A planner's working, for a report's map. */
/** A planner's working, in the route's coordinates. */
export interface Overlay {
  webs?: { label: string; role: Role; lines: readonly PlanePoint[][] }[];
  dots?: { label: string; role: Role; points: readonly PlanePoint[] }[];
}
