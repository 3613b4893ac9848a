// Run with: node --test examples/library.test.mjs
import assert from "node:assert/strict";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import {
  encodeMessage,
  Gear,
  parseFault,
  prepare,
  readRoute,
  readVehicle,
  Reason,
  Rig,
  runBench,
  State,
} from "steerline";

const file = fileURLToPath(import.meta.resolve("steerline/examples/routes/proving-ground.csv"));
const lap = prepare(readRoute(file, { closed: true }), readVehicle("car"));

test("half a second without fixes is bridged", async () => {
  const { summary } = await runBench(lap, { distanceM: 200, faults: [parseFault("gps-loss@10+0.5")] });
  assert.equal(summary.outcome, "finished");
  assert.ok(summary.crossTrackM.max < 0.1);
});

test("without a fix, the switch does nothing", () => {
  const rig = new Rig(lap.image);
  for (let tick = 0; tick < 200; tick++) {
    const request = encodeMessage("DRIVER_REQUEST", tick, { Gear: Gear.Forward, Engage: tick > 100 ? 1 : 0 });
    rig.tick([request, encodeMessage("STEER_FEEDBACK", tick, { Angle: 0 })], "$GNGGA,,,,,,0,00,99.99,,,,,,*56\r\n");
  }
  assert.equal(rig.reports.State, State.Standby);
  assert.equal(rig.reports.Blocker, Reason.PoorFix);
});
