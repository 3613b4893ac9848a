import { spawnSync, type SpawnSyncOptions } from "node:child_process";
import { accessSync, constants, existsSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import { InputError } from "../../base/errors.js";
import { packageFile } from "../../base/package-files.js";

const LLVM_CMAKE = "/usr/lib/llvm-19/lib/cmake/llvm";

function canRun(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** Every program of a name on the path, in order. */
export function findAll(command: string): string[] {
  const folders = isAbsolute(command) ? [""] : (process.env.PATH ?? "").split(delimiter);
  return folders.map((folder) => join(folder, command)).filter(canRun);
}

export function isInstalled(command: string): boolean {
  return command === "llvm-19" ? existsSync(process.env.LLVM_DIR ?? LLVM_CMAKE) : findAll(command).length > 0;
}

export function requireTools(purpose: string, commands: readonly string[], cure?: string): void {
  const missing = commands.filter((command) => !isInstalled(command));
  if (missing.length === 0) return;
  const setup = `On Debian, ${packageFile("scripts", "setup")} installs what it needs.`;
  throw new InputError(
    `${purpose} needs ${missing.join(", ")}, which ${missing.length > 1 ? "are" : "is"} not installed. ${cure ?? setup}`,
  );
}

/** Runs a build tool quietly, and returns what it printed. */
export function run(command: string, args: readonly string[], options: SpawnSyncOptions = {}): string {
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    ...options,
    encoding: "utf8",
    maxBuffer: 1 << 28,
  });
  if (status === 0) return stdout;
  const output = error?.message ?? `${stdout}${stderr}`.trim().split("\n").slice(-40).join("\n");
  throw new InputError(
    `${output}\n${command} ${args[0]} failed, as shown above. ${packageFile("scripts", "setup")} installs what the boards need.`,
  );
}
