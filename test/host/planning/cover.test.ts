import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { packageFile } from "../../../host/base/package-files.js";
import { readField } from "../../../host/formats/field/read.js";
import { objectionTo } from "../../../host/formats/route/taught.js";
import { readVehicle } from "../../../host/formats/vehicle/read.js";
import { planCover, routeOfCover } from "../../../host/planning/cover/plan.js";
import { prepare } from "../../../host/planning/path/prepare.js";
import { posesOutside, workedShare } from "../../../scripts/bench/cover-judge.js";
import { box, covered, fieldOf } from "../../support/fields.js";
import { describeWith, shared } from "../../support/needs.js";

const tractor = readVehicle("tractor");
const POND = packageFile("examples", "fields", "pond-field.geojson");
const RUNS = Number(process.env.STEERLINE_CAMPAIGN ?? 100) / 20;

/** What holds for any path. Returns the share that it works, by the tests' own count. */
function expectSound({ field, vehicle, widthM, path, figures }) {
  expect(
    posesOutside(
      field.region,
      vehicle,
      path.filter((_, index) => index % 2 === 0),
    ),
  ).toBe(0);
  expect(figures.minClearanceM).toBeGreaterThan(0.8 * vehicle.margin_m);
  expect(objectionTo(path, false, vehicle)).toBeUndefined();
  expect(path.every((row, index) => index === 0 || row.s - path[index - 1].s <= 0.25)).toBe(true);
  expect(path.some(({ isWorking, direction }) => isWorking && direction < 0)).toBe(false);
  const share = workedShare(field.region, path, widthM, vehicle.implement_y_m);
  expect(Math.abs(figures.workedShare - share)).toBeLessThan(0.004);
  return share;
}

/** Where the long straights that are worked lie, across a heading. */
function rowsAcross(path, heading) {
  const along = path.filter(
    (row) => row.isWorking && row.curvature === 0 && Math.abs(Math.sin(row.heading - heading)) < 1e-5,
  );
  return [...new Set(along.map(({ x, y }) => (y * Math.cos(heading) - x * Math.sin(heading)).toFixed(2)))].map(Number);
}

