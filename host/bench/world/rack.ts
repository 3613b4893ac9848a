import { clamp } from "../../base/numbers.js";
import { maxSteerRad, type Vehicle } from "../../formats/vehicle/schema.js";

/** What an actuator has been told: to hold an angle, to turn at a rate, or to let go. */
export type Demand = { kind: "angle"; angleRad: number } | { kind: "rate"; rateRadps: number } | { kind: "off" };

export const OFF: Demand = { kind: "off" };

const RESOLUTION_RAD = 0.0005;
const HAND_RATE_RADPS = 1;

/** The steering rack and its motor: a dead time, a lag, a rate limit, end stops and a quantised sensor. */
export class Rack {
  angleRad: number;
  rateRadps = 0;
  isStuck = false;
  /** The latest demand, which may still be on its way. */
  demand = OFF;
  private acting = OFF;
  private heardS = 0;
  private readonly pending: { dueS: number; demand: Demand }[] = [];

  constructor(
    private readonly vehicle: Vehicle,
    startRad: number,
    private readonly delayFactor: number,
    private readonly zeroRad: number,
    private readonly timeoutS: number,
  ) {
    this.angleRad = startRad;
  }

  get isEngaged(): boolean {
    return this.demand.kind !== "off";
  }

  get measuredRad(): number {
    return Math.round((this.angleRad + this.zeroRad) / RESOLUTION_RAD) * RESOLUTION_RAD;
  }

  /** Letting go is at once; anything else waits out the dead time. */
  take(demand: Demand, timeS: number): void {
    this.demand = demand;
    this.heardS = timeS;
    if (demand.kind === "off") [this.acting, this.pending.length] = [OFF, 0];
    else this.pending.push({ dueS: timeS + this.vehicle.actuator.dead_time_s * this.delayFactor, demand });
  }

  /** `handRad` is where the driver is turning the wheel. A driver is stronger than the motor. */
  step(timeS: number, seconds: number, handRad: number | undefined): void {
    if (this.isEngaged && timeS - this.heardS > this.timeoutS) this.take(OFF, timeS);
    while (this.pending.length > 0 && this.pending[0].dueS <= timeS + seconds / 2)
      this.acting = this.pending.shift()?.demand ?? OFF;
    const rate =
      handRad === undefined
        ? this.motorRate(seconds)
        : clamp((handRad - this.angleRad) / 0.05, -HAND_RATE_RADPS, HAND_RATE_RADPS);
    const lock = maxSteerRad(this.vehicle);
    const before = this.angleRad;
    this.angleRad = clamp(before + rate * seconds, -lock, lock);
    this.rateRadps = (this.angleRad - before) / seconds;
  }

  private motorRate(seconds: number): number {
    const { acting, vehicle } = this;
    if (this.isStuck || acting.kind === "off") return 0;
    const share = 1 - Math.exp(-seconds / (vehicle.actuator.lag_s * this.delayFactor));
    const rate =
      acting.kind === "rate" ? acting.rateRadps : ((acting.angleRad - this.zeroRad - this.angleRad) * share) / seconds;
    return clamp(rate, -vehicle.steer_rate_radps, vehicle.steer_rate_radps);
  }
}
