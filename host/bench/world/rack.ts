import { clamp, RAD_PER_DEG } from "../../base/numbers.js";
import { maxSteerRad, type Vehicle } from "../../formats/vehicle/schema.js";
import type { SteeringConditions } from "./conditions.js";

/** What an actuator has been told: to hold an angle, to turn at a rate, or to let go. */
export type Demand = { kind: "angle"; angleRad: number } | { kind: "rate"; rateRadps: number } | { kind: "off" };

export const OFF: Demand = { kind: "off" };

const RESOLUTION_RAD = 0.0005;
const HAND_RATE_RADPS = 1;

/** The track between the kingpins, as a share of the vehicle's width. */
const TRACK_SHARE = 0.7;

/**
 * The steering and its motor or valve: a dead time, a dead band, a lag, a rate limit and end stops. The sensor is on the
 * motor's side of the play, and the actuator closes its loop on what that reads.
 */
export class Rack {
  /** Of the road wheels. */
  angleRad: number;
  /** Of the linkage, which the motor moves. */
  rateRadps = 0;
  isStuck = false;
  /** The latest demand, which may still be on its way. */
  demand = OFF;
  private linkageRad: number;
  private creptRad = 0;
  private acting = OFF;
  private heardS = 0;
  private readonly pending: { dueS: number; demand: Demand }[] = [];

  constructor(
    private readonly vehicle: Vehicle,
    startRad: number,
    private readonly conditions: SteeringConditions & { delayFactor: number },
    private readonly timeoutS: number,
  ) {
    this.angleRad = this.linkageRad = startRad;
  }

  get isEngaged(): boolean {
    return this.demand.kind !== "off";
  }

  get measuredRad(): number {
    return Math.round(this.sensedRad / RESOLUTION_RAD) * RESOLUTION_RAD;
  }

  /** The sensor is as the vehicle file says, on top of what the conditions do to it. */
  private get sensedRad(): number {
    const { sensor_zero_deg = 0, sensor_scale = 1, sensor_curve_per_rad = 0 } = this.vehicle.steering ?? {};
    const { distortedRad } = this;
    return sensor_zero_deg * RAD_PER_DEG + sensor_scale * distortedRad * (1 + sensor_curve_per_rad * distortedRad);
  }

  /** By Ackermann's geometry, the inner wheel turns further than the bicycle's, and the outer one less. */
  private get distortedRad(): number {
    const { kingpin, steeringScale } = this.conditions;
    const steeringZeroRad = this.conditions.steeringZeroRad + this.creptRad;
    if (!kingpin) return steeringScale * this.linkageRad + steeringZeroRad;
    const leftM = ((kingpin === "left" ? TRACK_SHARE : -TRACK_SHARE) * this.vehicle.width_m) / 2;
    const tangent = Math.tan(this.linkageRad);
    return steeringScale * Math.atan2(tangent, 1 - (leftM * tangent) / this.vehicle.wheelbase_m) + steeringZeroRad;
  }

  /** Letting go is at once; anything else waits out the dead time. */
  take(demand: Demand, timeS: number): void {
    this.demand = demand;
    this.heardS = timeS;
    if (demand.kind === "off") [this.acting, this.pending.length] = [OFF, 0];
    else this.pending.push({ dueS: timeS + this.vehicle.actuator.dead_time_s * this.conditions.delayFactor, demand });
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
    this.creptRad += this.conditions.steeringCreepRadps * seconds;
    const lock = maxSteerRad(this.vehicle);
    const [before, slackRad] = [
      this.linkageRad,
      (this.conditions.playRad + (this.vehicle.steering?.play_deg ?? 0) * RAD_PER_DEG) / 2,
    ];
    this.linkageRad = clamp(before + rate * seconds, -lock, lock);
    this.rateRadps = (this.linkageRad - before) / seconds;
    this.angleRad = clamp(this.angleRad, this.linkageRad - slackRad, this.linkageRad + slackRad);
  }

  private motorRate(seconds: number): number {
    const { acting, vehicle } = this;
    if (this.isStuck || acting.kind === "off") return 0;
    const { delayFactor, rateFactor, rightStrength, steeringScale } = this.conditions;
    const { dead_band_deg = 0, sensor_scale = 1 } = vehicle.steering ?? {};
    const deadBandRad = this.conditions.deadBandRad + dead_band_deg * RAD_PER_DEG;
    const share = 1 - Math.exp(-seconds / (vehicle.actuator.lag_s * delayFactor));
    const errorRad =
      acting.kind === "rate" ? 0 : ((acting.angleRad - this.sensedRad) * Math.sign(steeringScale)) / sensor_scale;
    // A spool's overlap takes its width off every opening.
    const openingRad = errorRad - clamp(errorRad, -deadBandRad, deadBandRad);
    const mostRadps = vehicle.steer_rate_radps * rateFactor;
    const rate = clamp(
      acting.kind === "rate" ? acting.rateRadps : (openingRad * share) / seconds,
      -mostRadps,
      mostRadps,
    );
    // What leaks away turns the motor, but not the wheels.
    return (rate < 0 ? rate * rightStrength : rate) - this.conditions.steeringCreepRadps;
  }
}
