// Whole fields and parallel passes.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fixed, maxOf } from "../../host/base/numbers.js";
import { readConditions } from "../../host/bench/conditions-file.js";
import { type BenchOptions, runBench } from "../../host/bench/run.js";
import { type Field, fieldFrom, readField } from "../../host/formats/field/read.js";
import { pathCsv } from "../../host/formats/path/csv.js";
import { readRoute, routeFrom } from "../../host/formats/route/read.js";
import { readVehicle } from "../../host/formats/vehicle/read.js";
import { type Cover, planCover } from "../../host/planning/cover/plan.js";
import { prepare, type Prepared } from "../../host/planning/path/prepare.js";
import { posesOutside, workedShare } from "./cover-judge.js";
import { fieldTractor } from "./field-cases.js";
import { hasShared, shared } from "./shared.js";
import { type Cell, percent, printTable } from "./table.js";

const SEEDS = [101, 102, 103];

function coverOf(field: Field, widthM: number): Cover {
  const cover = planCover(field, readVehicle("tractor"), { widthM });
  if ("path" in cover) return cover;
  throw new Error(cover.message);
}

/** By way of its file, as a user's would go. */
function preparedFrom({ path, field, vehicle }: Cover): Prepared {
  const folder = mkdtempSync(join(tmpdir(), "steerline-cover-"));
  try {
    writeFileSync(join(folder, "path.csv"), pathCsv(path, field));
    return prepare(readRoute(join(folder, "path.csv")), vehicle, { follow: "path" });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function drivenRow(name: string, widthM: number): Promise<Cell[]> {
  const cover = coverOf(readField(shared("fields", name)), widthM);
  const { field, vehicle, path, figures } = cover;
  const { summary, drive } = await runBench(preparedFrom(cover), { seed: SEEDS[0] });
  return [
    `${name}, ${widthM} m`,
    percent(workedShare(field.region, path, widthM), 1),
    percent(figures.overlapShare, 1),
    fixed(figures.distanceRatio, 2),
    figures.changesOfDirection,
    posesOutside(field.region, vehicle, [...path, ...drive.samples]),
    summary.outcome,
    `${fixed(100 * summary.crossTrackM.rms, 1)}, ${fixed(100 * summary.crossTrackM.max, 1)}`,
    `${fixed(figures.durationS / 60, 0)}, ${fixed(summary.durationS / 60, 0)}`,
  ];
}

/** 100 ha, with a boundary that bends all the way round, and a pond. */
export function largeField(): Field {
  const ring = (count: number, radiusM: (angle: number) => number): { x_m: number; y_m: number }[] =>
    Array.from({ length: count }, (_, step) => {
      const angle = (2 * Math.PI * step) / count;
      return { x_m: radiusM(angle) * Math.cos(angle), y_m: radiusM(angle) * Math.sin(angle) };
    });
  const outside = ring(2000, (angle) => 560 * (1 + 0.2 * Math.sin(3 * angle) + 0.05 * Math.sin(7 * angle + 1)));
  return fieldFrom([outside, ring(40, () => 30)]);
}

export async function benchCover(): Promise<void> {
  const rows: Cell[][] = [];
  for (const name of hasShared("the real fields") ? ["agopengps-field", "dutch-parcel.geojson"] : [])
    for (const widthM of [3, 12]) rows.push(await drivenRow(name, widthM));
  printTable(
    "Fields",
    "The tractor, with no options, planned and then driven once on the default bench. Worked ground is counted on a raster.",
    [
      "Field",
      "Worked",
      "Overlap",
      "Distance",
      "Cusps",
      "Poses outside",
      "Drive",
      "Error: RMS, worst, cm",
      "Minutes: estimated, driven",
    ],
    rows,
  );
}

export function benchLargeField(): void {
  const before = process.cpuUsage();
  const cover = coverOf(largeField(), 6);
  const { user, system } = process.cpuUsage(before);
  const { image, blockage } = preparedFrom(cover);
  printTable(
    "A large field",
    "The tractor at 6 m. The time is the processor's, for planning.",
    ["Area, ha", "Worked", "Path, km", "Time, s", "Image, bytes"],
    [
      [
        fixed(cover.figures.areaHa, 1),
        percent(cover.figures.workedShare, 1),
        cover.figures.lengthM / 1000,
        fixed((user + system) / 1e6, 1),
        blockage?.message ?? image.length,
      ],
    ],
  );
}

async function worstGap(prepared: Prepared, options: BenchOptions): Promise<string> {
  const summaries = [];
  for (const seed of SEEDS) summaries.push((await runBench(prepared, { ...options, seed })).summary);
  const failed = summaries.find(({ outcome }) => outcome !== "finished");
  return failed?.outcome ?? fixed(100 * maxOf(summaries, ({ passes }) => passes?.passToPassM.rms ?? NaN), 1);
}

export async function benchPasses(): Promise<void> {
  const curve = Array.from({ length: 101 }, (_, step) => ({ x_m: 2 * step, y_m: 6 * Math.sin(step / 16) }));
  const lines = { straight: [curve[0], { x_m: 160, y_m: 120 }], curved: curve };
  const benches = [
    { name: "flat", vehicle: readVehicle("tractor"), conditions: {} },
    { name: "worn, with roll", vehicle: fieldTractor(3), conditions: readConditions("field") },
  ];
  const rows: Cell[][] = [];
  for (const { name, vehicle, conditions } of benches) {
    for (const [shape, points] of Object.entries(lines)) {
      const prepared = prepare(routeFrom(points), vehicle, { passes: 6 });
      const gaps = [await worstGap(prepared, conditions), await worstGap(prepared, { ...conditions, firstPass: 100 })];
      rows.push([`${name}; ${shape}`, ...gaps]);
    }
  }
  printTable(
    "Pass to pass",
    `Four passes of 200 m, 6 m apart, there and back. The RMS of the true gap's error, in cm: the worst of ${SEEDS.length} seeds.`,
    ["Bench and line", "Passes 0 to 3", "Passes 100 to 103"],
    rows,
  );
}
