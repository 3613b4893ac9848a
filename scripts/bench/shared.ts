import { existsSync, readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { packageFile } from "../../host/base/package-files.js";

export const PYTHON = packageFile("build", "venv", "bin", "python");

/** The public data sets, which are kept beside the project. */
export const shared = (...parts: string[]): string => packageFile("..", "shared", "data", ...parts);

export function hasShared(what: string): boolean {
  if (!existsSync(shared())) console.log(`\nSkipping ${what}: ../shared/data is not there.`);
  return existsSync(shared());
}

export function readRecords(file: string): Record<string, string>[] {
  return parse(readFileSync(file), { columns: true });
}
