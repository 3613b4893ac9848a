import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { buildStm32, STM32_TOOLS } from "../../host/ecu/boards/build.js";
import { run } from "../../host/ecu/boards/tools.js";
import { describeWith } from "../support/needs.js";

// From the STM32F405's datasheet; the upper half of the flash is the two route slots.
const [FLASH, PROGRAM_BYTES, SRAM, SRAM_BYTES] = [0x08000000, 512 * 1024, 0x20000000, 128 * 1024];

describeWith(STM32_TOOLS, "the STM32 images", () => {
  it.each(["feather", "discovery", "qemu"])("%s fits the chip, as ELF, bin and hex", (board) => {
    const image = buildStm32(board);
    const sections = [...run("arm-none-eabi-size", ["-A", `${image}.elf`]).matchAll(/^\S+\s+(\d+)\s+(\d+)$/gm)];
    const ends = sections.map(([, size, address]) => Number(address) + Number(size));
    const ramBytes = Math.max(...ends) - SRAM;
    const bin = readFileSync(`${image}.bin`);
    console.log(`${board}: ${bin.length} bytes of flash, ${ramBytes} of RAM`);
    expect(ramBytes).toBeGreaterThan(65536);
    expect(ramBytes).toBeLessThanOrEqual(SRAM_BYTES);
    expect(ends.filter((end) => end > FLASH + PROGRAM_BYTES && end < SRAM)).toEqual([]);
    expect(bin.length).toBeLessThanOrEqual(PROGRAM_BYTES);

    const [stackTop, reset] = [bin.readUInt32LE(0), bin.readUInt32LE(4)];
    expect(stackTop).toBe(SRAM + 8192);
    expect(reset > FLASH && reset < FLASH + bin.length && reset % 2 === 1).toBe(true);
    expect(readFileSync(`${image}.hex`, "utf8")).toMatch(
      new RegExp(`^:020000040800F2\\s+:10000000${bin.toString("hex", 0, 16)}`, "i"),
    );
  });
});
