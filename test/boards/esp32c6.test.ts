import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { packageFile } from "../../host/base/package-files.js";
import { buildPath, crateFolder } from "../../host/ecu/boards/build.js";
import { buildEsp32c6, esp32c6Tools, esptool } from "../../host/ecu/boards/esp32c6.js";
import { encodePartitions } from "../../host/ecu/boards/partitions.js";
import { run } from "../../host/ecu/boards/tools.js";
import { scratch } from "../support/files.js";
import { describeWith } from "../support/needs.js";

// From the chip's manual. The second-stage bootloader runs in the top of the RAM while it loads the program.
const [RAM, RAM_END, FLASH_WINDOW, FLASH_BYTES, PAGE_BYTES] = [0x40800000, 0x40880000, 0x42000000, 4 << 20, 0x10000];

function inspect(file) {
  const info = run(esptool(), ["--chip", "esp32c6", "image-info", file]);
  const segments = [...info.matchAll(/^ +\d+ +(0x\w+) +(0x\w+) +(0x\w+)/gm)].map((row) => {
    const [bytes, address, offset] = row.slice(1).map(Number);
    return { bytes, address, offset };
  });
  return { info, segments };
}

describeWith(esp32c6Tools(), "the ESP32-C6 image", () => {
  let image, whole, partitions;

  beforeAll(() => {
    image = buildEsp32c6();
    whole = readFileSync(`${image}.bin`);
    partitions = [0, 32].map((at) => ({
      offset: whole.readUInt32LE(0x8004 + at),
      bytes: whole.readUInt32LE(0x8008 + at),
    }));
  });

  const programIn = () => scratch("program.bin", whole.subarray(partitions[0].offset));

  it("has a bootloader and a program that esptool accepts", () => {
    for (const file of [`${image}.bin`, programIn()]) {
      const { info } = inspect(file);
      expect(info).toMatch(/Chip ID: 13 \(ESP32-C6\)/);
      expect(info).toMatch(/Checksum: \w+ \(valid\)\s+Validation hash: \w+ \(valid\)/);
      expect(info).toMatch(/Flash size: 4MB\s+Flash freq: 80m\s+Flash mode: DIO/);
    }
    expect(inspect(programIn()).info).toMatch(/Project name: steerline-esp32c6[^]*MMU page size: 64 KB/);
  });

  it("has a partition table encoded as Espressif's own sample is", () => {
    const crate = crateFolder(packageFile("boards", "esp32c6", "bootloader", "Cargo.toml"), "esp-idf-part");
    const sample = readFileSync(join(crate, "tests", "data", "single_factory_no_ota.bin"));
    const listed = [
      { name: "nvs", type: 1, subtype: 2, offset: 0x9000, bytes: 0x6000 },
      { name: "phy_init", type: 1, subtype: 1, offset: 0xf000, bytes: 0x1000 },
      { name: "factory", type: 0, subtype: 0, offset: 0x10000, bytes: 0x100000 },
    ];
    expect(encodePartitions(listed).equals(sample)).toBe(true);
    const ours = [
      { name: "factory", type: 0, subtype: 0, ...partitions[0] },
      { name: "route", type: 1, subtype: 0x40, ...partitions[1] },
    ];
    expect(whole.subarray(0x8000, 0x8c00).equals(encodePartitions(ours))).toBe(true);
  });

  it("keeps to the bootloader's rules: two mapped segments, on their pages, and none over the bootloader itself", () => {
    const { segments } = inspect(programIn());
    const mapped = segments.filter(({ address }) => address >= FLASH_WINDOW);
    expect(mapped.map(({ address, offset }) => (address - (offset + 8)) % PAGE_BYTES)).toEqual([0, 0]);
    const loaded = segments.filter((segment) => !mapped.includes(segment) && segment.address > 0);
    const bootloaderAt = Math.min(...inspect(`${image}.bin`).segments.map(({ address }) => address));
    expect(loaded.every(({ address, bytes }) => address >= RAM && address + bytes <= bootloaderAt)).toBe(true);
  });

  it("fits the chip's RAM and flash by its link map, and ends before the route slots", () => {
    const rows = readFileSync(`${image}.map`, "utf8").matchAll(/^ *(\w+) +\w+ +(\w+) +\d+ (\.\S+)$/gm);
    const sections = [...rows].map(([, at, bytes, name]) => ({
      name,
      at: parseInt(at, 16),
      bytes: parseInt(bytes, 16),
    }));
    const inRam = sections.filter(({ at }) => at >= RAM && at < FLASH_WINDOW);
    const stack = inRam.find(({ name }) => name === ".stack");
    const ramBytes = inRam.reduce((sum, { bytes }) => sum + bytes, -stack.bytes);
    console.log(`esp32c6: ${whole.length} bytes of flash, ${ramBytes} of RAM and a stack of ${stack.bytes}`);
    expect(ramBytes).toBeGreaterThan(65536);
    expect(Math.max(...inRam.map(({ at, bytes }) => at + bytes))).toBeLessThanOrEqual(RAM_END);
    expect(stack.bytes).toBeGreaterThan(24000);

    const [program, route] = partitions;
    expect(whole.length).toBeLessThanOrEqual(program.offset + program.bytes);
    expect(program.offset + program.bytes).toBeLessThanOrEqual(route.offset);
    expect(route.offset + route.bytes).toBeLessThanOrEqual(FLASH_BYTES);
    const driver = readFileSync(packageFile("boards", "esp32c6", "src", "slots.rs"), "utf8");
    const constant = (name) => Number(new RegExp(`${name}: u32 = (\\w+)`).exec(driver)[1].replaceAll("_", ""));
    expect(route).toEqual({ offset: constant("ROUTE_OFFSET"), bytes: 2 * constant("SLOT_BYTES") });
  });

  it("holds the very code that riscv-qemu runs", () => {
    const code = readFileSync(buildPath("aot-compiler", "ecu-riscv.aot"));
    expect(readFileSync(`${image}.elf`).includes(code)).toBe(true);
  });
});
