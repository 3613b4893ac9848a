import { existsSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { readVehicle } from "../../../host/formats/vehicle/read.js";
import { readRecording, teach } from "../../../host/planning/teach/teach.js";
import { randomStints, recordingOf, truthOf } from "../../../scripts/bench/made-drive.js";
import { steeringErrorDeg } from "../../../scripts/bench/teach.js";
import { LAP, readJson, readRows, scratch, steerline } from "../../support/files.js";
import { describeWith, shared } from "../../support/needs.js";

const withAntenna = (name, antenna_x_m = 0, antenna_y_m = 0) => {
  const vehicle = readVehicle(name);
  return { ...vehicle, receiver: { ...vehicle.receiver, antenna_x_m, antenna_y_m } };
};
const car = withAntenna("car");

/** By brute force. */
function apartM(line, { x, y }) {
  let least = Infinity;
  for (let i = 1; i < line.length; i++) {
    const [a, dx, dy] = [line[i - 1], line[i].x - line[i - 1].x, line[i].y - line[i - 1].y];
    const share = Math.min(Math.max(((x - a.x) * dx + (y - a.y) * dy) / (dx * dx + dy * dy || 1), 0), 1);
    least = Math.min(least, (x - a.x - share * dx) ** 2 + (y - a.y - share * dy) ** 2);
  }
  return Math.sqrt(least);
}
const worstM = (line, points) => Math.max(...points.map((point) => apartM(line, point)));
const thinned = (rows, every) => rows.filter((_, i) => i % every === 0 || i === rows.length - 1);

/** Integrates each segment in small steps: it must end where the next begins. */
function expectJoined(segments) {
  segments.slice(1).forEach((next, index) => {
    const { lengthM, curvature, endCurvature, heading, x, y } = segments[index];
    const headingAt = (u) => heading + lengthM * u * (curvature + ((endCurvature - curvature) * u) / 2);
    const shares = Array.from({ length: 4000 }, (_, i) => (i + 0.5) / 4000);
    const sum = (part) => (shares.reduce((total, u) => total + part(headingAt(u)), 0) * lengthM) / 4000;
    expect(Math.hypot(x + sum(Math.cos) - next.x, y + sum(Math.sin) - next.y)).toBeLessThan(5e-4);
    expect(Math.sin((headingAt(1) - next.heading) / 2)).toBeCloseTo(0, 6);
    expect(next.curvature).toBe(endCurvature);
  });
}

describe("a made-up drive", () => {
  const COURSE = [
    [40, 0],
    [12, 0.1],
    [4, 0.1],
    [12, 0],
    [60, 0],
    [12, -0.08],
    [8, -0.08],
    [12, 0],
    [40, 0],
  ];
  const truth = truthOf(COURSE);
  const line = thinned(truth, 5);
  /** Fixes are 0.4 m apart, so number 250 is on the middle straight. */
  const lessonOf = (change = (fixes) => fixes, vehicle = car, options = {}) => {
    const { route, fixes } = recordingOf(truth, 0.4, 0.02, 1);
    const changed = change(fixes).map((fix, index) => ({ ...fix, index, timeS: undefined }));
    return teach({ route, fixes: changed }, vehicle, options);
  };
  const expectTrue = ({ stretches }) => {
    expect(stretches).toHaveLength(1);
    expect(stretches[0].rows.at(-1).s).toBeCloseTo(200, -0.5);
    expect(worstM(line, stretches[0].rows.slice(2, -2))).toBeLessThan(0.15);
  };

  it("gives the paper's straights and one point of greatest curvature in each bend", () => {
    const lesson = lessonOf();
    const [{ straights, apexes }] = lesson.stretches;
    expectTrue(lesson);
    expect(lesson.flaws).toEqual([]);
    expect(straights.length).toBeGreaterThanOrEqual(3);
    expect(apexes).toHaveLength(2);
    [
      [52, 56],
      [140, 148],
    ].forEach(([from, to], i) =>
      expect(
        apartM(
          truth.filter(({ s }) => s >= from && s <= to),
          apexes[i],
        ),
      ).toBeLessThan(2),
    );
  });

  it.each([
    [
      "an S-bend",
      [
        [20, 0],
        [8, 0.1],
        [16, -0.1],
        [8, 0],
        [20, 0],
      ],
    ],
    [
      "a compound bend",
      [
        [20, 0],
        [10, 0.02],
        [25, 0.02],
        [10, 0.12],
        [6, 0.12],
        [10, 0],
        [20, 0],
      ],
    ],
    [
      "two laps of a roundabout",
      [
        [20, 0],
        [6, -0.07],
        [10, 0.1],
        [126, 0.1],
        [10, -0.07],
        [6, 0],
        [20, 0],
      ],
    ],
    [
      "no straight at all",
      [
        [10, 0.05],
        [30, -0.06],
        [30, 0.08],
        [25, -0.03],
      ],
    ],
    ...Array.from({ length: 8 }, (_, seed) => [`random bends, seed ${seed}`, randomStints(seed, 500, 5.5)]),
  ])("is within the tolerance and the vehicle's lock through %s", (name, stints) => {
    const recording = recordingOf(truthOf(stints), 0.2 + 0.2 * (name.length % 3), 0.02, 2);
    const { stretches, flaws } = teach(recording, car);
    expect(flaws).toEqual([]);
    expect(worstM(stretches[0].rows, recording.fixes.slice(1, -1))).toBeLessThanOrEqual(0.15);
    expect(Math.max(...stretches[0].rows.map((row) => Math.abs(row.curvature)))).toBeLessThanOrEqual(1 / 5.5);
    expectJoined(stretches[0].segments);
  });

  it.each([
    [20, 0.02, 0.15],
    [45, 0.5, 3],
  ])("is followed along a fast road, with fixes %f m apart and %f m of noise", (stepM, noiseM, toleranceM) => {
    const road = truthOf(randomStints(4, 300 * stepM, 4 * stepM));
    const recording = recordingOf(road, stepM, noiseM, 4);
    for (const fix of recording.fixes) fix.timeS = (fix.index * stepM) / 20;
    const { stretches, flaws } = teach(recording, car, { toleranceM });
    expect(flaws).toEqual([]);
    expect(worstM(thinned(road, 100), thinned(stretches[0].rows, 40).slice(1, -1))).toBeLessThan(1.2 * toleranceM);
    expect(Math.max(...stretches[0].segments.map((segment) => Math.abs(segment.curvature)))).toBeLessThan(
      1 / (4 * stepM),
    );
  });

  it("takes a standstill as one place", () => {
    const still = recordingOf(Array(300).fill(truth[5000]), 0.02, 0.02, 3).fixes;
    const lesson = lessonOf((fixes) => fixes.toSpliced(250, 0, ...still));
    expectTrue(lesson);
    expect(lesson).toMatchObject({ standstills: 1, flaws: [] });
  });

  const moved =
    (from, to, extra = {}) =>
    (fixes) =>
      fixes.map((fix, i) => (i >= from && i < to ? { ...fix, x: fix.x + 1.5, ...extra } : { ...fix, quality: 4 }));
  it.each([
    ["a gap", (fixes) => fixes.toSpliced(120, 25), "fix 119", "fix 145"],
    ["outliers", moved(250, 251, { quality: 4 }), "fix 249", "fix 251"],
    [
      "outliers",
      moved(250, 256, { quality: 4 }),
      expect.stringMatching(/fix 24[89]/),
      expect.stringMatching(/fix 25[67]/),
    ],
    ["poor fixes", moved(240, 270, { quality: 5 }), "fix 239", "fix 270"],
  ])("bridges %s, and says where", (cause, change, from, to) => {
    const lesson = lessonOf(change);
    expectTrue(lesson);
    expect(lesson.flaws).toMatchObject([{ action: "bridged", cause, from, to }]);
  });

  it("does not invent a road across a long gap, unless it is told to", () => {
    const gap = (fixes) => fixes.toSpliced(200, 80);
    expect(lessonOf(gap)).toMatchObject({
      stretches: [{}, {}],
      flaws: [{ action: "left out", cause: "a gap", from: "fix 199", to: "fix 280" }],
    });
    expect(lessonOf(gap, car, { maxGapM: 40 })).toMatchObject({ stretches: [{}], flaws: [{ action: "bridged" }] });
  });

  it("leaves out backing up, and the ground that is covered again", () => {
    const lesson = lessonOf((fixes) => [
      ...fixes.slice(0, 260),
      ...fixes.slice(235, 259).reverse(),
      ...fixes.slice(236),
    ]);
    expectTrue(lesson);
    expect(lesson.flaws).toMatchObject([{ cause: "reversing" }]);
  });

  it("finds the rear axle's path from an antenna that is ahead of it and to the side", () => {
    const mounted = truth.map((row) => ({
      ...row,
      x: row.x + 2.5 * Math.cos(row.heading) - 0.6 * Math.sin(row.heading),
      y: row.y + 2.5 * Math.sin(row.heading) + 0.6 * Math.cos(row.heading),
    }));
    expectTrue(teach(recordingOf(mounted, 0.4, 0.02, 4), withAntenna("car", 2.5, 0.6)));
  });

  it("says where the drive turned harder than the vehicle can", () => {
    const { stretches, flaws } = lessonOf(undefined, { ...car, min_radius_m: 12.5 });
    expect(flaws).toContainEqual(expect.objectContaining({ action: "missed" }));
    expect(Math.max(...stretches[0].rows.map((row) => row.curvature))).toBeLessThanOrEqual(1 / 12.5);
  });
});

describe("steerline teach", () => {
  it("teaches the bench's own NMEA log, which drive and pack then take, as taught or within a lane", async () => {
    const [first, path] = [scratch("first"), scratch("lap.csv")];
    await steerline("drive", LAP, "--distance", 300, "--out", first);
    const taught = await steerline(
      "teach",
      `${first}/gps.nmea`,
      "--vehicle",
      "car",
      "--out",
      path,
      "--report",
      scratch("teach.html"),
      "--json",
    );
    expect(JSON.parse(taught.stdout)).toMatchObject({ outcome: "taught", flaws: [] });
    expect(readFileSync(scratch("lap.segments.csv"), "utf8")).toMatch(/^kind,s_m,length_m.*\n(line|arc|clothoid),/);
    const lineOf = (file) => readRows(file).map((row) => ({ x: row.x_m, y: row.y_m }));
    const strayM = async (...options) => {
      expect((await steerline("drive", path, "--out", scratch("again"), ...options)).code).toBe(0);
      return worstM(lineOf(path), thinned(lineOf(scratch("again/path.csv")), 4).slice(1, -1));
    };
    expect(await strayM()).toBeLessThan(0.01);
    expect(await strayM("--lane-width", 5)).toBeGreaterThan(0.3);
    expect((await steerline("pack", path, "--out", scratch("lap.img"))).code).toBe(0);
  });

  it("writes nothing for a vehicle that never moved", async () => {
    const still = scratch(
      "still.csv",
      `x_m,y_m\n${Array.from({ length: 50 }, (_, i) => `${(i % 3) / 100},${(i % 5) / 100}`).join("\n")}`,
    );
    expect(await steerline("teach", still, "--out", scratch("none.csv"))).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("no stretch"),
    });
    expect(existsSync(scratch("none.csv"))).toBe(false);
  });
});

