import { Request } from "../../../assembly/boundary/link.js";
import { InputError, quoted } from "../../base/errors.js";
import { buildLinux } from "../boards/build.js";
import type { Connection } from "../link/connection.js";
import { withBoard } from "../link/serial-port.js";
import { upload, uploadForTrial } from "../link/transfer.js";
import { BoardTarget } from "./board.js";
import { withEmulator } from "./emulator.js";
import { nodeTarget } from "./node.js";
import { GNSS_FD, LINK_FD, withProcess } from "./process.js";
import type { Target } from "./target.js";

const SIMULATED = ["node", "wamr", "stm32-qemu", "riscv-qemu"] as const;

export type TargetName = (typeof SIMULATED)[number] | `serial:${string}`;
type Use<T> = (target: Target) => Promise<T>;

export const TARGET_CHOICES = `${SIMULATED.join(", ")} or serial:PORT`;

export function parseTarget(text: string): TargetName {
  if (SIMULATED.some((name) => name === text) || /^serial:./.test(text)) return text as TargetName;
  throw new InputError(`--target ${quoted(text)}: choose ${TARGET_CHOICES}.`);
}

export function serialPathOf(name: TargetName): string | undefined {
  return name.startsWith("serial:") ? name.slice("serial:".length) : undefined;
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

/** Has a real board try an image for a while. Its own stays in its flash, and comes back however this ends. */
export async function withImage<T>(link: Connection, image: Uint8Array, use: () => Promise<T>): Promise<T> {
  if (image.length > 0) await uploadForTrial(link, image);
  try {
    return await use();
  } finally {
    if (!link.failure) await link.request(Request.SetMode, [Buffer.of(0)]);
  }
}

function withSerial<T>(path: string, image: Uint8Array, use: Use<T>): Promise<T> {
  return withBoard(path, (link) =>
    withImage(link, image, async () => use(await BoardTarget.start(link, undefined, image.length > 0))),
  );
}

/** Starts the firmware on a target, with an image or with none, in lock-step until `use` is done. */
export function withTarget<T>(name: TargetName, image: Uint8Array, use: Use<T>): Promise<T> {
  const path = serialPathOf(name);
  if (path) return withSerial(path, image, use);
  if (name === "stm32-qemu" || name === "riscv-qemu") return withEmulator(name, image, use);
  return name === "wamr" ? withLinux(image, use) : use(nodeTarget(image));
}
