// Compiles both modules, and refuses an ECU module that could not run in place from a microcontroller's flash.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";
import { packageFile } from "../host/base/package-files.js";
import { moduleFile } from "../host/base/wasm/module.js";
import { findViolations } from "./wasm-rules.js";

/**
 * An ESP32 holds the module in RAM, so it is compiled for size. But each function costs RAM too, and each call costs the
 * interpreters time, so those of up to this many instructions are inlined afterwards.
 */
const INLINED_SIZE = 12;
const TEXT = packageFile("build", "wasm", "ecu.wat");

for (const [name, entry] of Object.entries({ ecu: "assembly/ecu.ts", workshop: "assembly/workshop/workshop.ts" })) {
  const { error } = await asc.main([entry, "--target", name, "--baseDir", packageFile()], {
    stderr: process.stderr,
  });
  if (error) process.exit(1);
}

const { BulkMemory, BulkMemoryOpt, MutableGlobals, NontrappingFPToInt, SignExt } = binaryen.Features;
const ecu = binaryen.parseText(readFileSync(TEXT, "utf8"));
ecu.setFeatures(BulkMemory | BulkMemoryOpt | MutableGlobals | NontrappingFPToInt | SignExt);
binaryen.setOptimizeLevel(2);
binaryen.setShrinkLevel(2);
binaryen.setLowMemoryUnused(true);
binaryen.setAlwaysInlineMaxSize(INLINED_SIZE);
ecu.optimize();
ecu.optimize();
const text = ecu.emitText();
writeFileSync(TEXT, text);

const violations = ecu.validate() ? findViolations(text) : ["it is not valid"];
if (violations.length > 0) {
  rmSync(moduleFile("ecu"), { force: true });
  console.error(`ecu.wasm breaks the firmware's rules:\n  ${violations.join("\n  ")}`);
  process.exit(1);
}
writeFileSync(moduleFile("ecu"), ecu.emitBinary());
