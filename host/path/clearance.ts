import type { Footprint } from "../image/settings.js";
import { LaneGauge } from "../route/lane-gauge.js";
import type { Prepared } from "./prepare.js";

/** The room to the lane's edge at each point of a path, measured apart from the planner. */
export function clearancesOf({ route, vehicle, path }: Prepared, footprint: Footprint): number[] {
  const isPoint = footprint === "point";
  const gauge = new LaneGauge(
    route,
    isPoint ? { ...vehicle, wheelbase_m: 0, front_overhang_m: 0, rear_overhang_m: 0, width_m: 0 } : vehicle,
  );
  return path.map((point) => gauge.clearanceM(point) - (isPoint ? vehicle.width_m / 2 : 0));
}
