// Builds every board that can be built here, and prints where each one is.
import { messageOf } from "../host/base/errors.js";
import { buildLinux, buildStm32 } from "../host/ecu/boards/build.js";

try {
  console.log(buildLinux());
  for (const board of ["qemu", "feather", "discovery"] as const) console.log(`${buildStm32(board)}.{elf,bin,hex}`);
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
}
