// The boards that run on QEMU, where they count instructions.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildStm32, STM32_TOOLS } from "../boards/build.js";
import { buildRiscvEmulator, RISCV_TOOLS } from "../boards/riscv.js";
import { requireTools } from "../boards/tools.js";
import { asSlot } from "../link/transfer.js";
import { BoardTarget } from "./board.js";
import { GNSS_FD, LINK_FD, withProcess } from "./process.js";

interface Emulator {
  program: string;
  buildTools: readonly string[];
  /** Returns the ELF file. */
  build(): string;
  /** QEMU's arguments, given where the serial ports lead. */
  argumentsFor(elf: string, link: string, gnss?: string): string[];
  firstSlotAddress: string;
  hasReceiverPort: boolean;
}

const HEADLESS = ["-display", "none", "-monitor", "none"];

export const EMULATORS = {
  "stm32-qemu": {
    program: "qemu-system-arm",
    buildTools: STM32_TOOLS,
    build: () => `${buildStm32("qemu")}.elf`,
    argumentsFor: (elf, link, gnss = "null") => [
      ...["-machine", "netduinoplus2", ...HEADLESS, "-kernel", elf],
      ...["null", "null", gnss, "null", "null", link].flatMap((port) => ["-serial", port]),
    ],
    firstSlotAddress: "0x08080000",
    hasReceiverPort: true,
  },
  "riscv-qemu": {
    program: "qemu-system-riscv32",
    buildTools: RISCV_TOOLS,
    build: buildRiscvEmulator,
    // Without an FPU, as the ESP32-C6 is.
    argumentsFor: (elf, link) => [
      ...["-machine", "virt", "-cpu", "sifive-e31", "-m", "16M", "-bios", "none", ...HEADLESS],
      ...["-kernel", elf, "-serial", link],
    ],
    firstSlotAddress: "0x80400000",
    hasReceiverPort: false,
  },
} satisfies Record<string, Emulator>;

export type EmulatorName = keyof typeof EMULATORS;

export async function withEmulator<T>(
  name: EmulatorName,
  image: Uint8Array,
  use: (target: BoardTarget) => Promise<T>,
  extraArguments: readonly string[] = [],
): Promise<T> {
  const emulator: Emulator = EMULATORS[name];
  requireTools(`--target ${name}`, [...emulator.buildTools, emulator.program]);
  const elf = emulator.build();
  const folder = mkdtempSync(join(tmpdir(), "steerline-"));
  try {
    const slot = join(folder, "slot.bin");
    writeFileSync(slot, asSlot(image));
    const args = [
      ...emulator.argumentsFor(elf, "chardev:link", "chardev:gnss"),
      ...["-chardev", `socket,id=gnss,fd=${GNSS_FD}`, "-chardev", `socket,id=link,fd=${LINK_FD}`],
      ...["-device", `loader,file=${slot.replaceAll(",", ",,")},addr=${emulator.firstSlotAddress},force-raw=on`],
      ...["-icount", "shift=0", "-no-reboot", ...extraArguments],
    ];
    return await withProcess(name, emulator.program, args, async (link, gnss) =>
      use(await BoardTarget.start(link, emulator.hasReceiverPort ? gnss : undefined)),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}
