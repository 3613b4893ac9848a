import { describe, expect, it } from "vitest";
import { runBench } from "../../host/bench/run.js";
import { readRoute } from "../../host/formats/route/read.js";
import { sceneFrom } from "../../host/formats/scene/read.js";
import { readVehicle } from "../../host/formats/vehicle/read.js";
import { prepare } from "../../host/planning/path/prepare.js";
import { preparedLap, releaseOf, routeOf } from "../support/bench.js";
import { shapeOf, sweepTouches } from "../support/exhaustive.js";
import { describeWith, shared } from "../support/needs.js";

const carAt = (x_m, y_m, more = {}) => ({ x_m, y_m, length_m: 4.5, width_m: 1.8, ...more });

async function drive(obstacles, options = {}, halfWidthM = 5.25, lengthM = 220) {
  const route = {
    ...routeOf(
      [
        [0, 0],
        [lengthM, 0],
      ],
      halfWidthM,
    ),
    scene: sceneFrom({ obstacles }),
  };
  const { summary, drive, path } = await runBench(prepare(route, readVehicle()), options);
  const standing = obstacles.filter((item) => !item.speed_mps && !item.until_s).map(shapeOf);
  return {
    ...summary,
    samples: drive.samples,
    driven: path,
    touches: (margin) => sweepTouches(standing, drive.samples, margin),
  };
}

describe("among obstacles, the ECU", () => {
  it("drives a slalom at full speed, on one continuous path", async () => {
    const { outcome, touches, samples, driven, crossTrackM } = await drive([
      carAt(70, 0.3),
      carAt(105, -3),
      carAt(105, -0.8),
      carAt(140, 2.5, { width_m: 4 }),
    ]);
    expect([outcome, touches(0.3)]).toEqual(["finished", false]);
    expect(Math.min(...samples.filter(({ x }) => x > 50 && x < 170).map(({ speedMps }) => speedMps))).toBeGreaterThan(
      8,
    );
    expect(crossTrackM.max).toBeLessThan(0.1);
    expect(
      Math.max(...driven.slice(1).map((point, i) => Math.abs(point.curvature - driven[i].curvature))),
    ).toBeLessThan(0.002);
  });

  it("swerves or stops for one that appears 25 m ahead", async () => {
    const { outcome, touches } = await drive([carAt(100, 0, { from_s: 11.3 })]);
    expect([outcome, touches(0.15)]).toEqual(["finished", false]);
  });

  it("stops a length behind a blockage, and stays engaged", async () => {
    const result = await drive([carAt(90, 0)], {}, 1.75);
    expect([result.outcome, releaseOf(result)]).toEqual(["blocked", undefined]);
    expect(90 - 2.25 - 3.6 - result.samples.at(-1).x).toBeGreaterThan(3.5);
    expect(90 - 2.25 - 3.6 - result.samples.at(-1).x).toBeLessThan(6.5);
  });

  it("goes on when the blockage is no longer reported", async () => {
    const { outcome, samples } = await drive([carAt(90, 0, { until_s: 25 })], {}, 1.75);
    expect(samples.find(({ timeS }) => timeS >= 24.9).speedMps).toBe(0);
    expect(samples.find(({ timeS }) => timeS >= 27.5).speedMps).toBeGreaterThan(1);
    expect(outcome).toBe("finished");
  });

  it.each([4, 7])("follows a vehicle at %i m/s that it cannot pass", async (speed_mps) => {
    const { outcome, samples } = await drive([carAt(25, 0, { speed_mps })], { distanceM: 400 }, 1.75, 600);
    const late = samples.filter(({ x }) => x > 330);
    expect(outcome).toBe("finished");
    expect(Math.max(...late.map(({ speedMps }) => Math.abs(speedMps - speed_mps)))).toBeLessThan(0.6);
    expect(Math.min(...samples.map(({ roomM }) => roomM))).toBeGreaterThan(1.5 * speed_mps);
  });

  it("waits for oncoming traffic before it passes", async () => {
    const { outcome, obstacles } = await drive(
      [carAt(80, -1.75), carAt(170, 1.75, { heading_deg: 180, speed_mps: 6 })],
      {},
      3.5,
    );
    expect(outcome).toBe("finished");
    expect(obstacles.minRoomM).toBeGreaterThan(0.2);
  });

  it("pulls out from a standstill, once the other side of the road is free", async () => {
    const { outcome, samples, touches } = await drive(
      [carAt(70, -1.2), carAt(73, 1.9, { width_m: 3, until_s: 22 })],
      { distanceM: 110 },
      3.5,
    );
    expect([outcome, touches(0.15)]).toEqual(["finished", false]);
    expect(samples.find(({ timeS }) => timeS >= 21.9).speedMps).toBe(0);
  });

  it("keeps clear of someone who crosses the road", async () => {
    const { outcome, obstacles } = await drive(
      [{ x_m: 90, y_m: -19, length_m: 0.6, width_m: 0.6, heading_deg: 90, speed_mps: 1.4 }],
      {},
      3.5,
    );
    expect(outcome).toBe("finished");
    expect(obstacles.minRoomM).toBeGreaterThan(0.5);
  });

  it("keeps the one in its way among 28 on the verges, and says that there were too many", async () => {
    const verges = Array.from({ length: 28 }, (_, i) => carAt(20 + 3 * i, i % 2 ? 7 : -7));
    const { outcome, obstacles, touches } = await drive([...verges, carAt(110, 0)]);
    expect([outcome, obstacles.wereTooMany, touches(0.3)]).toEqual(["finished", true, false]);
  });

  it("leaves its path alone for what is not in the way", async () => {
    expect((await drive([carAt(80, 3.5), carAt(120, -3.5)])).obstacles).toMatchObject({
      detours: 0,
      wereTooMany: false,
    });
  });
});

