// A built checkout of any version, used only through what stays in place from one to the next.
import { spawnSync, type SpawnSyncReturns } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

export class Checkout {
  constructor(private readonly root: string) {}

  path(file: string): string {
    return resolve(this.root, file);
  }

  text(file: string): string {
    return readFileSync(this.path(file), "utf8");
  }

  load<T>(file: string): Promise<T> {
    return import(pathToFileURL(this.path(file)).href) as Promise<T>;
  }

  steerline(cwd: string, args: readonly string[]): SpawnSyncReturns<string> {
    return spawnSync(process.execPath, [this.path("dist/host/cli.js"), ...args], { cwd, encoding: "utf8" });
  }
}

/** Lends a copy of a release's inputs, for commands to write in. */
export async function withInputs<T>(folder: string, use: (copy: string) => T | Promise<T>): Promise<T> {
  const copy = mkdtempSync(join(tmpdir(), "steerline-release-"));
  try {
    cpSync(join(folder, "inputs"), copy, { recursive: true });
    return await use(copy);
  } finally {
    rmSync(copy, { recursive: true });
  }
}
