// The processor without an FPU: what the firmware costs there, and up to what speed its planner keeps up.
import { fixed, minOf } from "../../host/base/numbers.js";
import { Drive } from "../../host/bench/drive.js";
import { driveInLockStep } from "../../host/bench/lock-step.js";
import { runBench } from "../../host/bench/run.js";
import { DEFAULT_CONDITIONS } from "../../host/bench/world/conditions.js";
import { withEmulator } from "../../host/ecu/targets/emulator.js";
import { readVehicle } from "../../host/formats/vehicle/read.js";
import { prepare } from "../../host/planning/path/prepare.js";
import { realRoutes } from "./budgets.js";
import { routeAlong, type Stint, truthOf } from "./made-drive.js";
import { hasShared } from "./shared.js";
import { type Cell, printTable } from "./table.js";

const BEND_MPS2 = 2;
const [FROM_M, TO_M] = [300, 800];

/** The mean speed through bends, left and right in turn, that can all be taken at the top speed. */
async function drivePaced(topSpeedMps: number): Promise<Cell[]> {
  const curvature = Math.min(0.02, BEND_MPS2 / topSpeedMps ** 2);
  const bends = Array.from({ length: 10 }, (_, i): Stint[] => [
    [60, i % 2 ? -curvature : curvature],
    [60, i % 2 ? -curvature : curvature],
  ]);
  const route = routeAlong(truthOf([[50, 0], ...bends.flat()]), 5, 3.5);
  const prepared = prepare(route, { ...readVehicle(), top_speed_mps: topSpeedMps });
  const drive = new Drive({ ...prepared, plan: prepared.path, conditions: DEFAULT_CONDITIONS, distanceM: TO_M });
  await withEmulator("riscv-qemu", prepared.image, async (target) => {
    await target.pace();
    await driveInLockStep(drive, target);
  });
  const timed = drive.samples.filter(({ stationM }) => stationM >= FROM_M);
  const meanMps = timed.reduce((sum, { speedMps }) => sum + speedMps, 0) / timed.length;
  return [
    drive.ending ?? "",
    fixed(meanMps, 1),
    fixed(
      minOf(timed, ({ advisoryMps }) => advisoryMps),
      1,
    ),
  ];
}

export async function benchRiscvSpeed(speedsMps = [20, 30, 40]): Promise<void> {
  const rows: Cell[][] = [];
  for (const speedMps of speedsMps) rows.push([speedMps, ...(await drivePaced(speedMps))]);
  printTable(
    "Keeping up on RISC-V",
    "Half a kilometre of bends on riscv-qemu, where the planner gets only the slices that the board would start at 160 MHz and two cycles for each instruction. Speeds are in m/s.",
    ["Top speed", "Outcome", "Mean speed", "Least advised"],
    rows,
  );
}

export async function benchRiscv(): Promise<void> {
  if (!hasShared("the work on RISC-V")) return;
  const rows: Cell[][] = [];
  for (const [name, prepared] of Object.entries(realRoutes())) {
    const { instructions } = (await runBench(prepared, { target: "riscv-qemu" })).summary;
    if (instructions) rows.push([name, instructions.tickMax, instructions.sliceMax, instructions.replanMax]);
  }
  printTable(
    "Work on RISC-V",
    "The worst over each whole route, in RV32IMAC instructions on QEMU, not cycles on a chip.",
    ["Route", "Tick", "Slice", "Replan"],
    rows,
  );
}
