import { Method } from "../../../assembly/boundary/maneuver.js";
import { maxOf, minOf, RAD_PER_DEG, rounded } from "../../base/numbers.js";
import { inWords } from "../../formats/can/protocol.js";
import type { PathRow } from "../../formats/path/row.js";
import { roomAmong } from "../../formats/scene/room.js";
import type { Maneuver } from "./plan.js";
import { momentsOf } from "./sample.js";

export interface ManeuverSummary {
  outcome: "planned";
  method: string;
  lengthM: number;
  durationS: number;
  directionChanges: number;
  maxSteerDeg: number;
  maxSteerRateRadps: number;
  /** Where it ends, and with what steering. `scale` is above 1 if the goal was moved out. */
  goal: { x: number; y: number; headingDeg: number; steerDeg: number; scale: number };
  /** From the body to the nearest obstacle, if there are any. */
  minClearanceM?: number;
}

export function summaryOf(maneuver: Maneuver, path: readonly PathRow[]): ManeuverSummary {
  const { vehicle, obstacles = [] } = maneuver.request;
  const { goal } = maneuver;
  const moments = momentsOf(maneuver);
  const inDegrees = (radians: number): number => rounded(radians / RAD_PER_DEG, 3);
  return {
    outcome: "planned",
    method: inWords(Method[maneuver.method]),
    lengthM: rounded(path[path.length - 1].s, 4),
    durationS: rounded(maneuver.durationS, 2),
    directionChanges: path.slice(1).filter((row, index) => row.direction !== path[index].direction).length,
    maxSteerDeg: inDegrees(maxOf(moments, (moment) => Math.abs(moment.steerRad))),
    maxSteerRateRadps: rounded(
      maxOf(moments, (moment) => Math.abs(moment.steerRateRadps)),
      4,
    ),
    goal: {
      x: rounded(goal.x, 4),
      y: rounded(goal.y, 4),
      headingDeg: inDegrees(goal.heading),
      steerDeg: inDegrees(moments[moments.length - 1].steerRad),
      scale: rounded(maneuver.goalScale, 5),
    },
    minClearanceM:
      obstacles.length > 0
        ? rounded(
            minOf(path, (row) => roomAmong(obstacles, vehicle, row)),
            3,
          )
        : undefined,
  };
}
