import { describe, expect, it } from "vitest";
import { SpanRecord } from "../../../assembly/boundary/calls.js";
import { Header } from "../../../assembly/boundary/image.js";
import { openWorkshop } from "../../../host/base/wasm/workshop.js";
import { readVehicle } from "../../../host/formats/vehicle/read.js";
import { prepare } from "../../../host/planning/path/prepare.js";
import { preparedLap, routeOf } from "../../support/bench.js";
import { driveFrom } from "../../support/route-drive.js";
import { excessCutM } from "../../support/route-search.js";

const rover = readVehicle("rover");
const stripes = Array.from({ length: 12 }, (_, row) => (row % 2 === 0 ? [0, 25] : [25, 0]).map((x) => [x, 1.3 * row]));
const lawn = prepare(routeOf(stripes.flat()), rover);

/** The bits of the spans' cubics, for a vehicle that starts at a station. */
function spansFrom(image, stationM, count = Infinity) {
  const { calls, mailbox } = openWorkshop(image);
  const spans = [];
  calls.planStart(image.length);
  calls.planFrom(0, Math.round(1000 * stationM));
  while (spans.length < count && calls.planNext()) spans.push(mailbox.toString("hex", 0, SpanRecord.LapLine));
  return spans;
}

describe("the corridor planner's path", () => {
  it("is the same, bit for bit, from any place of starting", () => {
    const whole = spansFrom(lawn.image, 0);
    expect(Buffer.from(lawn.image).readInt32LE(Header.CheckpointCount)).toBeGreaterThan(3);
    for (const stationM of [1, 9, 25.5, 69, 72, 75, 140, 210, 290, 314]) {
      const spans = spansFrom(lawn.image, stationM);
      expect(spans.length).toBeGreaterThan(0);
      expect(spans).toEqual(whole.slice(-spans.length));
    }
  });

  it("is the same on every lap", () => {
    const { image } = preparedLap();
    const spans = spansFrom(image, 300, 500);
    const lapSpans = spans.indexOf(spans[0], 1);
    expect(lapSpans).toBeGreaterThan(100);
    expect(spans.slice(lapSpans)).toEqual(spans.slice(0, -lapSpans));
    expect(spansFrom(image, 0, 200)).toContain(spans[0]);
  });

  it("does not depend on speed, stops or idle time", async () => {
    const short = routeOf(stripes.slice(0, 2).flat());
    const spansOf = async (top_speed_mps, options) =>
      (await driveFrom(prepare(short, { ...rover, top_speed_mps }), options)).drive.log.spans.map((span) =>
        span.toString("hex", 0, SpanRecord.LapLine),
      );
    const planned = spansFrom(prepare(short, rover).image, 0);
    expect(await spansOf(2, { slices: 40 })).toEqual(planned);
    expect(await spansOf(0.6, { slices: 3, stopsS: [20, 45] })).toEqual(planned);
  });

  it("goes up to a hairpin whose legs overlap for 40 m", () => {
    const route = routeOf(
      [
        [0, 0],
        [100, 0],
        [100, 7],
        [0, 25],
      ],
      7.35,
    );
    const { path, blockage } = prepare(route, readVehicle("shuttle"));
    expect(blockage).toBeUndefined();
    expect(excessCutM(route, readVehicle("shuttle"), path)).toBeLessThan(0.02);
    expect(Math.max(...path.map(({ x }) => x))).toBeGreaterThan(85);
  });
});
