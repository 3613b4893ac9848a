import { clamp, lerp, wrapAngle } from "../../base/numbers.js";
import { Follower, type Foot } from "../../formats/route/follower.js";
import { byDirection } from "../../formats/route/legs.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";
import type { PathPoint } from "../../planning/path/spans.js";
import type { Body } from "./body.js";

/** How a person steers along a line and picks a speed for it, knowing just where the vehicle is. */
export class ManualSteering {
  /** The legs of the plan that are still to come. */
  private readonly legs: PathPoint[][];
  private readonly isManeuver: boolean;
  private follower: Follower<PathPoint>;
  /** Along the leg that is being driven. */
  stationM = 0;

  constructor(
    private readonly vehicle: Vehicle,
    plan: readonly PathPoint[],
    private readonly isClosed: boolean,
  ) {
    this.legs = byDirection(plan).filter((leg) => leg.length > 1);
    this.isManeuver = plan.some(({ direction }) => direction < 0);
    this.follower = new Follower(this.legs.shift() ?? plan, isClosed);
  }

  get direction(): number {
    return this.follower.line[0].direction;
  }

  /** To the end of an open line. */
  get leftM(): number {
    return this.isClosed ? Infinity : this.follower.lengthM - this.stationM;
  }

  /** A change of gear begins the next leg. */
  keepUp(body: Body, seconds: number, direction: number): void {
    const next = direction === this.direction ? undefined : this.legs.shift();
    if (next) [this.follower, this.stationM] = [new Follower(next, false), 0];
    this.stationM = this.follower.locate(body, this.stationM + Math.abs(body.speedMps) * seconds, 0.5).stationM;
  }

  /** The angle that keeps `besideM` to the left of the line, and corrects with at most a lateral acceleration. */
  steer(body: Body, besideM: number, mostMps2 = Infinity): number {
    const { wheelbase_m, front_slip_rad_per_mps2: front, rear_slip_rad_per_mps2: rear } = this.vehicle;
    const { direction } = this;
    const speed = Math.abs(body.speedMps);
    const foot = this.follower.locate(body, this.stationM, 0.5);
    const [here, offsetM] = [this.shapeAt(foot), foot.offsetM];
    const ahead = this.shapeAt(this.follower.at(this.stationM + speed * (0.05 + speed * (front + rear))));
    const headingError = wrapAngle(body.heading - here.heading) - direction * rear * speed * speed * here.curvature;
    const reachM = Math.max(wheelbase_m, 0.6 * speed);
    const most = mostMps2 / Math.max(speed * speed, 1);
    // Pulling back to the line is held lower than checking a drift, or a gentle driver would overshoot.
    const pull = clamp((offsetM - besideM) / reachM ** 2, -most / 2, most / 2);
    const curvature = ahead.curvature - direction * clamp(pull + (2 * headingError) / reachM, -most, most);
    return Math.atan(curvature * (wheelbase_m + (front - rear) * speed * speed));
  }

  /** A manoeuvre changes too much from one point of the plan to the next to go by the last. */
  private shapeAt({ index, share }: Foot): Pick<PathPoint, "heading" | "curvature"> {
    const [from, to] = [this.follower.line[index], this.follower.line[index + 1]];
    const part = this.isManeuver ? clamp(share, 0, 1) : 0;
    return {
      heading: from.heading + part * wrapAngle(to.heading - from.heading),
      curvature: lerp(from.curvature, to.curvature, part),
    };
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
        allowed(this.follower.line[this.follower.at(this.stationM + aheadM).index].speedLimit, aheadM),
      );
    return leastMps;
  }
}
