import type { BodyConditions } from "./conditions.js";
import type { Tilt } from "./ground.js";

const DAMPING = 0.3;

/** The body on its tyres and springs: a damped oscillator about each axis, which follows the ground and leans out of bends. */
export class Suspension implements Tilt {
  rollRad: number;
  pitchRad: number;
  rollRateRadps = 0;
  pitchRateRadps = 0;

  constructor(
    private readonly conditions: BodyConditions,
    start: Tilt,
  ) {
    ({ rollRad: this.rollRad, pitchRad: this.pitchRad } = start);
  }

  /** `lateralMps2` is what the tyres push with, to the left. */
  step(ground: Tilt, lateralMps2: number, seconds: number): void {
    const radps = 2 * Math.PI * this.conditions.rollHz;
    const accelOf = (offRad: number, rateRadps: number): number => radps * (radps * offRad - 2 * DAMPING * rateRadps);
    const restRad = ground.rollRad + this.conditions.leanRadPerMps2 * lateralMps2;
    this.rollRateRadps += accelOf(restRad - this.rollRad, this.rollRateRadps) * seconds;
    this.pitchRateRadps += accelOf(ground.pitchRad - this.pitchRad, this.pitchRateRadps) * seconds;
    this.rollRad += this.rollRateRadps * seconds;
    this.pitchRad += this.pitchRateRadps * seconds;
  }
}
