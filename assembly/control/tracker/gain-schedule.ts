import { greater, lesser } from "../../base/math/scalar";

/** The settling time grows by these multiples of the time to cross the lost motion, or of the command's lateness. */
const PER_CROSSING: f32 = 1.5;
const PER_LATENESS: f32 = 4;
const MOST_S: f32 = 1.5;
/** A command that is late by less than this has only met noise. */
const HARMLESS_S: f32 = 0.05;
const RISE_S: f32 = 0.3;
const MEMORY_S: f32 = 15;

/**
 * At speed the limit on jerk allows only slow steering. Crossing play or a dead band then takes long enough to make a
 * quick tracker weave, ever wider. So it settles more slowly if it knows of lost motion, or finds its commands held back.
 */
@final
@unmanaged
export class GainSchedule {
  /** To add to the settling time. */
  extraS: f32 = 0;
  private learntS: f32 = 0;

  /** `behindRad` is how far the command falls short of what was last asked for, and `rateRadps` how fast it may follow. */
  step(lostRad: f32, behindRad: f32, rateRadps: f32, seconds: f32): void {
    const neededS = PER_LATENESS * greater(abs(behindRad) / rateRadps - HARMLESS_S, 0);
    this.learntS += ((lesser(neededS, MOST_S) - this.learntS) * seconds) / (neededS > this.learntS ? RISE_S : MEMORY_S);
    this.extraS = greater(this.learntS, lesser((PER_CROSSING * lostRad) / rateRadps, MOST_S));
  }
}
