// The module, WAMR and boards/common for RV32IMAC, which the ESP32-C6 and its emulator share.
import { join } from "node:path";
import { packageFile } from "../../base/package-files.js";
import {
  announce,
  buildPath,
  compileAheadOfTime,
  crossBuild,
  generatedDir,
  LINUX_TOOLS,
  writeIfChanged,
} from "./build.js";
import { requireTools, run } from "./tools.js";

const GCC = "riscv64-unknown-elf-gcc";
const PROCESSOR = ["-march=rv32imac", "-mabi=ilp32"];

export const RISCV_TOOLS = [...LINUX_TOOLS, "c++", "ninja", "llvm-19", GCC];

/** The routines may change only the registers that boards/aot-compiler/soft_float_calls.c gives up for them. */
function softFloatAssembly(): string {
  const kept = ["a6", "a7", "t0", "t2", "t3", "t4", "t5", "t6"].map((register) => `-ffixed-${register}`);
  const flags = "-O2 -fno-schedule-insns -ffreestanding -mno-relax -mno-riscv-attribute -Wall -Wextra -Werror".split(
    " ",
  );
  const source = packageFile("boards", "riscv", "soft_float.c");
  const assembly = run(GCC, [...PROCESSOR, ...kept, ...flags, "-S", source, "-o", "-"]);
  return writeIfChanged(buildPath("aot-compiler", "soft_float.s"), Buffer.from(assembly));
}

/** Builds a target of boards/riscv around a Wasm module, and returns the build folder. */
export function buildRiscv(target: "qemu" | "steerline", wasm?: string, name = "riscv"): string {
  requireTools("The RISC-V image", RISCV_TOOLS);
  announce(buildPath(name, "libsteerline.a"), "the RISC-V image");
  const module = compileAheadOfTime(wasm ?? join(generatedDir(), "ecu.wasm"), softFloatAssembly());
  return crossBuild("riscv", name, target, module, {
    CMAKE_TOOLCHAIN_FILE: packageFile("boards", "riscv", "toolchain.cmake"),
  });
}

/** Returns the ELF file. */
export function buildRiscvEmulator(): string {
  return join(buildRiscv("qemu"), "qemu.elf");
}

/** What a program must link to run `main_loop`, in order. */
export function riscvLibraries(): string[] {
  const folder = buildRiscv("steerline");
  run("cmake", ["--build", folder, "--target", "wamr"]);
  // Only the linker knows where the C library's own specification has put it.
  const probe = ["--specs=picolibc.specs", "-nostartfiles", "-Wl,--trace,--entry=strlen", "-o", join(folder, "probe")];
  const system = run(GCC, [...PROCESSOR, ...probe, "-x", "c", "-"], { input: "" }).match(/^\S+\/lib(c|gcc)\.a$/gm);
  return [join(folder, "libsteerline.a"), join(folder, "libwamr.a"), ...new Set(system)];
}
