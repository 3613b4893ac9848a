// `npm run campaign` runs 1,000 drives; the first 40 of them run with the other tests.
import { describe, expect, it } from "vitest";
import { judge, randomCase } from "../support/obstacle-drives.js";

const DRIVES = Number(process.env.STEERLINE_CAMPAIGN ?? 40);
const FIRST_SEED = Number(process.env.STEERLINE_FIRST_SEED ?? 100001);

describe("a campaign of drives among obstacles that appear, cross and stop, with losses of the sensor", () => {
  it("has no collision that braking from the first report could have avoided", { timeout: 3600000 }, async () => {
    const [counts, avoidable] = [{}, []];
    const count = (name) => (counts[name] = (counts[name] ?? 0) + 1);
    for (let seed = FIRST_SEED; seed < FIRST_SEED + DRIVES; seed++) {
      const given = await randomCase(seed);
      const { drive, collisions } = await judge(given);
      const isLostForGood = given.options.faults.some(({ durationS }) => durationS === undefined);
      count(collisions.length > 0 ? "collided" : drive.ending + (isLostForGood ? " with the sensor lost" : ""));
      if (drive.log.reports.Detours > 0) count("with a detour");
      if (given.options.faults.length > 0) count("with a loss of the sensor");
      for (const { index, timeS, speedMps, reportedS } of collisions.filter(({ wasAvoidable }) => wasAvoidable)) {
        const when = `reported at ${reportedS.toFixed(2)} s, met at ${timeS.toFixed(2)} s and ${speedMps.toFixed(1)} m/s`;
        avoidable.push(`seed ${seed}, ${given.setting}, ${given.kinds.join(" + ")}: obstacle ${index} ${when}`);
      }
    }
    console.log(`${DRIVES} drives: ${JSON.stringify(counts)}`);
    expect(avoidable).toEqual([]);
    // Standing still would avoid them too.
    expect(counts.finished).toBeGreaterThan(DRIVES / 2);
  });
});
