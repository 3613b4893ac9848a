// The ESP32-C6's whole flash image: Espressif's bootloader, the partition table, and the program.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { InputError } from "../../base/errors.js";
import { packageFile } from "../../base/package-files.js";
import { announce, buildPath, crateFolder, generatedDir, isStale, writeIfChanged } from "./build.js";
import { encodePartitions, readPartitions } from "./partitions.js";
import { RISCV_TOOLS, riscvLibraries } from "./riscv.js";
import { findAll, requireTools, run } from "./tools.js";

const TARGET = "riscv32imac-unknown-none-elf";
const LINKERS = ["ld.lld-22", "ld.lld"];
const LEAST_RUST_MINOR = 95;
const TABLE_OFFSET = 0x8000;
/** What every C6 module has, or more. */
const FLASH = ["--flash-mode", "dio", "--flash-freq", "80m", "--flash-size", "4MB"];

const source = (...parts: string[]): string => packageFile("boards", "esp32c6", ...parts);

/** The one that scripts/setup installs, or else the user's own. */
export function esptool(): string {
  const installed = packageFile("build", "venv", "bin", "esptool");
  return existsSync(installed) ? installed : "esptool";
}

export function esp32c6Tools(): string[] {
  return [...RISCV_TOOLS, LINKERS.find((linker) => findAll(linker).length > 0) ?? LINKERS[0], esptool()];
}

/** The path of the image without its ending: there is the program's .elf and .map, and the whole .bin. */
export function esp32c6Image(): string {
  return buildPath("esp32c6", "esp32c6");
}

function canBuildCore(rustc: string): boolean {
  const ask = (...args: string[]): string => spawnSync(rustc, args, { encoding: "utf8" }).stdout.trim();
  const sources = join(ask("--print", "sysroot"), "lib", "rustlib", "src", "rust", "library", "core");
  return Number(ask("--version").split(".")[1]) >= LEAST_RUST_MINOR && existsSync(sources);
}

/** No package has `core` for the chip, so it is built from Rust's sources. */
function compile(): void {
  const rustc = findAll("rustc").find(canBuildCore);
  if (rustc === undefined) {
    throw new InputError(
      `The ESP32-C6 image needs Rust 1.${LEAST_RUST_MINOR} or later with its sources. On Debian, ${packageFile("scripts", "setup")} installs them; with rustup, add the component rust-src.`,
    );
  }
  const env = {
    ...process.env,
    PATH: `${dirname(rustc)}:${process.env.PATH}`,
    RUSTC: rustc,
    RUSTC_BOOTSTRAP: "1",
    CARGO_TARGET_DIR: buildPath("esp32c6"),
    CARGO_TARGET_RISCV32IMAC_UNKNOWN_NONE_ELF_LINKER: LINKERS.flatMap(findAll)[0],
    GENERATED_DIR: generatedDir(),
    C_LIBRARIES: riscvLibraries().join(":"),
    MAP_FILE: `${esp32c6Image()}.map`,
  };
  const args = [
    "--release",
    "--locked",
    "-Zbuild-std=core",
    "--target",
    TARGET,
    "--manifest-path",
    source("Cargo.toml"),
  ];
  run(join(dirname(rustc), "cargo"), ["build", ...args], { env });
}

/** The image ends with the program, so writing it leaves the route slots alone. */
function assemble(elf: string, image: string): void {
  const partitions = readPartitions(source("partitions.csv"));
  const table = writeIfChanged(buildPath("esp32c6", "partitions.bin"), encodePartitions(partitions));
  if (!isStale(image, [elf, table, source("bootloader", "Cargo.lock")])) return;
  const [{ offset, bytes }, program] = [partitions[0], buildPath("esp32c6", "program.bin")];
  const chip = ["--chip", "esp32c6"];
  run(esptool(), [...chip, "elf2image", ...FLASH, "--output", program, elf]);
  if (statSync(program).size > bytes) throw new InputError(`${program} is larger than its partition.`);
  const espflash = crateFolder(source("bootloader", "Cargo.toml"), "espflash");
  const bootloader = join(espflash, "resources", "bootloaders", "esp32c6-bootloader.bin");
  const parts = [0, bootloader, TABLE_OFFSET, table, offset, program].map(String);
  run(esptool(), [...chip, "merge-bin", ...FLASH, "--output", image, ...parts]);
}

export function buildEsp32c6(): string {
  const image = esp32c6Image();
  requireTools("The ESP32-C6 image", esp32c6Tools());
  announce(`${image}.bin`, "the ESP32-C6 image", "about four minutes");
  compile();
  const elf = writeIfChanged(
    `${image}.elf`,
    readFileSync(buildPath("esp32c6", TARGET, "release", "steerline-esp32c6")),
  );
  assemble(elf, `${image}.bin`);
  return image;
}
