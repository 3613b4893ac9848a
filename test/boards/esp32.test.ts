// What can be shown of the ESP-IDF project without its toolchain.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { packageFile } from "../../host/base/package-files.js";
import { buildPath, crossBuild, generatedDir, LINUX_TOOLS, writeIfChanged } from "../../host/ecu/boards/build.js";
import { runMeter } from "../../scripts/bench/meter.js";
import { driveWith, preparedLap } from "../support/bench.js";
import { QEMU_TOOLS } from "../support/boards.js";
import { execute, scratch } from "../support/files.js";
import { describeWith } from "../support/needs.js";

const [MAIN, STUBS] = [packageFile("boards", "esp32", "main"), packageFile("test", "boards", "esp-idf")];
const files = readdirSync(MAIN).map((name) => join(MAIN, name));
const sources = files.filter((file) => file.endsWith(".c"));

/** With a header of each of ESP-IDF's names that leads to the stand-in. */
function includeFolders() {
  for (const file of files) {
    for (const [, header] of readFileSync(file, "utf8").matchAll(/#include "((?:esp_|driver\/|freertos\/|sdk).*)"/g)) {
      writeIfChanged(buildPath("esp-idf", header), Buffer.from('#include "idf.h"\n'));
    }
  }
  return [buildPath("esp-idf"), STUBS, MAIN, packageFile("boards", "common"), generatedDir()];
}

async function compile(...args) {
  const includes = includeFolders().flatMap((folder) => ["-I", folder]);
  const result = await execute("cc", ["-Wall", "-Wextra", "-Werror", ...includes, ...args]);
  expect(result).toMatchObject({ code: 0, stderr: "" });
  return result.stdout;
}

async function runModel(model, ...drivers) {
  const stubs = [model, "stand_ins.c"].map((name) => join(STUBS, name));
  await compile(...stubs, ...drivers.map((name) => join(MAIN, name)), "-o", scratch("model"));
  return execute(scratch("model"), []);
}

const span = (first, last) => Array.from({ length: last - first + 1 }, (_, i) => first + i);

describeWith([...LINUX_TOOLS, "ninja"], "the ESP32", () => {
  // From the datasheets: the pins of flash and PSRAM, of the console and USB, and those that do not exist. The S3 boards
  // have nothing on GPIO2, and on 38 or 48 an LED that takes a serial protocol.
  it.each([
    ["ESP32", [...span(6, 11), 16, 17, 1, 3, 20, 24, ...span(28, 31)]],
    ["ESP32S3", [...span(26, 37), 43, 44, 19, 20, ...span(22, 25), 2, 38, 48]],
  ])("has drivers that compile against stand-in headers, on pins that are free on every %s", async (chip, taken) => {
    await compile(`-DCONFIG_IDF_TARGET_${chip}`, "-fsyntax-only", ...sources);
    const header = await compile(`-DCONFIG_IDF_TARGET_${chip}`, "-E", join(MAIN, "main.c"));
    const pins = [...header.matchAll(/\bPIN_\w+ = (\d+)/g)].map(([, pin]) => Number(pin));
    expect(new Set(pins).size).toBe(7);
    expect(pins.filter((pin) => taken.includes(pin))).toEqual([]);
  });

  it("keeps off the bus until told, recovers from bus-off and sends nothing stale, on a model of its driver", async () => {
    expect(await runModel("twai_model.c", "can.c")).toMatchObject({ code: 0, stderr: "" });
  });

  it("lets nothing follow the release after a missed deadline, though the other core goes on", async () => {
    expect((await runModel("two_cores.c", "can.c", "deadline.c")).stdout).toBe("command\nflushed\nrelease\n");
  });
});

describeWith(QEMU_TOOLS, "the ESP32's interpreter, in a model of its heap on an emulated 32-bit processor", () => {
  const CLASSIC = [184632, 113840, 15072, 6432];
  // An estimate from ESP-IDF's defaults: the stacks of its own tasks. Then the serial ports' buffers, and the thread's stack.
  const [BEFORE, AFTER] = [
    [4096, 4096, 1536, 1536, 1280, 1280, 2048, 4096],
    [4400, 4400, 4400, 12288, 1024, 0, 0, 0],
  ];
  // The program's own static buffers come out of the largest block.
  const STATIC_BYTES = 10000;
  // The least that the classic interpreter has been seen to take.
  const INTERPRETER_BYTES = 54000;
  let program, lap, drive;

  beforeAll(async () => {
    const folder = crossBuild("meter", "meter-interpreter", "meter-on-heap", join(generatedDir(), "ecu.wasm"), {
      MEMORY_SOURCES: [join(MAIN, "memory.c"), join(STUBS, "heap_model.c")].join(";"),
      MEMORY_INCLUDES: includeFolders().join(";"),
    });
    [program, lap] = [join(folder, "meter-on-heap"), preparedLap()];
    ({ drive } = await driveWith(lap, [], { distanceM: 10 }));
  });

  /** Resolves to "runs" if the drive replays to the same bits, or else to the message. */
  function replayIn(blocks, psramBytes) {
    const left = blocks.map((bytes) => (bytes === Math.max(...blocks) ? bytes - STATIC_BYTES : bytes));
    const setting = scratch("heap.bin", Uint32Array.of(...left, psramBytes, ...BEFORE, ...AFTER));
    const loader = ["-device", `loader,file=${setting},addr=0x20020000,force-raw=on`];
    return runMeter(program, lap.image, drive, loader).then(
      () => "runs",
      (error) => error.stderr,
    );
  }

  // Which block ESP-IDF tries first depends on its version.
  const orders = [[CLASSIC], [CLASSIC.toReversed()]];

  it.each(orders)("gives the same bits in the blocks %j with PSRAM", async (blocks) => {
    expect(await replayIn(blocks, 0x80000)).toBe("runs");
  });

  it.each(orders)("runs in the blocks %j alone, unless they are too small in all and it says so", async (blocks) => {
    const outcome = await replayIn(blocks, 0);
    console.log(`A classic ESP32 without PSRAM: ${outcome}`);
    if (outcome === "runs") return;
    const sum = (sizes) => sizes.reduce((total, bytes) => total + bytes, 0);
    const neededBytes = statSync(join(generatedDir(), "ecu.wasm")).size + 65536 + INTERPRETER_BYTES;
    expect(outcome).toMatch(/Use a module with PSRAM/);
    expect(neededBytes).toBeGreaterThan(sum(blocks) - STATIC_BYTES - sum(BEFORE) - sum(AFTER));
  });

  it("names PSRAM as the cure when the blocks are too small", async () => {
    expect(await replayIn([100000, 100000, 15072, 6432], 0)).toMatch(/does not fit .* Use a module with PSRAM/);
  });
});