describe("in assist mode", () => {
  const ahead = [carAt(70, 0.4)];

  it.each([1, 2, 3, 4, 5])(
    "an inattentive driver hits the obstacle alone, and misses it with help (seed %i)",
    async (seed) => {
      const options = { motorist: "inattentive", seed, distanceM: 130 };
      const [alone, helped] = [await drive(ahead, options), await drive(ahead, { ...options, assists: true })];
      console.log(`Seed ${seed}: missed by ${helped.obstacles.minRoomM} m`, JSON.stringify(helped.assist));
      expect([alone.outcome, alone.touches(0)]).toEqual(["collided", true]);
      expect([helped.outcome, helped.touches(0.15)]).toEqual(["finished", false]);
      expect(helped.samples.at(-1).isEngaged).toBe(false);
    },
  );

  it("a determined driver wins within 30 ms of pushing over the limit, and it stays off", async () => {
    const { events, samples } = await drive(ahead, { motorist: "determined", assists: true, distanceM: 130 });
    expect(events.map(({ state }) => state)).toEqual([
      "ready",
      "watching",
      "engaged",
      "standby",
      ...events.slice(4).map(({ state }) => (state === "ready" ? state : "standby")),
    ]);
    expect(events[3].reason).toBe("driver override");
    expect(
      events[3].timeS - samples.find(({ timeS, torqueNm }) => timeS > events[2].timeS && Math.abs(torqueNm) > 3).timeS,
    ).toBeLessThanOrEqual(0.031);
  });

  it("an attentive driver who passes by themselves is left alone", async () => {
    expect(await drive(ahead, { motorist: "attentive", assists: true })).toMatchObject({
      outcome: "finished",
      assist: { interventions: 0 },
    });
  });

  it("an attentive driver is left alone round the example lap", async () => {
    const { summary } = await runBench(preparedLap(), { motorist: "attentive", assists: true });
    expect(summary).toMatchObject({ outcome: "finished", assist: { interventions: 0 } });
    expect(summary.events.at(-1).state).toBe("watching");
  });

  it("is refused with an actuator that measures no torque", async () => {
    const { drive } = await runBench(preparedLap("tractor"), { motorist: "attentive", assists: true, distanceM: 30 });
    expect([drive.log.changes, drive.log.reports.Blocker]).toEqual([[], 33]);
  });
});

describeWith(["shared"], "in assist mode on real roads", () => {
  it.each([
    ["tracks/Norisring.csv", { closed: true }],
    ["tracks/Norisring.csv", { closed: true, laneWidth: 3.5 }],
    ["roads/leipzig-block-loop.gpx", { laneWidth: 7 }],
    ["roads/salford-roundabouts.geojson", { laneWidth: 7 }],
  ])("an attentive driver is left alone on %s %o", async (name, options) => {
    const { summary } = await runBench(prepare(readRoute(shared("routes", name), options), readVehicle()), {
      motorist: "attentive",
      assists: true,
    });
    expect(summary).toMatchObject({ outcome: "finished", assist: { interventions: 0 } });
    expect(summary.events.map(({ state }) => state).slice(0, 2)).toEqual(["ready", "watching"]);
    expect(summary.events.slice(2).filter(({ reason }) => reason !== "route end")).toEqual([]);
  });
});
