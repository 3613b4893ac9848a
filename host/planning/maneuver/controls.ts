import { fixed } from "../../base/numbers.js";
import type { Maneuver, Moment } from "./plan.js";
import { momentsOf } from "./sample.js";

export interface Drivetrain {
  drive: "rear" | "front";
  wheelRadius: number;
}

const ROWS_PER_S = 100;
const MOST_ROWS = 100000;

/** Minh's v1: the driven wheels' speed of rotation. */
export function wheelSpeedRadps(moment: Moment, { drive, wheelRadius }: Drivetrain): number {
  return (drive === "rear" ? moment.rearSpeedMps : moment.frontSpeedMps) / wheelRadius;
}

export function controlsCsv(maneuver: Maneuver, drivetrain: Drivetrain): string {
  const steps = Math.min(Math.ceil(maneuver.durationS * ROWS_PER_S) || 1, MOST_ROWS);
  const rows = momentsOf(maneuver, steps).map((moment) => {
    const { timeS, x, y, heading, steerRad, rearSpeedMps, steerRateRadps } = moment;
    const fine = [heading, steerRad, rearSpeedMps, wheelSpeedRadps(moment, drivetrain), steerRateRadps];
    return [...[timeS, x, y].map((value) => fixed(value, 4)), ...fine.map((value) => fixed(value, 6))].join(",");
  });
  return `t_s,x_m,y_m,heading_rad,steer_rad,speed_mps,wheel_speed_radps,steer_rate_radps\n${rows.join("\n")}\n`;
}
