// The linters for what is not TypeScript. The C compilers' warnings are already errors in every build.
import { readdirSync } from "node:fs";
import { messageOf } from "../host/base/errors.js";
import { packageFile } from "../host/base/package-files.js";
import { cargoEnvironment, generatedDir, wamrRoot } from "../host/ecu/boards/build.js";
import { run } from "../host/ecu/boards/tools.js";
import { COMMON_LAYERS, findUpwardUses } from "./c-layers.js";

const cwd = packageFile();
const cargo = ["--manifest-path", "boards/linux/Cargo.toml"];
const cFiles = ["boards", "test/boards"].flatMap((folder) =>
  readdirSync(packageFile(folder), { recursive: true, encoding: "utf8" }).flatMap((file) =>
    /\.[ch]$/.test(file) ? `${folder}/${file}` : [],
  ),
);

try {
  const headers = [generatedDir(), `${wamrRoot()}/core/iwasm/include`];
  const upward = findUpwardUses(packageFile("boards", "common"), COMMON_LAYERS, headers);
  if (upward.length > 0) throw new Error(`In boards/common:\n${upward.join("\n")}`);
  run("clang-format-19", ["--dry-run", "--Werror", ...cFiles], { cwd });
  run("cargo", ["fmt", "--check", ...cargo], { cwd });
  run("cargo", ["clippy", "--release", "--locked", ...cargo, "--", "-D", "warnings"], { cwd, env: cargoEnvironment() });
  run("cargo", ["fmt", "--check", "--manifest-path", "boards/esp32c6/Cargo.toml"], { cwd });
  run("build/venv/bin/ruff", ["check", "test", "scripts"], { cwd });
  run("build/venv/bin/ruff", ["format", "--check", "test", "scripts"], { cwd });
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
}
