// The roll sensor's zero is what is left of its readings without the ground's slope, which changes sides as the vehicle turns.
import { decide, type Estimate } from "./least-squares.js";
import type { DriveLog } from "./logs.js";
import type { Run } from "./runs.js";

/** In the body's sense, on top of the vehicle file's. Undefined without roll. */
export function fitRollZero({ rolls }: DriveLog, runs: readonly Run[]): Estimate | undefined {
  const samples = runs
    .flat()
    .map((fix) => ({ ...fix, rollRad: rolls.at(fix.timeS, 1.3) }))
    .filter(({ rollRad }) => !Number.isNaN(rollRad));
  if (samples.length < 20) return undefined;
  return decide({
    unknowns: {
      // No field is quite a plane.
      zero: { old: 0, prior: 0.1, useful: 0.005, floor: 0.0008 },
      slopeEast: { old: 0, prior: 0.1 },
      slopeNorth: { old: 0, prior: 0.1 },
      leanRadPerMps2: { old: 0, prior: 0.01 },
    },
    residuals: ({ zero, slopeEast, slopeNorth, leanRadPerMps2 }) =>
      Float64Array.from(samples, ({ rollRad, courseRad, speedMps, turnRadps }) => {
        const slopeRad = slopeNorth * Math.cos(courseRad) - slopeEast * Math.sin(courseRad);
        return rollRad - zero - slopeRad - leanRadPerMps2 * speedMps * turnRadps;
      }),
    perSecond: Math.round(1 / (samples[1].timeS - samples[0].timeS)),
    noise: 0.001,
  }).estimates.zero;
}
