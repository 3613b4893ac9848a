// The planners' and the solver's instructions on the Cortex-M4F. Most drives run on Node, and are replayed as compiled code.
import { expect, it } from "vitest";
import { runBench } from "../../host/bench/run.js";
import { withTarget } from "../../host/ecu/targets/open.js";
import { packQp } from "../../host/formats/qp/problem.js";
import { sceneFrom } from "../../host/formats/scene/read.js";
import { readVehicle } from "../../host/formats/vehicle/read.js";
import { prepare } from "../../host/planning/path/prepare.js";
import { overtaking, OVERTAKING_M, realRoutes } from "../../scripts/bench/budgets.js";
import { meter } from "../../scripts/bench/meter.js";
import { corridorQps, errorsOf } from "../../scripts/bench/qp.js";
import { routeOf } from "../support/bench.js";
import { QEMU_TOOLS } from "../support/boards.js";
import { describeWith } from "../support/needs.js";
import { SETTINGS } from "../support/obstacle-drives.js";

const [SLICE, MANEUVER_SLICE, REPLAN, DETOUR] = [60000, 100000, 1000000, 2500000];

const carAt = (x_m, y_m, more) => ({ x_m, y_m, length_m: 4.5, width_m: 1.8, from_s: 0.01, ...more });
const among = (prepared, obstacles) => ({ ...prepared, route: { ...prepared.route, scene: sceneFrom({ obstacles }) } });

async function expectWithin(name, prepared, slice, replan, options?) {
  const { drive, summary } = await runBench(prepared, options);
  const counts = summary.instructions ?? (await meter("aot", prepared.image, drive));
  console.log(`${name}:`, JSON.stringify(counts));
  expect(summary.outcome).toBe("finished");
  expect(counts.tickMax).toBeLessThanOrEqual(20000);
  expect(counts.sliceMax).toBeGreaterThan(5000);
  expect(counts.sliceMax).toBeLessThanOrEqual(slice);
  expect(counts.replanMax).toBeLessThanOrEqual(replan);
  return { ...counts, detours: summary.obstacles?.detours };
}

describeWith(QEMU_TOOLS, "planning is within its budgets", () => {
  it("in a slalom, with more obstacles on the verges than are held", async () => {
    const slalom = [carAt(70, 0.3), carAt(105, -3), carAt(105, -0.8), carAt(135, 2.5, { width_m: 4 })];
    const verges = Array.from({ length: 12 }, (_, i) => carAt(20 + 8 * i, i % 2 ? 8 : -8));
    const { detours } = await expectWithin("A slalom", among(SETTINGS.wide(), [...slalom, ...verges]), SLICE, DETOUR);
    expect(detours).toBeGreaterThan(0);
  });

  it("on a taught path, behind a slow vehicle", () =>
    expectWithin(
      "A taught path",
      among(SETTINGS.taught(), [carAt(30, 7, { heading_deg: 24, speed_mps: 5, until_s: 25 })]),
      SLICE,
      REPLAN,
    ));

  it("on curved passes, with a stop for an obstacle", () => {
    const arc = routeOf(Array.from({ length: 127 }, (_, i) => [40 * Math.sin(i / 80), 40 - 40 * Math.cos(i / 80)]));
    const passes = prepare(arc, readVehicle("tractor"), { passes: 6 });
    return expectWithin("Passes", among(passes, [carAt(26, 10, { until_s: 20 })]), SLICE, REPLAN, { passCount: 2 });
  });

  it("in a manoeuvre round reported obstacles", () => {
    const cars = Array.from({ length: 12 }, (_, i) => carAt(8 + 3 * i, i === 6 ? 6 : -7, { heading_deg: 90 }));
    const yard = SETTINGS.yard();
    const scene = { ...sceneFrom({ obstacles: cars }), goal: yard.route.scene.goal };
    return expectWithin("A manoeuvre", { ...yard, route: { ...yard.route, scene } }, MANEUVER_SLICE, REPLAN);
  });
});

describeWith([...QEMU_TOOLS, "shared"], "on real data, within the budgets", () => {
  it("are the replans of Norisring and Salford", async () => {
    for (const [name, prepared] of Object.entries(realRoutes()))
      expect((await expectWithin(name, prepared, SLICE, REPLAN)).replanMax).toBeGreaterThan(SLICE);
  });

  it("is an overtake in a bend, on stm32-qemu", async () => {
    const options = { target: "stm32-qemu", distanceM: OVERTAKING_M };
    expect((await expectWithin("Overtaking", overtaking(), SLICE, DETOUR, options)).detours).toBeGreaterThan(0);
  });

  it("are the corridor QPs, loading included: 15% of DAQP's instructions, to 0.03 mm", () =>
    withTarget("stm32-qemu", new Uint8Array(), async (target) => {
      let [ours, theirs] = [0, 0];
      for (const reference of corridorQps()) {
        const { x, instructions } = await target.solve(packQp(reference.qp));
        const [violation, errorM] = errorsOf(reference, x);
        expect(violation).toBeLessThan(1e-7);
        expect(errorM).toBeLessThan(3e-5);
        [ours, theirs] = [ours + instructions, theirs + reference.daqpInstructions];
      }
      expect(ours / theirs).toBeLessThanOrEqual(0.15);
    }));
});
