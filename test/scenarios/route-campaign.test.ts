// `npm run campaign` runs 1,000 routes; the first 40 of them run with the other tests.
import { describe, expect, it } from "vitest";
import { tightMarginM } from "../../host/formats/vehicle/schema.js";
import { planIfWideEnough } from "../../host/planning/path/blockage.js";
import { randomRoute } from "../support/random-routes.js";
import { driveFrom } from "../support/route-drive.js";
import { excessCutM, isDrivable, roomInLane } from "../support/route-search.js";

const ROUTES = Number(process.env.STEERLINE_CAMPAIGN ?? 40);

describe("a campaign of routes whose lanes overlap", () => {
  it("drives each that was accepted along its plan, and refuses few that can be driven", { timeout: 3600000 }, async () => {
    const [failures, wronglyRefused] = [[], []];
    let [accepted, worstM] = [0, 0];
    for (let seed = 1; seed <= ROUTES; seed++) {
      const { route, vehicle, random } = randomRoute(seed);
      const { image, path, blockedAtM } = planIfWideEnough(route, vehicle, "body");
      if (blockedAtM !== undefined) {
        if (isDrivable(route, vehicle)) wronglyRefused.push(route.name);
        continue;
      }
      accepted++;
      const share = random.uniform() < 0.5 ? 0 : 0.8 * random.uniform();
      const stopsS = Array.from({ length: random.below(3) }, () => 6 + 20 * random.uniform());
      const slices = 5 + random.below(30);
      const { summary, apartM } = await driveFrom({ route, vehicle, image, path }, { share, stopsS, slices, seed });
      worstM = Math.max(worstM, apartM);
      const faults = [
        summary.outcome !== "finished" && summary.message,
        !(apartM < 0.01) && `${apartM} m from the plan`,
        roomInLane(route, vehicle, path) < tightMarginM(vehicle) - 0.02 && "too near the edge",
        excessCutM(route, vehicle, path) > 0.05 && "cuts a corner off",
      ];
      failures.push(...faults.filter(Boolean).map((fault) => `${route.name}, from ${share.toFixed(2)}: ${fault}`));
    }
    console.log(
      `${ROUTES} routes: ${accepted} accepted, and driven within ${(1000 * worstM).toFixed(1)} mm of the plan; ${wronglyRefused.length} refused that can be driven`,
      wronglyRefused,
    );
    expect(failures).toEqual([]);
    expect(accepted).toBeGreaterThan(0.7 * ROUTES);
    expect(wronglyRefused.length).toBeLessThanOrEqual(Math.max(0.01 * (accepted + wronglyRefused.length), 1));
  });
});
