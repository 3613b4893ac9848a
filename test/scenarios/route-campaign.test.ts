// `npm run campaign` runs 1,000 routes; the first 30, and some that once failed, run with the other tests.
import { describe, expect, it } from "vitest";
import { tightMarginM } from "../../host/formats/vehicle/schema.js";
import { planIfWideEnough } from "../../host/planning/path/blockage.js";
import { randomRoute } from "../support/random-routes.js";
import { driveFrom } from "../support/route-drive.js";
import { excessCutM, isDrivable, roomInLane } from "../support/route-search.js";

const ROUTES = Number(process.env.STEERLINE_CAMPAIGN ?? 30);
/** The body passed a step in the lane's edge; two laps did not close; the bench saw no progress; and one circled for ever before its line. */
const HARD_SEEDS = [406, 419, 883, 480, 925];
const SEEDS = new Set([...Array.from({ length: ROUTES }, (_, index) => index + 1), ...HARD_SEEDS]);

describe("a campaign of routes whose lanes overlap", () => {
  it(
    "drives each that was accepted along its plan, and refuses few that can be driven",
    { timeout: 3600000 },
    async () => {
      const [failures, wronglyRefused, openLaps] = [[], [], []];
      let [accepted, worstM] = [0, 0];
      for (const seed of SEEDS) {
        const { route, vehicle, random } = randomRoute(seed);
        const { image, path, blockedAtM, isOpenLap } = planIfWideEnough(route, vehicle, "body");
        if (blockedAtM !== undefined) {
          if (isDrivable(route, vehicle)) wronglyRefused.push(route.name);
          continue;
        }
        accepted++;
        const share = random.uniform() < 0.5 ? 0 : 0.8 * random.uniform();
        const stopsS = Array.from({ length: random.below(3) }, () => 6 + 20 * random.uniform());
        const slices = 5 + random.below(30);
        const { summary, apartM } = await driveFrom({ route, vehicle, image, path }, { share, stopsS, slices, seed });
        // The second lap of one that does not close is another path.
        const isAnother = isOpenLap && apartM >= 0.01;
        if (isAnother) openLaps.push(`${route.name}: ${apartM.toFixed(3)} m`);
        else worstM = Math.max(worstM, apartM);
        const faults = [
          summary.outcome !== "finished" && summary.message,
          !(apartM < 0.01 || isAnother) && `${apartM} m from the plan`,
          roomInLane(route, vehicle, path) < tightMarginM(vehicle) - 0.02 && "too near the edge",
          excessCutM(route, vehicle, path) > 0.05 && "cuts a corner off",
        ];
        failures.push(...faults.filter(Boolean).map((fault) => `${route.name}, from ${share.toFixed(2)}: ${fault}`));
      }
      console.log(
        `${SEEDS.size} routes: ${accepted} accepted, and driven within ${(1000 * worstM).toFixed(1)} mm of the plan; ${wronglyRefused.length} refused that can be driven`,
        wronglyRefused,
        "Laps that do not close:",
        openLaps,
      );
      expect(failures).toEqual([]);
      expect(openLaps.length).toBeLessThanOrEqual(0.003 * ROUTES);
      expect(accepted).toBeGreaterThan(0.7 * ROUTES);
      expect(wronglyRefused.length).toBeLessThanOrEqual(Math.max(0.01 * (accepted + wronglyRefused.length), 2));
    },
  );
});
