// Compiles both modules, and refuses an ECU module that could not run in place from a microcontroller's flash.
import { readFileSync, rmSync } from "node:fs";
import asc from "assemblyscript/asc";
import { packageFile } from "../host/package-files.js";
import { findViolations } from "./wasm-rules.js";

for (const name of ["ecu", "workshop"]) {
  const { error } = await asc.main([`assembly/${name}.ts`, "--target", name, "--baseDir", packageFile()], {
    stderr: process.stderr,
  });
  if (error) process.exit(1);
}

const violations = findViolations(readFileSync(packageFile("build", "wasm", "ecu.wat"), "utf8"));
if (violations.length > 0) {
  rmSync(packageFile("build", "wasm", "ecu.wasm"));
  console.error(`ecu.wasm breaks the firmware's rules:\n  ${violations.join("\n  ")}`);
  process.exit(1);
}
