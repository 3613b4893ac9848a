// What changes the meaning of a route, a recording or a vehicle file is read, or named.
import { describe, expect, it } from "vitest";
import { Random } from "../../../host/bench/world/random.js";
import { readRoute } from "../../../host/formats/route/read.js";
import { lengthOf } from "../../../host/formats/route/route.js";
import { readLine } from "../../../host/formats/route/source.js";
import { readVehicle, vehicleFrom } from "../../../host/formats/vehicle/read.js";
import { prepare } from "../../../host/planning/path/prepare.js";
import { readRecording, teach } from "../../../host/planning/teach/teach.js";
import { scratch, steerline } from "../../support/files.js";

const read = (content) => readRoute(scratch("route", content));
const sourceOf = (content) => readLine(scratch("route", content), {}).points;
const firstPlace = (content) => sourceOf(content).map(({ north, east }) => [north, east])[0];
const twice = (head, row) => `${head}\n${row}\n${row}\n`;

describe("degrees", () => {
  it.each([
    ["lat,lon", "34.51 S,60.2125 W"],
    ["lat,lon", "s34.51,w60.2125"],
    ["lat,lon", `34°30'36"S,60°12'45"W`],
    ["lat,lon", `"34° 30' 36"" S","60° 12' 45"" W"`],
    ["lat;lon", "-34°30′36,0″;-60°12′45,0″"],
    ["lat,lon", "S34 30.6,W60 12.75"],
    ["lat,lon", "34:30:36S,60:12:45W"],
    ["lat,lon", "34d30m36sS,60d12m45sW"],
    ["lat,a,lon,b", "34.51,S,60.2125,W"],
    ["lat,lon,N/S,E/W", "34.51,60.2125,South,West"],
    ["lat,ns,lon,ew", "-34.51,S,-60.2125,W"],
    ["lat,ns,lon,ew", "3430.6000,S,06012.7500,W"],
    ["", "60.2125W,34.51S"],
  ])("are read under %j from %s", (head, row) =>
    expect(firstPlace(twice(head, row))).toEqual([expect.closeTo(-34.51, 9), expect.closeTo(-60.2125, 9)]),
  );

  it.each([
    ["lat,lon", "34.5E,60.2N", /cannot be in the hemisphere/],
    ["lat,lon", "-34.5N,60.2E", /cannot be in the hemisphere "N"/],
    ["lat,ns,lon,ew", "34.5,N,60.2,O", /hemisphere "O"/],
    ["lat,lon", "34°61'N,60°12'E", /line 2: lat is/],
  ])("are refused under %j as %s", (head, row, message) => expect(() => sourceOf(twice(head, row))).toThrow(message));
});

describe("RTKLIB's solutions", () => {
  // 45° north, 0.5° west on the ellipsoid: 4,517,590.879 m from the axis, and 4,487,348.409 m from the equator's plane.
  const ecef = [4517590.879 * Math.cos(Math.PI / 360), -4517590.879 * Math.sin(Math.PI / 360), 4487348.409].join(" ");
  it.each([
    ["latitude(deg) longitude(deg) height(m)", "2026/05/03 10:00:01.000 45.0 -0.5 0.0"],
    ["latitude(deg),longitude(deg),height(m)", "2417, 36001.000, 45.0, -0.5, 0.0,"],
    [`latitude(d'") longitude(d'") height(m)`, "2417 36001.000 45 00 00.00000 -0 30 00.00000 0.0"],
    ["x-ecef(m) y-ecef(m) z-ecef(m)", `2417 36001.000 ${ecef}`],
  ])("are read as %s, with Q as GGA's quality", (head, row) => {
    const points = sourceOf(
      `% program : RTKPOST\n%  GPST ${head} Q ns\n${[1, 2, 4, 5].map((q) => `${row} ${q} 9\n`).join("")}`,
    );
    expect(points.map(({ quality }) => quality)).toEqual([4, 5, 2, 1]);
    expect(points[0]).toMatchObject({ north: expect.closeTo(45, 7), east: expect.closeTo(-0.5, 7), timeS: 36001 });
  });
});

describe("a table's speeds and directions", () => {
  it.each([
    ["speed", 5, 5],
    ["Speed (km/h)", 18, 5],
    ["speed_mph", 10, 4.4704],
    ["velocity_knots", 10, 5.1444],
  ])("are read from %s", (name, value, speedMps) =>
    expect(read(`x,y,${name}\n0,0,\n9,0,${value}\n20,0,0\n`).points.map((point) => point.speedMps)).toEqual([
      undefined,
      expect.closeTo(speedMps, 4),
      expect.closeTo(speedMps, 4),
    ]),
  );

  it.each(["1,-1,-1", ",-1,", "forward,Reverse,reverse", "D,R,R"])("take the gears %s", (gears) => {
    const [first, second, last] = gears.split(",");
    const { points } = read(`x,y,direction\n0,0,${first}\n9,0,${second}\n2,0,${last}\n`);
    expect(points.slice(0, 2).map(({ direction }) => direction)).toEqual([undefined, -1]);
  });

  it("name a gear or a working cell that cannot be read", () => {
    expect(read("x,y,direction\n0,0,1\n9,0,(1)\n20,0,1\n").warnings).toEqual([
      expect.stringMatching(/line 3: direction is "\(1\)"/),
    ]);
    expect(() => read("x,y,working\n0,0,on\n9,0,half\n")).toThrow(/line 3: working is "half"/);
  });

  it("does not take a compass bearing for a gear", () =>
    expect(read("x,y,direction\n0,0,-1\n9,0,90\n").points[0].direction).toBeUndefined());
});

