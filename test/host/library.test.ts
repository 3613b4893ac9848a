import { describe, expect, it } from "vitest";
import { withChecksum } from "../../host/bench/world/sentences.js";
import {
  decodeMessage,
  encodeMessage,
  InputError,
  prepare,
  readVehicle,
  Rig,
  routeFrom,
  runBench,
  vehicleFrom,
} from "../../host/index.js";

const car = readVehicle();
const straight = [0, 60].map((x_m) => ({ x_m, y_m: 0 }));
// y = 0.5 sin(x / 8), whose heading and curvature follow from calculus. The smoothest way in a lane is nearly straight.
const wave = Array.from({ length: 401 }, (_, i) => {
  const [x_m, slope] = [i / 4, Math.cos(i / 32) / 16];
  const curvature_per_m = -Math.sin(i / 32) / 128 / (1 + slope ** 2) ** 1.5;
  return { x_m, y_m: Math.sin(i / 32) / 2, heading_rad: Math.atan(slope), curvature_per_m };
});
const offWave = ({ path }) => Math.max(...path.map(({ x, y }) => Math.abs(y - Math.sin(x / 8) / 2)));

describe("objects in place of files", () => {
  it("make a route and a vehicle that drive", async () => {
    const body = { wheelbase_m: 2, width_m: 1.4, front_overhang_m: 0.5, rear_overhang_m: 0.5, min_radius_m: 4 };
    const { summary } = await runBench(prepare(routeFrom(straight), vehicleFrom(body)));
    expect(summary.outcome).toBe("finished");
    expect(summary.distanceM).toBeCloseTo(60, 0);
  });

  it("may be in degrees", () => {
    const { points } = routeFrom([0, 0.001].map((lon_deg) => ({ lat_deg: 0, lon_deg })));
    expect(points[1].x).toBeCloseTo((6378137 * Math.PI) / 180 / 1000, 3);
  });

  it.each([
    [() => routeFrom([straight[0]]), /two or more points/],
    [() => routeFrom([straight[0], { x_m: 5 }]), /point 1: every point needs x_m and y_m/],
    [() => routeFrom([straight[0], { x_m: NaN, y_m: 0 }]), /1\.x_m: must be a finite number/],
    [() => routeFrom([straight[0], { x: 5, y: 0 }]), /unknown key/],
    [() => vehicleFrom({ ...car, wheelbase_m: -1 }), /the vehicle: wheelbase_m/],
  ])("are refused by name: %#", (make, message) => {
    expect(make).toThrow(InputError);
    expect(make).toThrow(message);
  });
});

describe("prepare", () => {
  it("follows a path as it is, unless it is told otherwise or given a lane", () => {
    expect(offWave(prepare(routeFrom(wave), car))).toBeLessThan(0.005);
    expect(offWave(prepare(routeFrom(wave), car, { follow: "lane" }))).toBeGreaterThan(0.2);
    expect(offWave(prepare(routeFrom(wave, { laneWidth: 4 }), car))).toBeGreaterThan(0.2);
    expect(offWave(prepare(routeFrom(wave, { laneWidth: 4 }), car, { follow: "path" }))).toBeLessThan(0.005);
  });

  it("says so when it cannot", () => {
    const askew = routeFrom(wave.map((point) => ({ ...point, heading_rad: 0.3 })));
    expect(prepare(askew, car).warnings).toEqual([expect.stringMatching(/will be smoothed/)]);
    expect(() => prepare(askew, car, { follow: "path" })).toThrow(/cannot be followed as it is/);
  });
});

describe("decodeMessage", () => {
  it("reads the signals where steerline.dbc puts them", () => {
    const decoded = decodeMessage({ id: 0x100, data: Buffer.from("001718fc00000000", "hex") });
    expect(decoded).toMatchObject({ name: "STEER_COMMAND", signals: { Counter: 7, Enable: 1, Angle: -0.1 } });
  });

  it("tells a damaged frame, and one that is not ours", () => {
    const frame = encodeMessage("STEER_FEEDBACK", 3, { Angle: 0.2 });
    expect(decodeMessage(frame).isCrcRight).toBe(true);
    frame.data[3] ^= 1;
    expect(decodeMessage(frame).isCrcRight).toBe(false);
    expect(decodeMessage({ ...frame, id: 0x7ff })).toBeUndefined();
    expect(decodeMessage({ ...frame, data: frame.data.subarray(0, 4) })).toBeUndefined();
  });
});

describe("a rig", () => {
  const { image } = prepare(routeFrom([48, 48.002].map((lat_deg) => ({ lat_deg, lon_deg: 11 }))), car);

  it("reports the steering command, which echoes the wheels while released", () => {
    const rig = new Rig(image);
    for (let tick = 0; tick < 10; tick++) rig.tick([encodeMessage("STEER_FEEDBACK", tick, { Angle: 0.2 })]);
    expect(rig.reports.Enable).toBe(0);
    expect(rig.reports.Angle).toBeCloseTo(0.2, 3);
  });

  it("dates a fix from its arrival: 60 ms earlier at 10 m/s is 0.6 m further on", () => {
    const stationM = (earlyS) => {
      const rig = new Rig(image);
      for (let tick = 0; tick < 800; tick++) {
        const time = `1200${(tick / 100).toFixed(2).padStart(5, "0")}`;
        const minutes = ((60 * (tick / 10)) / 111190).toFixed(7).padStart(10, "0");
        const gga = withChecksum(`GNGGA,${time},48${minutes},N,01100.0000000,E,4,18,0.7,100,M,45,M,1.0,0000`);
        rig.tick([encodeMessage("STEER_FEEDBACK", tick, {})], tick % 10 === 0 ? gga : "", rig.timeS - earlyS);
      }
      return rig.reports.Station;
    };
    expect(Math.abs(stationM(0.06) - stationM(0) - 0.6)).toBeLessThan(0.11);
    expect(() => new Rig(image).tick([], "$", 1)).toThrow(/cannot arrive at 1 s/);
  });
});
