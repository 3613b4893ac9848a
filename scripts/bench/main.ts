// npm run bench [-- NAME...]: prints the benchmarks as Markdown, each with its method.
import { messageOf } from "../../host/base/errors.js";
import { benchBudgets, benchLength, benchSpeed } from "./budgets.js";
import { benchCalibration, benchCalibrationTime, benchGenesis, benchRandomFiles } from "./calibration.js";
import { benchConsoleLatency } from "./console-latency.js";
import { benchConsoleMemory } from "./console-memory.js";
import { benchCover, benchLargeField, benchPasses } from "./cover.js";
import { benchField, benchFieldBaselines } from "./field.js";
import { benchGim } from "./gim.js";
import { benchHotSpots } from "./hot-spots.js";
import { benchMemory } from "./memory.js";
import { benchArcs, benchEnergy, benchParameters } from "./planning.js";
import { benchBoardQp, benchHostQp } from "./qp.js";
import { benchRiscv, benchRiscvSpeed } from "./riscv.js";
import { benchTeach } from "./teach.js";
import { benchTracking } from "./tracking.js";

const BENCHMARKS: Record<string, () => void | Promise<void>> = {
  "host-qp": benchHostQp,
  speed: benchSpeed,
  energy: benchEnergy,
  parameters: benchParameters,
  arcs: benchArcs,
  teach: benchTeach,
  gim: benchGim,
  tracking: benchTracking,
  field: benchField,
  "field-baselines": benchFieldBaselines,
  cover: benchCover,
  "large-field": benchLargeField,
  passes: benchPasses,
  calibration: benchCalibration,
  "random-files": benchRandomFiles,
  genesis: benchGenesis,
  "calibration-time": benchCalibrationTime,
  "board-qp": benchBoardQp,
  budgets: benchBudgets,
  length: benchLength,
  riscv: benchRiscv,
  "riscv-speed": benchRiscvSpeed,
  profile: benchHotSpots,
  memory: benchMemory,
  console: benchConsoleLatency,
  "console-memory": benchConsoleMemory,
};

const [names, asked] = [Object.keys(BENCHMARKS), process.argv.slice(2)];
const unknown = asked.find((name) => !names.includes(name));
if (unknown !== undefined) {
  console.error(`There is no benchmark "${unknown}". Choose from ${names.join(", ")}.`);
  process.exit(2);
}
for (const name of asked.length > 0 ? asked : names) {
  try {
    await BENCHMARKS[name]();
  } catch (error) {
    console.error(`\n${name} did not run: ${messageOf(error)}`);
    process.exitCode = 1;
  }
}
