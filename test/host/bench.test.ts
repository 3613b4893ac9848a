import { describe, expect, it } from "vitest";
import { Reason, State } from "../../assembly/boundary/status.js";
import { BufferBuilder } from "../../host/base/files/buffer-builder.js";
import { Log } from "../../host/ecu/recording/log.js";
import { LaneGauge } from "../../host/formats/route/lane-gauge.js";
import { sceneFrom } from "../../host/formats/scene/read.js";
import { readVehicle } from "../../host/formats/vehicle/read.js";
import { prepare } from "../../host/planning/path/prepare.js";
import { driveWith, preparedLap, routeOf } from "../support/bench.js";

const car = readVehicle();

describe("the lane gauge", () => {
  // Out along y = 0 and back along y = 4, with 3 m to each edge.
  const hairpin = routeOf(
    [
      [0, 0],
      [100, 0],
      [100, 4],
      [0, 4],
    ],
    3,
  );
  const roomAfter = (untilX) => {
    const gauge = new LaneGauge(hairpin, car);
    for (let x = 0; x <= untilX; x++) gauge.clearanceM({ x, y: 0, heading: 0 });
    return gauge.clearanceM({ x: untilX, y: 4, heading: 0 });
  };

  it("counts the way back once the turn is within reach, and not before", () =>
    expect([roomAfter(90), roomAfter(50)]).toEqual([expect.closeTo(3 - 0.9), expect.closeTo(3 - 4.9)]));
});

describe("a drive's summary", () => {
  it("names the release, and not a later change of state", () => {
    const log = new Log(0);
    const states = [State.Ready, State.Engaged, State.Handover, State.Standby, State.Ready, State.Standby];
    log.changes.push(
      ...states.map((state, timeS) => ({ timeS, state, reason: timeS < 4 ? Reason.NoFix : Reason.TooSlow })),
    );
    expect(log.release).toEqual({ timeS: 3, state: State.Standby, reason: Reason.NoFix });
  });

  it("keeps the room to the edge apart from that to an obstacle", async () => {
    const scene = sceneFrom({ obstacles: [{ x_m: 30, y_m: 2.6, length_m: 4, width_m: 2 }] });
    const { summary } = await driveWith(
      prepare(
        {
          ...routeOf(
            [
              [0, 0],
              [50, 0],
            ],
            5,
          ),
          scene,
        },
        car,
      ),
      [],
    );
    expect([summary.minClearanceM, summary.obstacles.minRoomM]).toEqual([
      expect.closeTo(4.1, 0),
      expect.closeTo(0.7, 0),
    ]);
  });

  it("is the same when few samples may be held, and those that are kept have the extremes", async () => {
    const lap = preparedLap("car", { top_speed_mps: 3 });
    const [whole, thinned] = [
      await driveWith(lap, [], { distanceM: 300 }),
      await driveWith(lap, [], { distanceM: 300, maxSamples: 500 }),
    ];
    const leastM = ({ drive }) => Math.min(...drive.samples.map(({ clearanceM }) => clearanceM));
    expect(thinned.summary).toEqual(whole.summary);
    expect([...thinned.drive.trace]).toEqual(whole.drive.samples);
    expect(thinned.drive.samples.length).toBeLessThanOrEqual(500);
    expect(leastM(thinned)).toBe(leastM(whole));
  });
});

describe("a long log", () => {
  it("comes back whole from the disk", () => {
    const lines = Array.from({ length: 200000 }, (_, i) => `${i}`.padEnd(60 + (i % 7)));
    const builder = new BufferBuilder();
    lines.forEach((line) => builder.add(line));
    expect(builder.length).toBeGreaterThan(12e6);
    expect(builder.bytes().equals(Buffer.from(lines.join("")))).toBe(true);
  });
});
