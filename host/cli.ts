#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { ExitCode, InputError, messageOf, TargetError } from "./base/errors.js";
import { packageFile } from "./base/package-files.js";
import { addAvoid } from "./commands/avoid.js";
import { addCalibrate } from "./commands/calibrate.js";
import { addConsole } from "./commands/console.js";
import { addCover } from "./commands/cover.js";
import { addDrive } from "./commands/drive.js";
import { addFlash } from "./commands/flash.js";
import { addManeuver } from "./commands/maneuver.js";
import { addMonitor } from "./commands/monitor.js";
import { addNmea } from "./commands/nmea.js";
import { addPack } from "./commands/pack.js";
import { addPlan } from "./commands/plan.js";
import { addReplay } from "./commands/replay.js";
import { addSolve } from "./commands/solve.js";
import { addSuite } from "./commands/suite.js";
import { addTeach } from "./commands/teach.js";
import { addUpload } from "./commands/upload.js";

const { version } = JSON.parse(readFileSync(packageFile("package.json"), "utf8")) as { version: string };
const program = new Command("steerline")
  .description("Steering-ECU firmware: plan a route, drive it on the bench, and put it on a board.")
  .version(version)
  .exitOverride();
for (const add of [
  addConsole,
  addDrive,
  addPlan,
  addManeuver,
  addAvoid,
  addTeach,
  addCalibrate,
  addCover,
  addNmea,
  addSolve,
  addReplay,
  addSuite,
  addPack,
  addFlash,
  addUpload,
  addMonitor,
])
  add(program);

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
  process.exit();
});
// Leaving by `exit` is what stops an emulator that is still running.
process.on("SIGTERM", () => process.exit(143));

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? ExitCode.Done : ExitCode.BadInput;
  } else if (error instanceof InputError || error instanceof TargetError) {
    console.error(error.message);
    process.exitCode = error instanceof InputError ? ExitCode.BadInput : ExitCode.Failed;
  } else {
    const detail = process.env.STEERLINE_DEBUG && error instanceof Error ? error.stack : messageOf(error);
    console.error(
      `Steerline has a fault of its own here: ${detail}\nPlease report it, with the command and its files.`,
    );
    process.exitCode = ExitCode.Failed;
  }
}
