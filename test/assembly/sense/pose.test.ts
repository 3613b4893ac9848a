import { describe, expect, it } from "vitest";
import { FixState, Gear, Reason, RoadAhead, State } from "../../../assembly/boundary/status.js";
import { readVehicle } from "../../../host/formats/vehicle/read.js";
import { routeOf } from "../../support/bench.js";
import { eastward, Rig } from "../../support/rig.js";

const car = readVehicle();
const DUAL = { sentences: ["GGA", "RMC", "HDT"] };

describe("the pose", () => {
  it("is the rear axle's now, not the antenna's a latency ago", () => {
    const reports = new Rig().run(5, eastward(8, 5, 0.4));
    expect(reports.CrossTrack).toBeCloseTo(0.4, 2);
    expect(Math.abs(reports.Station - (5 + 8 * 4.98))).toBeLessThan(0.15);
  });

  it.each([
    ["100 km from the route's start", { latDeg: 60, lonDeg: 11 }, 99900],
    ["across the date line", { latDeg: -17, lonDeg: 179.99 }, 1050],
  ])("is as exact %s", (_, centre, x) => {
    const reports = new Rig(
      car,
      routeOf(
        [
          [0, 0],
          [100000, 0],
        ],
        1.75,
        false,
        centre,
      ),
    ).run(6, eastward(8, x - 30, 0.25));
    expect(Math.abs(reports.CrossTrack - 0.25)).toBeLessThan(0.003);
    expect(Math.abs(reports.Heading)).toBeLessThan(0.001);
  });

  it("has no heading at a standstill with one antenna, and has one with two", () => {
    expect(new Rig().run(3, eastward(0))).toMatchObject({ HasHeading: 0, Blocker: Reason.NoHeading });
    expect(new Rig({ ...car, min_engage_speed_mps: 0 }).run(3, eastward(0), DUAL).State).toBe(State.Ready);
  });

  it("allows for antennas mounted across the vehicle", () => {
    const rig = new Rig({ ...car, receiver: { ...car.receiver, heading_offset_deg: 90 } });
    expect(rig.run(3, eastward(0), { ...DUAL, epoch: { headingDeg: 0 } }).Heading).toBeCloseTo(0, 2);
  });

  it.each([
    ["the gear", { controls: () => ({ Gear: Gear.Reverse }) }],
    ["two antennas", { ...DUAL, controls: () => ({ Gear: Gear.Unknown }) }],
  ])("knows from %s that it set off backwards", (_, options) => {
    const reports = new Rig().run(3, eastward(-1.5, 50), options);
    expect(reports.Heading).toBeCloseTo(0, 2);
    expect(reports).toMatchObject({ Blocker: Reason.NotInForwardGear, Speed: -1.5 });
  });

  it("keeps its heading through a stop and into reverse, with no gear signal", () => {
    const backAndForth = (t) => ({ x: 50 + 4 * Math.sin(t / 2), y: 0, heading: 0, speed: 2 * Math.cos(t / 2) });
    const reports = new Rig().run(6.3, backAndForth, { controls: () => ({ Gear: Gear.Unknown }) });
    expect(reports.Heading).toBeCloseTo(0, 2);
    expect(reports.Speed).toBeCloseTo(-2, 1);
  });

  it.each([
    ["RTK float", { quality: 5 }],
    ["dead reckoning", { quality: 6 }],
    ["three satellites", { satellites: 3 }],
    ["a large reported error", { errorM: 0.5 }],
  ])("does not trust %s", (_, epoch) => {
    const reports = new Rig().run(3, eastward(2), { sentences: ["GST", "GGA", "RMC"], epoch });
    expect(reports).toMatchObject({ FixState: FixState.Poor, State: State.Standby, Blocker: Reason.PoorFix });
  });

  it("believes a jump that lasts, but only once released, and only after it has settled", () => {
    const rig = new Rig();
    rig.run(3, eastward(2, 5, 2));
    expect(rig.run(1, eastward(2))).toMatchObject({ FixState: FixState.Jumped, CrossTrack: 2 });
    expect(rig.run(1.5, eastward(2))).toMatchObject({ FixState: FixState.Settling, State: State.Standby });
    expect(rig.run(1.5, eastward(2))).toMatchObject({ FixState: FixState.Used, State: State.Ready });
  });
});

describe("finding the vehicle on the route", () => {
  const crossing = routeOf(
    [
      [0, 0],
      [150, 0],
      [150, 50],
      [100, 50],
      [100, -100],
    ],
    4,
  );

  it.each([
    [0, (t) => ({ x: 100 + t / 2, y: 0, heading: 0, speed: 0.5 }), 104],
    [-90, (t) => ({ x: 100, y: -t / 2, heading: -Math.PI / 2, speed: 0.5 }), 304],
  ])("takes the branch of a crossing that runs at %i°", (_, motion, stationM) => {
    expect(Math.abs(new Rig(car, crossing).run(8, motion).Station - stationM)).toBeLessThan(1);
  });

  it("will not engage beside the route or against it", () => {
    expect(new Rig().run(5, eastward(2, 5, 3)).Blocker).toBe(Reason.OffPath);
    expect(new Rig().run(3, (t) => ({ x: 60 - t, y: 0, heading: Math.PI, speed: 1 })).Blocker).toBe(
      Reason.WrongHeading,
    );
  });

  it("announces the next bend and the route's end", () => {
    const reports = new Rig(
      car,
      routeOf(
        [
          [0, 0],
          [200, 0],
          [200, -100],
        ],
        3,
      ),
    ).run(4, eastward(2, 130));
    expect(reports.RoadAhead).toBe(RoadAhead.RightBend);
    expect(reports.ToBend).toBeGreaterThan(25);
    expect(reports.ToBend).toBeLessThan(62);
    expect(Math.abs(reports.ToStop - 162)).toBeLessThan(1);
  });
});
