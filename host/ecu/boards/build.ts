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

function writeIfChanged(file: string, content: Buffer): string {
  mkdirSync(dirname(file), { recursive: true });
  if (!existsSync(file) || !readFileSync(file).equals(content)) writeFileSync(file, content);
  return file;
}

/** What the C builds take from the firmware: boundary.h and ecu.wasm, touched only when they change. */
export function generatedDir(): string {
  writeIfChanged(buildPath("generated", "ecu.wasm"), readFileSync(moduleFile("ecu")));
  return dirname(writeIfChanged(buildPath("generated", "boundary.h"), Buffer.from(boundaryHeader(moduleCrc()))));
}

/** WAMR's sources, in the crate that Cargo.lock pins. */
export function wamrRoot(): string {
  const metadata = run("cargo", ["metadata", "--locked", "--format-version", "1", "--manifest-path", MANIFEST]);
  const { packages } = JSON.parse(metadata) as { packages: { name: string; manifest_path: string }[] };
  return join(dirname(packages.find(({ name }) => name === "wamrx-sys")?.manifest_path ?? ""), "wasm-micro-runtime");
}

function announce(product: string, what: string): void {
  if (!existsSync(product)) console.error(`Building ${what}; the first time takes about a minute.`);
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

/** Returns the AOT file. */
export function compileAheadOfTime(wasm: string): string {
  const settings = { WAMR_ROOT_DIR: wamrRoot(), CMAKE_BUILD_TYPE: "None" };
  const folder = cmake(packageFile("boards", "aot-compiler"), "aot-compiler", "aot-compiler", settings);
  const [compiler, aot] = [join(folder, "aot-compiler"), join(folder, `${parse(wasm).name}.aot`)];
  const madeMs = statSync(aot, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (statSync(wasm).mtimeMs > madeMs || statSync(compiler).mtimeMs > madeMs)
    run(compiler, [wasm, aot], { cwd: folder });
  return aot;
}

/** Builds a folder of boards/ for the Cortex-M4F, around a module. Returns the build folder. */
export function crossBuild(board: string, name: string, target: string, module: string): string {
  return cmake(packageFile("boards", board), name, target, {
    CMAKE_TOOLCHAIN_FILE: packageFile("boards", "stm32f405", "toolchain.cmake"),
    WAMR_ROOT_DIR: wamrRoot(),
    GENERATED_DIR: generatedDir(),
    MODULE_FILE: module,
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
