import { statSync } from "node:fs";
import { fixed, RAD_PER_DEG, rms } from "../../host/base/numbers.js";
import { moduleFile } from "../../host/base/wasm/module.js";
import type { Sample } from "../../host/bench/drive.js";
import { runBench } from "../../host/bench/run.js";
import { buildStm32 } from "../../host/ecu/boards/build.js";
import { run } from "../../host/ecu/boards/tools.js";
import { Ecu } from "../../host/ecu/ecu.js";
import type { Instructions } from "../../host/ecu/targets/target.js";
import { readRoute } from "../../host/formats/route/read.js";
import { sceneFrom } from "../../host/formats/scene/read.js";
import { readVehicle } from "../../host/formats/vehicle/read.js";
import { prepare, type Prepared } from "../../host/planning/path/prepare.js";
import { routeAlong, type Stint, truthOf } from "./made-drive.js";
import { meter } from "./meter.js";
import { hasShared, shared } from "./shared.js";
import { type Cell, printTable } from "./table.js";

export const OVERTAKING_M = 330;
const HEAD = ["Tick", "Slice", "Replan"];
const cellsOf = (counts?: Instructions): Cell[] => (counts ? [counts.tickMax, counts.sliceMax, counts.replanMax] : []);

export function realRoutes(): Record<string, Prepared> {
  return {
    Norisring: prepare(
      readRoute(shared("routes", "tracks", "Norisring.csv"), { closed: true, laneWidth: 3.5 }),
      readVehicle(),
    ),
    Salford: prepare(
      readRoute(shared("routes", "roads", "salford-roundabouts.geojson"), { laneWidth: 7 }),
      readVehicle(),
    ),
  };
}

/** A car at 3 m/s is 150 m along Brands Hatch at first, so it is passed in Paddock Hill Bend, at about 240 m. */
export function overtaking(): Prepared {
  const track = readRoute(shared("routes", "tracks", "BrandsHatch.csv"), { closed: true });
  const [slow, next] = track.points.slice(30);
  const heading_deg = Math.atan2(next.y - slow.y, next.x - slow.x) / RAD_PER_DEG;
  const obstacles = [{ x_m: slow.x, y_m: slow.y, heading_deg, length_m: 4.5, width_m: 1.8, speed_mps: 3 }];
  return prepare({ ...track, scene: sceneFrom({ obstacles }) }, readVehicle());
}

export async function benchBudgets(): Promise<void> {
  if (!hasShared("the budgets")) return;
  const rows: Cell[][] = [];
  for (const [name, prepared] of Object.entries(realRoutes())) {
    const { summary, drive } = await runBench(prepared, { target: "stm32-qemu" });
    const interpreted = await meter("interpreter", prepared.image, drive);
    rows.push(
      [
        `${name}, AOT`,
        ...cellsOf(summary.instructions),
        summary.memory?.runtimePoolBytes ?? "",
        summary.memory?.stackBytes ?? "",
      ],
      [`${name}, classic interpreter`, ...cellsOf(interpreted), interpreted.poolBytes, ""],
    );
  }
  const { summary } = await runBench(overtaking(), { target: "stm32-qemu", distanceM: OVERTAKING_M });
  rows.push(["Overtaking, AOT: a detour's budget is 2,500,000", ...cellsOf(summary.instructions), "", ""]);
  printTable(
    "Budgets",
    "The worst over each whole route, in instructions on QEMU, not cycles on a chip. AOT is on the emulated STM32F405; the interpreter replays the same drive on a Cortex-M4F with more memory.",
    ["Route", ...HEAD, "WAMR's pool, bytes", "Stack, bytes"],
    [...rows, ["Budget", 20000, 60000, 1000000, "", ""]],
  );
  const [text, data, bss] =
    run("arm-none-eabi-size", [`${buildStm32("feather")}.elf`])
      .match(/\d+/g)
      ?.map(Number) ?? [];
  printTable(
    "Memory",
    "The Feather's image.",
    ["", "Bytes", "Of"],
    [
      ["Flash", text + data, 512 * 1024],
      ["RAM, with the stack", data + bss, 128 * 1024],
      ["The module's page, in use", 65536 - new Ecu(new Uint8Array()).freeBytes, 65536],
      ["ecu.wasm", statSync(moduleFile("ecu")).size, ""],
    ],
  );
}

/** The same kilometre of bends, again and again. */
function repeated(kilometres: number): Prepared {
  const kilometre: Stint[] = [
    [100, 0],
    [60, 0.02],
    [20, 0.02],
    [60, 0],
    [160, 0],
    [60, -0.02],
    [20, -0.02],
    [60, 0],
    [460, 0],
  ];
  const truth = truthOf(Array.from({ length: kilometres }, () => kilometre).flat());
  return prepare(routeAlong(truth, 10, 3.5), { ...readVehicle(), top_speed_mps: 20 });
}

export async function benchLength(): Promise<void> {
  const rows: Cell[][] = [];
  const [short, long] = [repeated(1), repeated(100)];
  for (const [name, prepared, distanceM] of [
    ["1 km", short],
    ["The first of 100 km", long, 1000],
    ["100 km", long],
  ] as const) {
    const { drive, tracking, summary } = await runBench(prepared, { distanceM });
    const errorCm = (fromM: number): string => {
      const isWithin = ({ isEngaged, stationM }: Sample): boolean =>
        isEngaged && stationM >= fromM && stationM < fromM + 10000;
      return fixed(
        100 * rms(tracking.filter((_, index) => isWithin(drive.samples[index])).map(({ offsetM }) => offsetM)),
        1,
      );
    };
    const counts = await meter("aot", prepared.image, drive);
    rows.push([`${name}, ${summary.outcome}`, ...cellsOf(counts), errorCm(0), errorCm(summary.distanceM - 10000)]);
  }
  printTable(
    "A long route",
    "One made-up kilometre, and a hundred of it, at up to 20 m/s. Driven on Node, and replayed to the same bits as AOT code on an emulated Cortex-M4F.",
    ["Route", ...HEAD, "First 10 km, cm RMS", "Last 10 km"],
    rows,
  );
}

export async function benchSpeed(): Promise<void> {
  if (!hasShared("the bench's speed")) return;
  const rows: Cell[][] = [];
  for (const [name, prepared] of Object.entries(realRoutes())) {
    const start = performance.now();
    const { summary } = await runBench(prepared);
    rows.push([name, summary.durationS, (1000 * summary.durationS) / (performance.now() - start)]);
  }
  printTable(
    "The bench on Node",
    "A whole drive, with its logs and assessment, on one core.",
    ["Route", "Seconds driven", "Times real time"],
    rows,
  );
}
