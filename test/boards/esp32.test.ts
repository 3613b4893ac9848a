// What can be shown of the ESP32 without its toolchain.
import { mkdirSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { DEFAULT_CONDITIONS } from "../../host/bench/conditions.js";
import { Drive } from "../../host/bench/drive.js";
import { driveInLockStep } from "../../host/bench/lock-step.js";
import { cmake, generatedDir, LINUX_TOOLS, wamrRoot } from "../../host/boards/build.js";
import { moduleFile } from "../../host/firmware/module.js";
import { upload } from "../../host/link/transfer.js";
import { packageFile } from "../../host/package-files.js";
import { BoardTarget } from "../../host/targets/board.js";
import { withProcess } from "../../host/targets/process.js";
import { driveWith, preparedLap } from "../support/bench.js";
import { execute, scratch } from "../support/files.js";
import { describeWith } from "../support/needs.js";

const [MAIN, STUBS] = [packageFile("boards", "esp32", "main"), packageFile("test", "boards", "esp-idf")];
const sources = readdirSync(MAIN)
  .filter((name) => name.endsWith(".c"))
  .map((name) => join(MAIN, name));

function compile(...args) {
  for (const folder of ["driver", "freertos"]) mkdirSync(scratch(folder), { recursive: true });
  for (const [, header] of sources.flatMap((file) => [
    ...readFileSync(file, "utf8").matchAll(/#include "((?:esp_|driver\/|freertos\/).*)"/g),
  ])) {
    scratch(header, '#include "idf.h"\n');
  }
  const includes = [scratch(""), STUBS, MAIN, packageFile("boards", "common"), generatedDir()].flatMap((folder) => [
    "-I",
    folder,
  ]);
  return execute("cc", ["-Wall", "-Wextra", "-Werror", ...includes, ...args]);
}

describeWith([...LINUX_TOOLS, "ninja"], "the ESP32", () => {
  it("has drivers that compile on the host against stand-in headers", async () => {
    expect(await compile("-fsyntax-only", ...sources)).toMatchObject({ code: 0, stderr: "" });
  });

  it("recovers from bus-off and sends nothing stale, on a model of its CAN driver", async () => {
    expect(await compile(join(MAIN, "can.c"), join(STUBS, "twai_model.c"), "-o", scratch("twai"))).toMatchObject({
      code: 0,
      stderr: "",
    });
    expect(await execute(scratch("twai"), [])).toMatchObject({ code: 0, stderr: "" });
  });

  it("has room for the module under the classic interpreter, which gives the same bits", async () => {
    const folder = cmake(packageFile("test", "boards", "classic"), "classic", "classic", {
      WAMR_ROOT_DIR: wamrRoot(),
      GENERATED_DIR: generatedDir(),
    });
    const lap = preparedLap();
    const drive = new Drive({ ...lap, plan: lap.path, conditions: DEFAULT_CONDITIONS, distanceM: 200 });
    const { memory } = await withProcess("classic", join(folder, "classic"), ["--link", "fd:3"], async (link) => {
      await upload(link, lap.image);
      const target = await BoardTarget.start(link);
      await driveInLockStep(drive, target);
      return target.measure();
    });
    expect(drive.log.can.bytes().equals((await driveWith(lap, [], { distanceM: 200 })).drive.log.can.bytes())).toBe(
      true,
    );

    const poolBytes = 1024 * Number(/POOL_BYTES = (\d+) \* 1024/.exec(readFileSync(join(MAIN, "main.c"), "utf8"))[1]);
    const moduleBytes = statSync(moduleFile("ecu")).size;
    console.log(`Classic interpreter: ${memory.runtimePoolBytes} bytes of pool, and ${moduleBytes} for the module`);
    expect(memory.runtimePoolBytes).toBeLessThan(0.9 * poolBytes);
    // An ESP32 without radio has about 290 KB of heap, in blocks of at most 110 KB. 45 KB go on buffers and stacks.
    expect(moduleBytes).toBeLessThan(110000);
    expect(moduleBytes + poolBytes + 65536 + 45000).toBeLessThan(290000);
  });
});
