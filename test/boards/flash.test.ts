import { chmodSync } from "node:fs";
import { expect, it } from "vitest";
import { STM32_TOOLS } from "../../host/ecu/boards/build.js";
import { CLI, execute, scratch, steerline } from "../support/files.js";
import { describeWith } from "../support/needs.js";

it("writes the ESP32-C6's whole image with esptool", async () => {
  const { stdout } = await steerline("flash", "--board", "esp32c6", "--port", "/dev/ttyUSB0", "--dry-run");
  expect(stdout).toMatch(/esptool'? --chip esp32c6 --port \/dev\/ttyUSB0 write-flash 0x0 .*esp32c6\.bin'?$/m);
});

it("says to unplug the Feather's receiver", async () => {
  expect((await steerline("flash", "--board", "feather", "--dry-run")).stderr).toMatch(/Unplug the receiver .*PB11/);
});

it("names the versions of ESP-IDF that will do", async () => {
  const { code, stderr } = await execute(process.execPath, [CLI, "flash", "--board", "esp32"], { env: { PATH: "" } });
  expect([code, stderr]).toEqual([2, expect.stringContaining("ESP-IDF 5.1 to 5.5, not 6")]);
});

describeWith(STM32_TOOLS, "flashing with a stand-in for dfu-util", () => {
  it.each([
    ["Download done.\nFile downloaded successfully", "Error during download get_status", 74, 0],
    ["", "No DFU capable USB device available", 74, 1],
    ["Download [====  ] 40%", "Error during download get_status", 74, 1],
  ])("that prints %j and %j, and exits with %i, exits with %i", async (output, complaint, status, expected) => {
    const script = `#!/bin/sh\necho "${output}"\necho "dfu-util: ${complaint}" >&2\nexit ${status}\n`;
    chmodSync(scratch("dfu-util", script), 0o755);
    const env = { ...process.env, PATH: `${scratch("")}:${process.env.PATH}` };
    const { code, stdout, stderr } = await execute(process.execPath, [CLI, "flash", "--board", "feather"], { env });
    expect([code, stdout.includes(output), stderr.includes(complaint)]).toEqual([expected, true, true]);
    expect(stdout.includes("The firmware is written")).toBe(expected === 0);
  });
});
