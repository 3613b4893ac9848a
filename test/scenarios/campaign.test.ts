// `npm run campaign` runs 1,000 drives; the first 60 of them run with the other tests.
import { describe, expect, it } from "vitest";
import { packageFile } from "../../host/base/package-files.js";
import { readConditions } from "../../host/bench/conditions-file.js";
import { FAULT_KINDS } from "../../host/bench/world/faults.js";
import { Random } from "../../host/bench/world/random.js";
import { readScene } from "../../host/formats/scene/read.js";
import { readVehicle } from "../../host/formats/vehicle/read.js";
import { prepare } from "../../host/planning/path/prepare.js";
import { driveWith, preparedLap, routeOf } from "../support/bench.js";
import { checkCanLog } from "../support/can-checker.js";

const DRIVES = Number(process.env.STEERLINE_CAMPAIGN ?? 60);
const KINDS = Object.keys(FAULT_KINDS);
const laps = ["car", "shuttle", "tractor", "utility"].map((name) => preparedLap(name));
laps.push(preparedLap("car", { top_speed_mps: 15 }));

const [tractor, field] = [readVehicle("tractor"), readConditions("field")];
const parkingIn = (name) =>
  prepare(
    {
      ...routeOf(
        [
          [0, 0],
          [30, 0],
        ],
        3,
      ),
      scene: readScene(packageFile("examples", "scenes", name)),
    },
    readVehicle(),
  );
// On one straight, nothing tells a slope from a wrong zero. So the limits may be centred anywhere up to both together.
const SETUPS = [
  ...laps.map((lap) => ({ lap })),
  {
    lap: preparedLap({ ...tractor, receiver: { ...tractor.receiver, antenna_z_m: 3 } }),
    conditions: field,
    zeros: [0, 0.03],
  },
  { lap: laps[2], conditions: readConditions("rough") },
  { lap: laps[0], conditions: readConditions("road"), zeros: [0, 0.008] },
  { lap: parkingIn("bay-parking.json") },
  { lap: parkingIn("parallel-parking.json"), conditions: readConditions("road"), zeros: [0, 0.008] },
];

describe("a campaign of drives with random faults", () => {
  it("has no frame outside the limits, no trap and no unrequested engagement", { timeout: 3600000 }, async () => {
    const outcomes = {};
    let checked = 0;
    for (let seed = 1; seed <= DRIVES; seed++) {
      const random = new Random(seed, 9);
      const { lap, conditions, zeros } = SETUPS[seed % SETUPS.length];
      const faults = Array.from({ length: 1 + random.below(4) }, () => {
        const duration = ["", `+${(0.3 * random.uniform()).toFixed(3)}`, `+${(3 * random.uniform()).toFixed(3)}`][
          random.below(3)
        ];
        return `${KINDS[random.below(KINDS.length)]}@${(1 + 69 * random.uniform()).toFixed(3)}${duration}`;
      });
      const { drive, summary } = await driveWith(lap, faults, {
        ...conditions,
        seed,
        distanceM: lap.route.isClosed ? 500 : undefined,
        clockStartUs: 2 ** 32 - random.below(4e7),
      });
      const { breaches, commands } = checkCanLog(drive.log.can.bytes().toString(), lap.vehicle, zeros);
      expect(breaches, `seed ${seed}: ${faults.join(" ")}`).toEqual([]);
      const outcome =
        summary.outcome === "left-lane"
          ? `left the lane with ${/with (.*) steering/.exec(summary.message)[1]} steering`
          : summary.outcome;
      outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
      if (summary.outcome === "left-lane")
        console.log(`seed ${seed}: ${faults.join(" ")}: ${summary.message} ${summary.minClearanceM} m`);
      checked += commands;
    }
    console.log(`${DRIVES} drives, ${checked} steering commands: ${JSON.stringify(outcomes)}`);
    expect(checked).toBeGreaterThan(500 * DRIVES);
  });
});

describe("the checker", async () => {
  const log = (await driveWith(laps[0], [], { distanceM: 100 })).drive.log.can.bytes().toString();
  const command = [...log.matchAll(/ 100#..1.(....)/g)].at(-50);
  const withAngle = (hex) => log.slice(0, command.index + 9) + hex + log.slice(command.index + 13);

  it.each([
    ["too large an angle", withAngle("D007"), /^angle/],
    ["too fast a step", withAngle("6400"), /^rate/],
    ["an engagement with no request", log.replace(/( 120#..)2/g, "$13"), /^engaged without/],
    [
      "steering after the switch is off",
      log.slice(0, command.index) + log.slice(command.index).replace(/( 120#..)3/g, "$12"),
      /^steering with/,
    ],
  ])("catches %s", (_, doctored, breach) => expect(checkCanLog(doctored, laps[0].vehicle).breaches[0]).toMatch(breach));
});
