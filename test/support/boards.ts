import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { onTestFinished } from "vitest";
import { buildLinux, buildStm32, STM32_TOOLS } from "../../host/ecu/boards/build.js";
import { EMULATORS } from "../../host/ecu/targets/emulator.js";

export const QEMU_TOOLS = [...STM32_TOOLS, "qemu-system-arm"];
export const RISCV_QEMU_TOOLS = [...EMULATORS["riscv-qemu"].buildTools, "qemu-system-riscv32"];

function launch(command, args) {
  const child = spawn(command, args, { stdio: ["ignore", "pipe", "pipe"] });
  const exited = new Promise((resolve) => child.on("exit", resolve));
  onTestFinished(() => void child.kill("SIGKILL"));
  const cutPower = () => {
    child.kill("SIGKILL");
    return exited;
  };
  return { child, exited, cutPower };
}

/** The Linux board in real time. Each "pty:PATH" among the arguments is ready when this returns. */
export async function startLinuxBoard(...args) {
  const board = launch(buildLinuxOnce(), args);
  for (const path of args.filter((arg) => arg.startsWith("pty:")).map((arg) => arg.slice(4))) {
    for (let i = 0; i < 500 && !existsSync(path); i++) await sleep(10);
  }
  return board;
}

let program;
const buildLinuxOnce = () => (program ??= buildLinux());

/** The emulated STM32 by the wall clock, with empty slots and a pseudo-terminal on each serial port. */
export async function startEmulatedBoard(image = `${buildStm32("qemu")}.elf`) {
  const { child } = launch("qemu-system-arm", EMULATORS["stm32-qemu"].argumentsFor(image, "pty", "pty"));
  let printed = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (printed += chunk));
  for (let i = 0; i < 500 && !printed.includes("serial5"); i++) await sleep(10);
  const [gnss, link] = printed.match(/\/dev\/pts\/\d+/g);
  return { gnss, link };
}
