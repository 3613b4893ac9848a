import { LaneGauge } from "../../formats/route/lane-gauge.js";
import { roomAmong } from "../../formats/scene/room.js";
import { Surroundings } from "../../formats/scene/surroundings.js";
import type { PlanRequest, PlanResult } from "./result.js";

/** The room at each point of a path, measured apart from its planner. Movers are where they are if it is driven at top speed. */
export function roomAlong({ route, vehicle, footprint }: PlanRequest, { path, keepsLane }: PlanResult): number[] {
  const isPoint = footprint === "point";
  const gauge = new LaneGauge(
    route,
    isPoint ? { ...vehicle, wheelbase_m: 0, front_overhang_m: 0, rear_overhang_m: 0, width_m: 0 } : vehicle,
  );
  const surroundings = keepsLane && route.scene?.movers?.length ? new Surroundings(route) : undefined;
  return path.map((point) => {
    const obstacles = surroundings?.polygonsAt(point.s / vehicle.top_speed_mps) ?? route.scene?.obstacles ?? [];
    const laneM = keepsLane ? gauge.clearanceM(point) - (isPoint ? vehicle.width_m / 2 : 0) : Infinity;
    return Math.min(laneM, roomAmong(obstacles, vehicle, point));
  });
}
