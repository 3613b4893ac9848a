// Counts the module's instructions by function, from QEMU's log of every block of code that it runs.
import { createReadStream, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { maxOf, minOf } from "../../host/base/numbers.js";
import { packageFile } from "../../host/base/package-files.js";
import { moduleFile } from "../../host/base/wasm/module.js";
import { buildPath, buildStm32 } from "../../host/ecu/boards/build.js";
import { run } from "../../host/ecu/boards/tools.js";
import { withEmulator } from "../../host/ecu/targets/emulator.js";
import type { Target } from "../../host/ecu/targets/target.js";
import { functionsIn } from "../wasm-rules.js";

const FLASH = 0x08000000;
const OUTSIDE_TICKS = ["start", "plan", "will", "state", "qpStart"];

/** Instructions by function. What the compiler has inlined counts towards its caller. */
export type Counts = Map<string, number>;

export interface Profile {
  worstTick: Counts;
  /** Everything outside ticks: planning or solving. */
  rest: Counts;
}

export const totalOf = (counts: Counts): number => [...counts.values()].reduce((sum, count) => sum + count, 0);

interface Routine {
  name: string;
  start: number;
  size: number;
}

function routinesIn(file: string, base: number): Routine[] {
  return [...run("arm-none-eabi-nm", ["-S", file]).matchAll(/^(\w+) (\w+) \w (\S+)/gm)].map(
    ([, start, size, name]) => ({
      name,
      start: base + (parseInt(start, 16) & ~1),
      size: parseInt(size, 16),
    }),
  );
}

/** The module's functions, where they lie in flash. */
function moduleRoutines(image: string, folder: string): Routine[] {
  const [object, text] = [join(folder, "ecu.o"), join(folder, "ecu.text")];
  run(buildPath("aot-compiler", "aot-compiler"), [moduleFile("ecu"), object], { cwd: folder });
  run("arm-none-eabi-objcopy", ["-O", "binary", "--only-section=.text", object, text]);
  const offset = readFileSync(`${image}.bin`).indexOf(readFileSync(text));
  if (offset < 0) throw new Error("The object file's code is not the image's.");
  const names = [...functionsIn(readFileSync(packageFile("build", "wasm", "ecu.wat"), "utf8")).keys()];
  return routinesIn(object, FLASH + offset).map((routine) => ({
    ...routine,
    name: names[Number(routine.name.replace("aot_func#", ""))].replace(/^\$(.*\/)?/, ""),
  }));
}

async function readLog(file: string, routines: readonly Routine[]): Promise<Profile> {
  const nameAt = (address: number): string | undefined =>
    routines.find(({ start, size }) => address >= start && address < start + size)?.name;
  const blocks = new Map<string, { name?: string; instructions: number }>();
  const profile: Profile = { worstTick: new Map(), rest: new Map() };
  let [counts, translated, worst] = [profile.rest, { instructions: 0 }, 0];
  const lines = createInterface({ input: createReadStream(file) });
  lines.on("line", (line) => {
    if (line.startsWith("IN:")) translated = { instructions: 0 };
    else if (line.startsWith("0x")) translated.instructions++;
    if (!line.startsWith("Trace")) return;
    // "Trace 0: HOST_ADDRESS [BASE/PC/FLAGS/FLAGS] SYMBOL". A block is listed just before it first runs.
    const key = line.slice(0, line.indexOf("]"));
    const block = blocks.get(key) ?? { ...translated, name: nameAt(parseInt(line.split("/")[1], 16)) };
    blocks.set(key, block);
    const startsTick = line.endsWith(" step_tick");
    if (counts !== profile.rest && (startsTick || OUTSIDE_TICKS.includes(block.name ?? ""))) {
      if (totalOf(counts) > worst) [profile.worstTick, worst] = [counts, totalOf(counts)];
      counts = profile.rest;
    }
    if (startsTick) counts = new Map();
    if (block.name) counts.set(block.name, (counts.get(block.name) ?? 0) + block.instructions);
  });
  await new Promise((resolve) => lines.on("close", resolve));
  return profile;
}

export async function profileOf(image: Uint8Array, use: (target: Target) => Promise<unknown>): Promise<Profile> {
  const firmware = buildStm32("qemu");
  const folder = mkdtempSync(join(tmpdir(), "steerline-"));
  const log = join(folder, "log");
  try {
    const routines = moduleRoutines(firmware, folder);
    const marks = routinesIn(`${firmware}.elf`, 0).filter(({ name }) => name === "step_tick");
    const [first, end] = [minOf(routines, ({ start }) => start), maxOf(routines, ({ start, size }) => start + size)];
    const ranges = [`${first}..${end}`, ...marks.map(({ start }) => `${start}+2`)].join();
    run("mkfifo", [log]);
    const [profile] = await Promise.all([
      readLog(log, routines),
      withEmulator("stm32-qemu", image, use, ["-d", "in_asm,exec,nochain", "-dfilter", ranges, "-D", log]),
    ]);
    return profile;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
