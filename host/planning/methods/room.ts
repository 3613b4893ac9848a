import { minOf } from "../../base/numbers.js";
import { roomAmong } from "../../formats/scene/room.js";
import { Surroundings } from "../../formats/scene/surroundings.js";
import { laneRoom, ROUNDING_M } from "../path/verify.js";
import type { PlanRequest, PlanResult } from "./result.js";

/** The room at each point of a path, measured apart from its planner. Movers are where they are if it is driven at top speed. */
export function roomAlong({ route, vehicle, footprint }: PlanRequest, { path, keepsLane }: PlanResult): number[] {
  const laneRoomM = laneRoom({ route, vehicle, footprint });
  const surroundings = keepsLane && route.scene?.movers?.length ? new Surroundings(route) : undefined;
  return path.map((point) => {
    const obstacles = surroundings?.polygonsAt(point.s / vehicle.top_speed_mps) ?? route.scene?.obstacles ?? [];
    const laneM = keepsLane ? laneRoomM(point) : Infinity;
    return Math.min(laneM, roomAmong(obstacles, vehicle, point));
  });
}

/** Whatever its planner says, a path has failed if it is empty or leaves the lane. */
export function judged({ route }: PlanRequest, result: PlanResult, roomsM: readonly number[]): PlanResult {
  if (result.failure ?? result.isForComparison) return result;
  if (result.path.length < 2)
    return { ...result, failure: { ...route.points[0], message: `${route.name}: no feasible path from its start.` } };
  const index = roomsM.findIndex((roomM) => roomM < -ROUNDING_M);
  if (index < 0) return result;
  const { s, x, y } = result.path[index];
  const problem = `the body leaves the lane ${s.toFixed(0)} m along the path, by up to ${(-minOf(roomsM, Number)).toFixed(2)} m`;
  return {
    ...result,
    failure: { x, y, message: `${route.name}: no feasible path: ${problem}. Widen the lane there.` },
  };
}