describeWith(["shared"], "real drives, taught", () => {
  it.each(["genesis-field-station-10hz", "genesis-proving-ground-10hz", "car-park-rtk-4hz"])(
    "%s is within tolerance, in few segments",
    (name) => {
      const recording = readRecording(shared("drives", `${name}.csv`));
      const { stretches, flaws } = teach(recording, car);
      expect(flaws).toEqual([]);
      expect(worstM(stretches[0].rows, recording.fixes)).toBeLessThanOrEqual(0.15);
      expect(stretches[0].segments.length).toBeLessThanOrEqual(recording.fixes.length / 10);
      expectJoined(stretches[0].segments);
      if (name.startsWith("genesis"))
        expect(steeringErrorDeg(shared("drives", `${name}.csv`), stretches[0])).toBeLessThan(1);
    },
  );

  it("the field station is repeated within 5 cm RMS", async () => {
    await steerline("teach", shared("drives", "genesis-field-station-10hz.csv"), "--out", scratch("field.csv"));
    expect((await steerline("drive", scratch("field.csv"), "--out", scratch("field"))).code).toBe(0);
    const line = readRows(scratch("field.csv")).map((row) => ({ x: row.x_m, y: row.y_m }));
    const errors = readRows(scratch("field/trace.csv"))
      .filter((row) => row.engaged)
      .map((row) => apartM(line, { x: row.x_m, y: row.y_m }) ** 2);
    expect(readJson(scratch("field/summary.json")).distanceM).toBeGreaterThan(515);
    expect(Math.sqrt(errors.reduce((sum, square) => sum + square) / errors.length)).toBeLessThan(0.05);
  });

  it("Nagoya's stretches lie on the reference trajectory, and what is between them is named", () => {
    const file = shared("drives", "nagoya-urban-rtk-5hz.csv");
    const recording = readRecording(file);
    const { stretches, flaws } = teach(recording, car);
    const reference = readRows(file).map((row) =>
      recording.route.projection.toPlane({ latDeg: row.ref_lat_deg, lonDeg: row.ref_lon_deg }),
    );
    const worst = stretches.map(({ rows }) => worstM(reference, thinned(rows, 8)));
    expect(stretches.reduce((sum, { rows }) => sum + rows.at(-1).s, 0)).toBeGreaterThan(700);
    expect(Math.max(...worst)).toBeLessThan(0.3);
    expect(flaws.filter(({ action }) => action === "left out").length).toBeGreaterThanOrEqual(stretches.length - 1);
  });
});
