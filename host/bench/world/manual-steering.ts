import { clamp, wrapAngle } from "../../base/numbers.js";
import { Follower } from "../../formats/route/follower.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";
import type { PathPoint } from "../../planning/path/spans.js";
import type { Body } from "./body.js";

/** How a person steers along a line and picks a speed for it, knowing just where the vehicle is. */
export class ManualSteering {
  private readonly follower: Follower<PathPoint>;
  private stationM = 0;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly plan: readonly PathPoint[],
    private readonly isClosed: boolean,
  ) {
    this.follower = new Follower(plan, isClosed);
  }

  /** To the end of an open line. */
  get leftM(): number {
    return this.isClosed ? Infinity : this.follower.lengthM - this.stationM;
  }

  keepUp(body: Body, seconds: number): void {
    this.stationM = this.follower.locate(body, this.stationM + body.speedMps * seconds, 0.5).stationM;
  }

  /** The angle that keeps `besideM` to the left of the line, and corrects with at most a lateral acceleration. */
  steer(body: Body, besideM: number, mostMps2 = Infinity): number {
    const { wheelbase_m, front_slip_rad_per_mps2: front, rear_slip_rad_per_mps2: rear } = this.vehicle;
    const speed = body.speedMps;
    const { index, offsetM } = this.follower.locate(body, this.stationM, 0.5);
    const here = this.plan[index];
    const ahead = this.plan[this.follower.at(this.stationM + speed * (0.05 + speed * (front + rear))).index];
    const headingError = wrapAngle(body.heading - here.heading) - rear * speed * speed * here.curvature;
    const reachM = Math.max(wheelbase_m, 0.6 * speed);
    const most = mostMps2 / Math.max(speed * speed, 1);
    // Pulling back to the line is held lower than checking a drift, or a gentle driver would overshoot.
    const pull = clamp((offsetM - besideM) / reachM ** 2, -most / 2, most / 2);
    const curvature = ahead.curvature - clamp(pull + (2 * headingError) / reachM, -most, most);
    return Math.atan(curvature * (wheelbase_m + (front - rear) * speed * speed));
  }

  /** What the bends ahead and the line's end allow. */
  speedMps(speedMps: number): number {
    const { braking_mps2: braking, top_speed_mps: top } = this.vehicle;
    const allowed = (limitMps: number, distanceM: number): number =>
      Math.sqrt(limitMps ** 2 + 2 * braking * Math.max(distanceM - 0.7 * speedMps, 0));
    let leastMps = Math.min(top, allowed(0, this.leftM));
    for (let aheadM = 0; aheadM < top * (top / braking / 2 + 1); aheadM += this.vehicle.wheelbase_m)
      leastMps = Math.min(
        leastMps,
        allowed(this.plan[this.follower.at(this.stationM + aheadM).index].speedLimit, aheadM),
      );
    return leastMps;
  }
}
