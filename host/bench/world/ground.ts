import type { Body } from "./body.js";
import type { GroundConditions } from "./conditions.js";
import { Random } from "./random.js";

/** Roll is positive with the right side down, and pitch with the nose up. */
export interface Tilt {
  rollRad: number;
  pitchRad: number;
}

const GRAVITY_MPS2 = 9.81;
const WAVES = 16;
const [SHORTEST_WAVE_M, LONGEST_WAVE_M] = [2, 20];
/** Half of air's density, times a side area of 4 m² and its force coefficient of 1.5, over a mass of 1,500 kg. */
const SIDE_FORCE_PER_M = (0.6 * 4 * 1.5) / 1500;
/** Gusts, as a share of the wind, in waves of time. */
const GUSTS = 0.2;

/** A random profile of RMS 1, with equal power in each octave of wavelength. */
function profile(random: Random): (alongM: number) => number {
  const waves = Array.from({ length: WAVES }, (_, index) => ({
    perM: (2 * Math.PI) / SHORTEST_WAVE_M / (LONGEST_WAVE_M / SHORTEST_WAVE_M) ** ((index + random.uniform()) / WAVES),
    phase: 2 * Math.PI * random.uniform(),
  }));
  return (alongM) =>
    Math.sqrt(2 / WAVES) * waves.reduce((sum, { perM, phase }) => sum + Math.sin(perM * alongM + phase), 0);
}

/** The ground under the wheels and the air around the body. Lengths on a slope are taken to be those on the map. */
export class Ground {
  readonly tilt: Tilt = { rollRad: 0, pitchRad: 0 };
  /** What gravity and the wind accelerate the body by, to its left. */
  pushMps2 = 0;
  private alongM = 0;
  private readonly profiles: Record<"roll" | "pitch" | "gust", (at: number) => number>;

  constructor(
    private readonly conditions: GroundConditions,
    seed: number,
  ) {
    const random = new Random(seed, 5);
    this.profiles = { roll: profile(random), pitch: profile(random), gust: profile(random) };
  }

  step(timeS: number, seconds: number, body: Body): void {
    const { slopeRad, downhillRad, camberRad, roughRollRad, roughPitchRad, ruts } = this.conditions;
    const { tilt, profiles } = this;
    const rut = ruts.find(({ atS, durationS }) => timeS >= atS && timeS < atS + durationS);
    this.alongM += body.speedMps * seconds;
    const bumpRad = (roughRollRad && roughRollRad * profiles.roll(this.alongM)) + (rut?.rollRad ?? 0);
    tilt.rollRad = Math.asin(Math.sin(slopeRad) * Math.sin(body.heading - downhillRad)) + camberRad + bumpRad;
    tilt.pitchRad =
      -Math.asin(Math.sin(slopeRad) * Math.cos(body.heading - downhillRad)) +
      (roughPitchRad && roughPitchRad * profiles.pitch(this.alongM));
    this.pushMps2 = -GRAVITY_MPS2 * Math.sin(tilt.rollRad) + this.windMps2(timeS, body);
  }

  /** The side force goes with the air's whole speed past the body, times its part across it. */
  private windMps2(timeS: number, body: Body): number {
    const { windMps, windTowardsRad } = this.conditions;
    if (windMps === 0) return 0;
    const nowMps = windMps * (1 + GUSTS * this.profiles.gust(timeS));
    const leftMps = nowMps * Math.sin(windTowardsRad - body.heading);
    return (
      SIDE_FORCE_PER_M * leftMps * Math.hypot(leftMps, nowMps * Math.cos(windTowardsRad - body.heading) - body.speedMps)
    );
  }
}
