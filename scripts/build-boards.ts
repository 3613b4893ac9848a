// Builds every board that can be built here, and prints where each one is.
import { messageOf } from "../host/base/errors.js";
import { buildLinux, buildStm32 } from "../host/ecu/boards/build.js";
import { buildEsp32c6 } from "../host/ecu/boards/esp32c6.js";
import { buildRiscvEmulator } from "../host/ecu/boards/riscv.js";

try {
  console.log(buildLinux());
  for (const board of ["qemu", "feather", "discovery"] as const) console.log(`${buildStm32(board)}.{elf,bin,hex}`);
  console.log(buildRiscvEmulator());
  console.log(`${buildEsp32c6()}.{elf,bin,map}`);
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
}
