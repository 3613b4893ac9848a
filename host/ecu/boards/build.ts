// Builds the boards on demand. CMake and Cargo decide what is out of date.
import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, parse } from "node:path";
import { crc32 } from "node:zlib";
import { packageFile } from "../../base/package-files.js";
import { moduleFile } from "../../base/wasm/module.js";
import { boundaryHeader } from "./header.js";
import { requireTools, run } from "./tools.js";

export type Stm32Board = "feather" | "discovery" | "qemu";

export const LINUX_TOOLS = ["cargo", "cmake", "cc"];
export const STM32_TOOLS = [...LINUX_TOOLS, "c++", "ninja", "llvm-19", "arm-none-eabi-gcc"];

const MANIFEST = packageFile("boards", "linux", "Cargo.toml");

/** Where builds go: in the package, unless STEERLINE_BUILD_DIR names a place for one installed read-only. */
export function buildPath(...parts: string[]): string {
  return join(process.env.STEERLINE_BUILD_DIR ?? packageFile("build"), ...parts);
}

export function moduleCrc(): number {
  return crc32(readFileSync(moduleFile("ecu")));
}

export function writeIfChanged(file: string, content: Buffer): string {
  mkdirSync(dirname(file), { recursive: true });
  if (!existsSync(file) || !readFileSync(file).equals(content)) writeFileSync(file, content);
  return file;
}

/** What the C builds take from the firmware: boundary.h and ecu.wasm, touched only when they change. */
export function generatedDir(): string {
  writeIfChanged(buildPath("generated", "ecu.wasm"), readFileSync(moduleFile("ecu")));
  return dirname(writeIfChanged(buildPath("generated", "boundary.h"), Buffer.from(boundaryHeader(moduleCrc()))));
}

/** The sources of a crate, in the version that a manifest's Cargo.lock pins. */
export function crateFolder(manifest: string, crate: string): string {
  const metadata = run("cargo", ["metadata", "--locked", "--format-version", "1", "--manifest-path", manifest]);
  const { packages } = JSON.parse(metadata) as { packages: { name: string; manifest_path: string }[] };
  return dirname(packages.find(({ name }) => name === crate)?.manifest_path ?? "");
}

export function wamrRoot(): string {
  return join(crateFolder(MANIFEST, "wamrx-sys"), "wasm-micro-runtime");
}

export function announce(product: string, what: string, time = "about a minute"): void {
  if (!existsSync(product)) console.error(`Building ${what}; the first time takes ${time}.`);
}

/** Builds one target of a CMake project, and returns the build folder. */
export function cmake(source: string, name: string, target: string, settings: Record<string, string>): string {
  const folder = buildPath(name);
  const definitions = Object.entries(settings).map(([key, value]) => `-D${key}=${value}`);
  run("cmake", ["-S", source, "-B", folder, "-G", "Ninja", ...definitions]);
  run("cmake", ["--build", folder, "--target", target]);
  return folder;
}

export function cargoEnvironment(): NodeJS.ProcessEnv {
  const generated = generatedDir();
  return {
    ...process.env,
    CARGO_TARGET_DIR: buildPath("linux"),
    WAMR_ROOT_DIR: wamrRoot(),
    GENERATED_DIR: generated,
    MODULE_FILE: join(generated, "ecu.wasm"),
  };
}

/** Returns the program. */
export function buildLinux(): string {
  const program = buildPath("linux", "release", "steerline-linux");
  requireTools("The Linux board", LINUX_TOOLS);
  announce(program, "the Linux board");
  run("cargo", ["build", "--release", "--locked", "--manifest-path", MANIFEST], { env: cargoEnvironment() });
  return program;
}

/** Whether a product is missing, or older than one of its sources. */
export function isStale(product: string, sources: readonly string[]): boolean {
  const madeMs = statSync(product, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return sources.some((source) => statSync(source).mtimeMs > madeMs);
}

/** Returns the AOT file: for the Cortex-M4F, or given the assembly of the soft float, for RISC-V. */
export function compileAheadOfTime(wasm: string, softFloat?: string): string {
  const settings = { WAMR_ROOT_DIR: wamrRoot(), CMAKE_BUILD_TYPE: "None" };
  const folder = cmake(packageFile("boards", "aot-compiler"), "aot-compiler", "aot-compiler", settings);
  const [compiler, extras] = [join(folder, "aot-compiler"), softFloat === undefined ? [] : [softFloat]];
  const aot = join(folder, `${parse(wasm).name}${softFloat === undefined ? "" : "-riscv"}.aot`);
  if (isStale(aot, [wasm, compiler, ...extras])) run(compiler, [wasm, aot, ...extras], { cwd: folder });
  return aot;
}

/** Builds a folder of boards/ around a module, by default for the Cortex-M4F. Returns the build folder. */
export function crossBuild(
  board: string,
  name: string,
  target: string,
  module: string,
  settings: Record<string, string> = {},
): string {
  return cmake(packageFile("boards", board), name, target, {
    CMAKE_TOOLCHAIN_FILE: packageFile("boards", "stm32f405", "toolchain.cmake"),
    WAMR_ROOT_DIR: wamrRoot(),
    GENERATED_DIR: generatedDir(),
    MODULE_FILE: module,
    ...settings,
  });
}

/** The image's path without its ending: there is an .elf, a .bin and a .hex. */
export function stm32Image(board: Stm32Board): string {
  return buildPath("stm32f405", board);
}

export function buildStm32(board: Stm32Board): string {
  requireTools("The STM32 image", STM32_TOOLS);
  announce(`${stm32Image(board)}.elf`, "the STM32 image");
  crossBuild("stm32f405", "stm32f405", board, compileAheadOfTime(join(generatedDir(), "ecu.wasm")));
  return stm32Image(board);
}
