// What can be shown of the ESP32 without its toolchain.
import { mkdirSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { packageFile } from "../../host/base/package-files.js";
import { moduleFile } from "../../host/base/wasm/module.js";
import { generatedDir, LINUX_TOOLS } from "../../host/ecu/boards/build.js";
import { meter } from "../../scripts/bench/meter.js";
import { driveWith, preparedLap } from "../support/bench.js";
import { QEMU_TOOLS } from "../support/boards.js";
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
});

describeWith(QEMU_TOOLS, "the ESP32's interpreter, on an emulated 32-bit processor", () => {
  it("gives the same bits, and fits the ESP32's heap", async () => {
    const lap = preparedLap();
    const used = await meter("interpreter", lap.image, (await driveWith(lap, [], { distanceM: 100 })).drive);
    const poolBytes = 1024 * Number(/POOL_BYTES = (\d+) \* 1024/.exec(readFileSync(join(MAIN, "main.c"), "utf8"))[1]);
    const moduleBytes = statSync(moduleFile("ecu")).size;
    expect(used.poolBytes).toBeLessThan(0.9 * poolBytes);
    // An ESP32 without radio has about 290 KB of heap, in blocks of at most 110 KB. 45 KB go on buffers and stacks.
    expect(moduleBytes).toBeLessThan(110000);
    expect(moduleBytes + poolBytes + 65536 + 45000).toBeLessThan(290000);
  });
});
