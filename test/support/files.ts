import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { afterAll } from "vitest";
import { packageFile } from "../../host/base/package-files.js";

const folder = mkdtempSync(join(tmpdir(), "steerline-test-"));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

export const LAP = packageFile("examples", "routes", "proving-ground.csv");

/** A path in this test file's own folder. Given content, it is written. */
export function scratch(name, content?) {
  if (content !== undefined) writeFileSync(join(folder, name), content);
  return join(folder, name);
}

export function execute(command, args, options = {}): Promise<{ code: number; stdout: string; stderr: string }> {
  return new Promise((resolve) => {
    execFile(command, args.map(String), { maxBuffer: 1 << 28, ...options }, (error, stdout, stderr) =>
      resolve({ code: error ? Number(error.code ?? -1) : 0, stdout, stderr }),
    );
  });
}

export const CLI = packageFile("dist", "host", "cli.js");
export const steerline = (...args) => execute(process.execPath, [CLI, ...args]);
export const readJson = (file) => JSON.parse(readFileSync(file, "utf8"));
export const readRows = (file) =>
  parse(readFileSync(file), {
    columns: true,
    cast: (text, { header }) => (header ? text : text === "" ? NaN : Number(text)),
  });