describe("cover", () => {
  it("works a concave field round its pond", () => {
    const cover = covered(readField(POND), tractor, { widthM: 6 });
    expect(expectSound(cover)).toBeGreaterThan(0.97);
    expect(cover.figures.distanceRatio).toBeLessThan(1.35);
    expect(cover.warnings).toEqual([]);
    expect(cover.figures.idleM).toBeCloseTo(
      cover.path.reduce((sum, row, index, all) => sum + (row.isWorking ? 0 : all[index + 1].s - row.s), 0),
      -1,
    );
  });

  it("lays the rows along a long field, and skips rows to turn forwards", () => {
    const { figures, path } = covered(fieldOf(box(0, 0, 72, 200)), tractor, { widthM: 3 });
    expect(figures).toMatchObject({ headingDeg: 0, headlands: 4, rows: 16, changesOfDirection: 0 });
    const rows = path
      .filter((row, index) => row.isWorking && !path[index - 1]?.isWorking)
      .map(({ x }) => x)
      .slice(-16);
    // A turning circle is 9 m across.
    expect(rows.filter((x, index) => Math.abs(x - rows[index - 1]) > 8.9).length).toBeGreaterThan(12);
  });

  it("keeps to a heading, and to a line", () => {
    const field = readField(POND);
    const turned = covered(field, tractor, { widthM: 12, headingDeg: 30 });
    expect(rowsAcross(turned.path, Math.PI / 3).length).toBeGreaterThan(10);
    const [a, b] = field.lines[0].points;
    const heading = Math.atan2(b.y - a.y, b.x - a.x);
    const rows = rowsAcross(covered(field, tractor, { widthM: 12, line: 1 }).path, heading);
    const steps = rows.map((leftM) => (leftM - a.y * Math.cos(heading) + a.x * Math.sin(heading)) / 12);
    expect(steps.filter((step) => Math.abs(step - Math.round(step)) < 0.001).length).toBeGreaterThan(7);
  });

  it("works along a curve", () => {
    const cover = covered(readField(POND), tractor, { widthM: 12, line: 2 });
    expect(expectSound(cover)).toBeGreaterThan(0.95);
    expect(cover.figures.headingDeg).toBeUndefined();
    // The line is y = 100 - (x - 70)^2 / 400.
    const onLine = cover.path.filter(({ x, y }) => Math.abs(y - 100 + (x - 70) ** 2 / 400) < 0.03);
    expect(onLine.length * 0.22).toBeGreaterThan(90);
  });

  it("reverses on a narrow headland, unless told not to", () => {
    const field = fieldOf(box(0, 0, 80, 30));
    const [free, forwards] = [true, false].map((mayReverse) =>
      covered(field, tractor, { widthM: 3, headlands: 1, mayReverse }),
    );
    expect(free.figures.changesOfDirection).toBeGreaterThan(0);
    expect(forwards.path.every(({ direction }) => direction === 1)).toBe(true);
    expectSound(free);
    expectSound(forwards);
  });

  it.each([
    ["a strip that is left between two sides of a lap", 26.5, 1],
    ["a strip that is left beside the last row", 50, 3],
    ["a field that is too narrow for a lap", 17, 2],
  ])("works %s", (_, acrossM, rows) => {
    const cover = covered(fieldOf(box(0, 0, 400, acrossM)), tractor, { widthM: 12 });
    expect(expectSound(cover)).toBeGreaterThan(0.97);
    expect(cover.figures).toMatchObject({ rows, headingDeg: 90, headlands: acrossM > 24 ? 1 : 0 });
  });

  it("goes through a neck to the other half", () => {
    const corners = [
      [0, 0],
      [60, 0],
      [60, 26],
      [90, 26],
      [90, 0],
      [150, 0],
      [150, 60],
      [90, 60],
      [90, 34],
      [60, 34],
      [60, 60],
      [0, 60],
    ];
    expect(expectSound(covered(fieldOf(corners), tractor, { widthM: 6 }))).toBeGreaterThan(0.9);
  });

  it("puts an implement that is off to one side on the rows", () => {
    const cover = covered(fieldOf(box(0, 0, 120, 70)), { ...tractor, implement_y_m: -1.5 }, { widthM: 6 });
    expect(expectSound(cover)).toBeGreaterThan(0.88);
    expect(cover.figures.overlapShare).toBeLessThan(0.08);
  });

  it("gives a route that is packed as it is", () => {
    const cover = covered(fieldOf(box(0, 0, 80, 60)), tractor, { widthM: 12 });
    const { path, blockage, warnings } = prepare(routeOfCover(cover), tractor);
    expect([blockage, warnings]).toEqual([undefined, []]);
    expect(path.at(-1).s).toBeCloseTo(cover.figures.lengthM, 0);
  });

  it("mows a lawn with a tree in it", () =>
    expect(
      expectSound(covered(fieldOf(box(0, 0, 30, 20), box(12, 9, 1, 1)), readVehicle("rover"), { widthM: 1 })),
    ).toBeGreaterThan(0.95));

  it("names the place of a field that is too small, and of a part that it cannot reach", () => {
    expect(planCover(fieldOf(box(100, 50, 8, 6)), tractor, { widthM: 3 })).toMatchObject({
      message: expect.stringMatching(/at x = 104.0, y = 53.0 is too small to turn in/),
    });
    const cut = covered(fieldOf(box(0, 0, 130, 60), box(80, -1, 2, 62)), tractor, { widthM: 6 });
    expect(cut.warnings.join()).toMatch(
      /no room to turn to.*only \d+.\d% of it is worked. The largest piece that is not is at x = /,
    );
  });

  it("is sound on any field", { timeout: 3600000 }, () => {
    const radii = fc.array(fc.integer({ min: 50, max: 130 }), { minLength: 5, maxLength: 14 });
    fc.assert(
      fc.property(
        radii,
        fc.constantFrom(4, 6, 12),
        fc.constantFrom("tractor", "car"),
        fc.boolean(),
        (sizes, widthM, name, hasHole) => {
          const corners = sizes.map((size, index) =>
            [Math.cos, Math.sin].map((part) => size * part((2 * Math.PI * index) / sizes.length)),
          );
          const field = fieldOf(corners, ...(hasHole ? [box(-5, -8, 14, 9)] : []));
          expect(expectSound(covered(field, readVehicle(name), { widthM }))).toBeGreaterThan(0.9);
        },
      ),
      { seed: 21, numRuns: RUNS, endOnFailure: true },
    );
  });
});

describeWith(["shared"], "cover on real fields", () => {
  it.each(
    ["agopengps-field", "dutch-parcel.geojson"].flatMap((name) => [3, 12].map((widthM) => [name, widthM] as const)),
  )("works nearly all of %s at %i m, in 1.3 times the least distance", (name, widthM) => {
    const cover = covered(readField(shared("fields", name)), tractor, { widthM });
    expect(expectSound(cover)).toBeGreaterThan(0.97);
    expect(cover.figures.distanceRatio).toBeLessThan(1.3);
  });
});
