import { maxCurvatureRate, type Vehicle } from "../../formats/vehicle/schema.js";

/** What a track may ask of the steering. */
export interface Limits {
  radiusM: number;
  /** The change of curvature per metre. */
  sharpness: number;
}

/** The rest is for corrections. Nearer the lock, the ECU would advise a creep on a path that reverses. */
const SHARE = 0.88;

export function limitsOf(vehicle: Vehicle): Limits {
  return {
    radiusM: Math.max(vehicle.min_radius_m / SHARE, vehicle.wheelbase_m / 2),
    sharpness: SHARE * maxCurvatureRate(vehicle),
  };
}

/** The limits of a line whose parallels up to a distance on either side must keep to the given ones. */
export function withParallels({ radiusM, sharpness }: Limits, apartM: number): Limits {
  return { radiusM: radiusM + apartM, sharpness: sharpness * (radiusM / (radiusM + apartM)) ** 3 };
}

/** The distance that it takes to steer from straight ahead into the tightest turn. */
export function rampM({ radiusM, sharpness }: Limits): number {
  return 1 / (radiusM * sharpness);
}
