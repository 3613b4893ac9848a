import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Avoidance } from "../../../assembly/boundary/avoid.js";
import { encodeMessage } from "../../../host/formats/can/protocol.js";
import { eastward, Rig, straightWheels } from "../../support/rig.js";

const pair = (count, Id, place, shape = {}) => [
  encodeMessage("OBSTACLE_PLACE", count, { Id, ...place }),
  encodeMessage("OBSTACLE_SHAPE", count, { Id, Length: 4, Width: 2, ...shape }),
];

/** Drives east at 2 m/s, with `framesAt(tick)` on the bus from the third second. */
function sight(seconds, framesAt) {
  const rig = new Rig();
  rig.run(3, eastward(2));
  const run = (time, frames) =>
    rig.run(time, eastward(2), { feedback: (tick) => [...straightWheels(tick), ...frames(tick)] });
  run(seconds, framesAt);
  return { reports: rig.reports, run };
}

describe("an obstacle's reports", () => {
  const wall = (tick) => (tick % 10 ? [] : pair(tick / 10, 7, { Ahead: 60 - tick / 50 }));

  it("stop the vehicle a length short of it, and are forgotten half a second after the last", () => {
    const { reports, run } = sight(1.91, wall);
    expect(reports).toMatchObject({ Obstacles: 1, Avoidance: Avoidance.Following, TooMany: 0 });
    expect(reports.ToStop).toBeCloseTo(60 - 9.8 - 2 - 3.6 - 4.5, 0);
    expect(run(0.45, () => []).Obstacles).toBe(1);
    expect(run(0.2, () => []).Obstacles).toBe(0);
    expect(run(1, () => [])).toMatchObject({ Avoidance: Avoidance.Clear, AdvisorySpeed: expect.closeTo(8.33, 2) });
  });

  it.each([
    ["another id", ([place], tick) => [place, pair(tick / 10, 8, {})[1]]],
    ["another counter", ([place], tick) => [place, pair(tick / 10 + 1, 7, {})[1]]],
    [
      "a flipped bit",
      ([place, shape]) => [{ ...place, data: Buffer.from(place.data).fill(place.data[5] ^ 1, 5, 6) }, shape],
    ],
  ])("are ignored and counted with %s in one half", (_, spoil) => {
    const { reports } = sight(1.2, (tick) => (tick % 10 ? [] : spoil(wall(tick), tick)));
    expect(reports.Obstacles).toBe(0);
    expect(reports.CanBadFrames).toBeGreaterThan(5);
  });

  it("fill a table of twelve, and say so when there are more", () => {
    const many = (count) => (tick) =>
      tick % 20 < count ? pair(tick, tick % 20, { Ahead: 20 + (tick % 20), Left: 9 }) : [];
    expect(sight(1, many(12)).reports).toMatchObject({ Obstacles: 12, TooMany: 0 });
    expect(sight(1, many(13)).reports).toMatchObject({ Obstacles: 12, TooMany: 1 });
  });

  it("cannot trap or hang the firmware, whatever they hold", () => {
    const [place, byte] = [
      fc.oneof(fc.integer({ min: -12, max: 12 }), fc.integer({ min: -327, max: 327 })),
      fc.nat(255),
    ];
    const report = fc.record({
      Id: fc.nat(20),
      Ahead: place,
      Left: place,
      Age: fc.nat(1),
      Length: byte,
      Width: byte,
      Speed: fc.oneof(fc.constant(0), byte),
      Heading: fc.integer({ min: -3, max: 3 }),
    });
    fc.assert(
      fc.property(fc.array(report, { minLength: 1, maxLength: 30 }), (all) => {
        const frames = (tick) => {
          const { Id, Length, Width, Speed, Age, Heading, ...place } = all[tick % all.length];
          return pair(
            tick,
            Id,
            { ...place, Age: Age / 2 },
            { Heading, Length: Length / 10, Width: Width / 20, Speed: Speed / 5 },
          );
        };
        const { run } = sight(2, frames);
        expect(run(3, () => [])).toMatchObject({ Obstacles: 0, Avoidance: Avoidance.Clear, HasPath: 1 });
      }),
      { seed: 6, numRuns: 60 },
    );
  });
});
