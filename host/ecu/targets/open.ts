import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Request } from "../../../assembly/boundary/link.js";
import { InputError, quoted } from "../../base/errors.js";
import { buildLinux, buildStm32, STM32_TOOLS } from "../boards/build.js";
import { requireTools } from "../boards/tools.js";
import type { Connection } from "../link/connection.js";
import { withBoard } from "../link/serial-port.js";
import { asSlot, download, upload } from "../link/transfer.js";
import { BoardTarget } from "./board.js";
import { nodeTarget } from "./node.js";
import { GNSS_FD, LINK_FD, withProcess } from "./process.js";
import type { Target } from "./target.js";

export type TargetName = "node" | "wamr" | "stm32-qemu" | `serial:${string}`;
type Use<T> = (target: Target) => Promise<T>;

const FIRST_SLOT_ADDRESS = "0x08080000";

export function parseTarget(text: string): TargetName {
  if (["node", "wamr", "stm32-qemu"].includes(text) || /^serial:./.test(text)) return text as TargetName;
  throw new InputError(`--target ${quoted(text)}: choose node, wamr, stm32-qemu or serial:PORT.`);
}

export function serialPathOf(name: TargetName): string | undefined {
  return name.startsWith("serial:") ? name.slice("serial:".length) : undefined;
}

/** QEMU's arguments for the emulated board. The receiver is on its third serial port and the link on its sixth. */
export function qemuArguments(elf: string, gnss: string, link: string): string[] {
  const serialPorts = ["null", "null", gnss, "null", "null", link].flatMap((port) => ["-serial", port]);
  return ["-machine", "netduinoplus2", "-display", "none", "-monitor", "none", "-kernel", elf, ...serialPorts];
}

export async function withQemu<T>(image: Uint8Array, use: Use<T>, extraArguments: readonly string[] = []): Promise<T> {
  requireTools("--target stm32-qemu", [...STM32_TOOLS, "qemu-system-arm"]);
  const elf = `${buildStm32("qemu")}.elf`;
  const folder = mkdtempSync(join(tmpdir(), "steerline-"));
  try {
    const slot = join(folder, "slot.bin");
    writeFileSync(slot, asSlot(image));
    const args = [
      ...qemuArguments(elf, "chardev:gnss", "chardev:link"),
      ...["-chardev", `socket,id=gnss,fd=${GNSS_FD}`, "-chardev", `socket,id=link,fd=${LINK_FD}`],
      ...["-device", `loader,file=${slot.replaceAll(",", ",,")},addr=${FIRST_SLOT_ADDRESS},force-raw=on`],
      ...["-icount", "shift=0", "-no-reboot", ...extraArguments],
    ];
    return await withProcess("stm32-qemu", "qemu-system-arm", args, async (link, gnss) =>
      use(await BoardTarget.start(link, gnss)),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function withLinux<T>(image: Uint8Array, use: Use<T>): Promise<T> {
  return withProcess(
    "wamr",
    buildLinux(),
    ["--link", `fd:${LINK_FD}`, "--gnss", `fd:${GNSS_FD}`],
    async (link, gnss) => {
      if (image.length > 0) await upload(link, image);
      return use(await BoardTarget.start(link, gnss));
    },
  );
}

/** Lends a real board another image for a while, and then gives it its own back. */
export async function withImage<T>(link: Connection, image: Uint8Array, use: () => Promise<T>): Promise<T> {
  const own = image.length > 0 ? await download(link) : Buffer.of();
  const isSwapped = image.length > 0 && !own.equals(image);
  if (isSwapped) await upload(link, image);
  try {
    return await use();
  } finally {
    if (!link.failure) await link.request(Request.SetMode, [Buffer.of(0)]);
    if (!link.failure && isSwapped && own.length > 0) await upload(link, own);
  }
}

/** Starts the firmware on a target, with an image or with none, in lock-step until `use` is done. */
export function withTarget<T>(name: TargetName, image: Uint8Array, use: Use<T>): Promise<T> {
  const path = serialPathOf(name);
  if (path) return withBoard(path, (link) => withImage(link, image, async () => use(await BoardTarget.start(link))));
  if (name === "stm32-qemu") return withQemu(image, use);
  return name === "wamr" ? withLinux(image, use) : use(nodeTarget(image));
}
