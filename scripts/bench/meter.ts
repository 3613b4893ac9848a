import { execFile } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import type { Drive } from "../../host/bench/drive.js";
import { compileAheadOfTime, crossBuild, generatedDir } from "../../host/ecu/boards/build.js";
import type { Instructions } from "../../host/ecu/targets/target.js";

export type Runtime = "aot" | "interpreter";

type Metered = Instructions & { poolBytes: number };

/** Replays a drive with boards/meter. Throws unless every frame is the same. Counts are to the nearest 40. */
export function meter(runtime: Runtime, image: Uint8Array, drive: Drive): Promise<Metered> {
  const wasm = join(generatedDir(), "ecu.wasm");
  const build = crossBuild("meter", `meter-${runtime}`, "meter", runtime === "aot" ? compileAheadOfTime(wasm) : wasm);
  return runMeter(join(build, "meter"), image, drive);
}

export async function runMeter(
  program: string,
  image: Uint8Array,
  drive: Drive,
  extraArguments: readonly string[] = [],
): Promise<Metered> {
  const cwd = mkdtempSync(join(tmpdir(), "steerline-"));
  try {
    writeFileSync(join(cwd, "image.bin"), image);
    writeFileSync(join(cwd, "steps.bin"), drive.log.steps.bytes());
    const args =
      "-machine mps2-an386 -display none -monitor none -serial null -nic none -semihosting -icount shift=0 -kernel".split(
        " ",
      );
    const { stderr } = await promisify(execFile)("qemu-system-arm", [...args, program, ...extraArguments], { cwd });
    return JSON.parse(stderr.slice(stderr.indexOf("{"))) as Metered;
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
