import { describe, expect, it } from "vitest";
import { readRoute } from "../../../host/formats/route/read.js";
import { readVehicle } from "../../../host/formats/vehicle/read.js";
import { splineThrough } from "../../../host/planning/daniel/spline.js";
import { compareMethods } from "../../../host/planning/methods/daniel.js";
import { LAP, readRows, scratch, steerline } from "../../support/files.js";
import { describeWith, shared } from "../../support/needs.js";

const car = readVehicle();

describe("the centre line's spline", () => {
  it.each(["linear", "chordal", "centripetal"])("with a %s parameter makes a circle of points on one", (parameter) => {
    const points = Array.from({ length: 40 }, (_, i) => ({
      x: 20 * Math.cos((i * Math.PI) / 20),
      y: 20 * Math.sin((i * Math.PI) / 20),
    }));
    const rows = splineThrough(points, true, parameter);
    expect(rows.at(-1).s).toBeCloseTo(40 * Math.PI, 2);
    for (const { curvature } of rows) expect(curvature).toBeCloseTo(1 / 20, 3);
  });

  it("doubles back between uneven points with a linear parameter, and not with a chordal one", () => {
    const points = [0, 100, 105, 110, 210].map((x) => ({ x, y: 0 }));
    const backM = (parameter) => (splineThrough(points, false, parameter).at(-1).s - 210) / 2;
    expect(backM("linear")).toBeCloseTo(12.8, 0);
    expect(backM("chordal")).toBeCloseTo(0, 6);
  });
});

describe("plan", () => {
  it.each(["centreline", "feasible", "box"])(
    "--method %s writes a path from end to end, and the tables",
    async (method) => {
      const route = scratch("bend.csv", "x,y\n0,0\n60,0\n100,30\n160,30\n");
      const { stdout, code } = await steerline(
        "plan",
        route,
        "--method",
        method,
        "--compare",
        "--out",
        scratch("path.csv"),
      );
      const rows = readRows(scratch("path.csv"));
      expect([code, rows[0].x_m, rows.at(-1).x_m, rows.at(-1).y_m]).toEqual([
        0,
        expect.closeTo(0, 1),
        expect.closeTo(160, 1),
        expect.closeTo(30, 1),
      ]);
      expect(Math.max(...rows.slice(1).map((row, i) => row.s_m - rows[i].s_m))).toBeLessThanOrEqual(0.25);
      expect(stdout).toMatch(/centreline.*feasible.*box.*corridor.*Limit.*0\.182/s);
    },
  );

  it("warns of a path that the vehicle cannot drive", async () => {
    const { stderr } = await steerline(
      "plan",
      LAP,
      "--closed",
      "--method",
      "centreline",
      "--vehicle-width",
      10,
      "--out",
      scratch("path.csv"),
    );
    expect(stderr).toMatch(/centreline path leaves the lane/);
  });
});

describeWith(["shared"], "Daniel's methods on real tracks", () => {
  // The centre line's and the box's are from a whole-lap solution in double precision.
  it.each([
    ["Norisring", 0.5812, 0.51],
    ["Monza", 0.5115, 0.44],
    ["Spa", 0.7393, 0.609],
  ])("%s in a 3.5 m lane: %f on the centre line, %f in the box, and ours below both", async (track, centre, box) => {
    const route = readRoute(shared("routes", "tracks", `${track}.csv`), { closed: true, laneWidth: 3.5 });
    const energies = (await compareMethods({ route, vehicle: car, footprint: "point", isDrawn: false })).map(
      ({ energyPerM }) => energyPerM,
    );
    expect([energies[0], energies[2]]).toEqual([expect.closeTo(centre, 3), expect.closeTo(box, 2.5)]);
    expect(energies[3]).toBeLessThan(energies[2]);
  });
});