describe("a mission", () => {
  const mission = (...items) =>
    `QGC WPL 110\n${[[16, 0, 0, 45, 7], ...items].map(([command, a, b, lat = 0, lon = 0], i) => [i, 0, 3, command, a, b, 0, 0, lat, lon, 0, 1].join("\t")).join("\n")}`;
  const to = (lat) => [16, 0, 0, lat, 7];

  it("changes speed and direction from the waypoint before the command", () => {
    const text = mission(
      [178, 1, 3],
      to(45),
      to(45.001),
      [178, 1, -1],
      to(45.002),
      [178, 1, -2],
      [194, 1, 0],
      to(45.001),
    );
    const { points, warnings } = read(text);
    expect(points.map(({ speedMps, direction }) => [speedMps, direction])).toEqual([
      [3, undefined],
      [3, undefined],
      [undefined, -1],
      [undefined, -1],
    ]);
    expect(warnings).toEqual([]);
  });

  it("names each command that it does not follow", () =>
    expect(read(mission(to(45), [16, 5, 0, 45.001, 7], [183, 1, 1], [177, 1, 3], [20, 0, 0])).warnings).toEqual(
      [/line 4: the wait/, /line 5: command 183/, /line 6: a jump/, /line 7: the return/].map((text) =>
        expect.stringMatching(text),
      ),
    ));
});

describe("a use of a route that drops its speeds or its working column", () => {
  const rows = Array.from({ length: 41 }, (_, x) => `${x},0,1,${Number(x > 9)}`);
  it.each([
    ["plan", /its speeds are left out[^]*its working column is left out/],
    ["teach", /its speeds are left out[^]*its working column is left out/],
    ["pack --passes 3", /its working column is left out[^]*do not keep to its speeds/],
  ])("says so: %s", async (line, message) => {
    const file = scratch("rows.csv", `x_m,y_m,speed_mps,working\n${rows.join("\n")}`);
    const result = await steerline(...line.split(" "), file, "--out", scratch("out.csv"));
    expect(result).toMatchObject({ code: 0, stderr: expect.stringMatching(message) });
  });
});

describe("a log of a straight with stops", () => {
  /** At rest, on for a while, and so on: ten seconds each. */
  function log(hertz, noiseM, speedMps, seed) {
    const random = new Random(seed);
    let [x, speed] = [0, 0];
    const rows = Array.from({ length: 50 * hertz }, (_, i) => {
      const wanted = Math.floor(i / hertz / 10) % 2 === 0 ? 0 : speedMps;
      speed += Math.max(Math.min(wanted - speed, 1.5 / hertz), -1.5 / hertz);
      return [i / hertz, (x += speed / hertz) + random.normal(noiseM), random.normal(noiseM)].join();
    });
    return { file: scratch("log.csv", `time,x,y\n${rows.join("\n")}`), lengthM: x };
  }
  const CASES = [
    [1, 0.01, 4],
    [1, 0.02, 7],
    [5, 0.02, 2],
    [10, 0.01, 0.7],
    [10, 0.02, 3],
  ];

  it.each([...CASES, [1, 0.2, 5]])(
    "at %d Hz with %d m of noise and %d m/s is planned as one",
    (hertz, noiseM, speedMps) => {
      const { file, lengthM } = log(hertz, noiseM, speedMps, 1);
      const route = readRoute(file, { laneWidth: 5 });
      const { path, blockage } = prepare(route, readVehicle());
      expect(blockage).toBeUndefined();
      expect(lengthOf(route) / lengthM).toBeLessThan(1.1);
      expect(Math.abs(path.at(-1).s - lengthM)).toBeLessThan(0.2 + 3 * noiseM);
    },
  );

  it.each(CASES)("at %d Hz with %d m of noise and %d m/s is taught as one", (hertz, noiseM, speedMps) => {
    const { file, lengthM } = log(hertz, noiseM, speedMps, 2);
    const { stretches, flaws } = teach(readRecording(file), readVehicle());
    expect([stretches.map(({ rows }) => rows.at(-1).s), flaws]).toEqual([[expect.closeTo(lengthM, 0)], []]);
  });
});

describe("a vehicle file", () => {
  const BODY = { wheelbase_m: 2, width_m: 1, front_overhang_m: 0.5, rear_overhang_m: 0.5, min_radius_m: 4 };
  const isobus = { protocol: "isobus", address: 28, name: "1000170000000001" };

  it("may have quoted numbers, and keys and choices in any letter case", () => {
    const { wheelbase_m, ...rest } = BODY;
    const typed = {
      ...rest,
      Wheelbase_M: `${wheelbase_m}.0`,
      RECEIVER: { Baud: "38400" },
      engage_switch: "Pin",
      Actuator: { Protocol: "ISOBUS", address: "0x1C", name: isobus.name },
    };
    expect(vehicleFrom(typed)).toEqual(
      vehicleFrom({ ...BODY, receiver: { baud: 38400 }, engage_switch: "pin", actuator: isobus }),
    );
  });

  it("may not have a key twice, or text for a number", () => {
    expect(() => vehicleFrom({ ...BODY, Width_m: 2 })).toThrow(/"width_m" is given twice/);
    expect(() => vehicleFrom({ ...BODY, width_m: "wide" })).toThrow(/width_m: must be a number/);
  });
});
