import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, it } from "vitest";
import { packageFile } from "../../host/base/package-files.js";
import { isInstalled } from "../../host/ecu/boards/tools.js";

const SHARED = packageFile("..", "shared", "data");
export const PYTHON = packageFile("build", "venv", "bin", "python");

export const shared = (...parts) => join(SHARED, ...parts);
export const sharedFiles = (folder, ending) => readdirSync(shared(folder)).filter((name) => name.endsWith(ending));

/** A suite that needs "shared" data, the "python" judges, or commands. Without them it says so and skips; in CI it fails. */
export function describeWith(needs, name, suite) {
  const has = (need) =>
    need === "shared" ? existsSync(SHARED) : need === "python" ? existsSync(PYTHON) : isInstalled(need);
  const missing = needs.filter((need) => !has(need));
  if (missing.length === 0) return describe(name, suite);
  const why = missing.includes("shared")
    ? "../shared/data is not there"
    : `${missing.join(", ")} not installed; run scripts/setup`;
  if (!process.env.STEERLINE_NO_SKIPS) {
    process.stderr.write(`Skipping "${name}": ${why}.\n`);
    return it.skip(name);
  }
  return it(name, () => {
    throw new Error(`This may not be skipped: ${why}.`);
  });
}
