import type { Vehicle } from "../../formats/vehicle/schema.js";
import type { Fence } from "../track/fence.js";
import type { Limits } from "../track/limits.js";
import type { Track } from "../track/track.js";

/** What every step of planning a field knows. */
export interface Job {
  vehicle: Vehicle;
  fence: Fence;
  limits: Limits;
  widthM: number;
  /** From the middle of the rear axle to the middle of the implement. */
  implementLeftM: number;
  /** A metre of row that is left unworked costs as much as this many that are driven. */
  unworkedCost: number;
  /** Whether a long strip gets a row however narrow it is. In a narrow field, it is much of the whole. */
  takesStrips?: boolean;
}

/** A stretch that is driven with the implement down. */
export interface Swath {
  kind: "lap" | "row";
  /** The vehicle's track. A row has one for each way that it can be driven. */
  ways: Track[];
  /** A whole lap, which may be begun anywhere. */
  isClosed?: boolean;
}

/** The least distance from the boundary at which the vehicle can drive along it, and still swing its tail to leave. */
export function leastInsetM({ vehicle, fence, limits: { radiusM } }: Job): number {
  const tailM = Math.hypot(radiusM + fence.halfWidthM, vehicle.rear_overhang_m) - radiusM;
  return tailM + fence.marginM + BOUNDARY_TOLERANCE_M;
}

/** How far the boundary is simplified before laps are laid along it. The body is held to the true one. */
export const BOUNDARY_TOLERANCE_M = 0.05;
