import { roomAmong } from "../../formats/scene/room.js";
import { Surroundings } from "../../formats/scene/surroundings.js";
import { laneRoom } from "../path/verify.js";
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
