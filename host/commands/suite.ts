import { basename, dirname, join, resolve } from "node:path";
import type { Command } from "commander";
import { ExitCode, TargetError } from "../base/errors.js";
import { checkWritable, writeOutputs } from "../base/files/output.js";
import { conditionsPresets, readConditions } from "../bench/conditions-file.js";
import { type BenchOptions, runBench } from "../bench/run.js";
import { failuresOf } from "../bench/suite/criteria.js";
import { readSuite, type Scenario } from "../bench/suite/file.js";
import { type CaseResult, junitXml } from "../bench/suite/junit.js";
import { parseFault } from "../bench/world/faults.js";
import { presetNames } from "../formats/vehicle/read.js";
import { prepare, type Prepared } from "../planning/path/prepare.js";
import { driveOutputs, REPORTED_SAMPLES } from "../report/drive-files.js";
import { addWiringOptions, type WiringOptions } from "./drive.js";
import { example, loadSetup } from "./options.js";
import { withProgress } from "./terminal.js";

interface Options extends WiringOptions {
  out: string;
}

interface Case {
  scenario: Scenario;
  prepared: Prepared;
  conditions: BenchOptions;
}

/** Files are named from the suite's own folder. */
function caseOf(folder: string, scenario: Scenario): Case {
  const { closed, vehicle: name = "car", lane_width_m: laneWidth, speed_mps: speed } = scenario;
  const vehicleFile = presetNames().includes(name) ? name : resolve(folder, name);
  const { route, vehicle } = loadSetup(resolve(folder, scenario.route), {
    closed,
    vehicle: vehicleFile,
    laneWidth,
    line: scenario.line,
    follow: scenario.follow,
    passes: scenario.passes_m,
    scene: scenario.scene && resolve(folder, scenario.scene),
    speed,
  });
  const { conditions: given } = scenario;
  const conditions =
    given === undefined ? {} : readConditions(conditionsPresets().includes(given) ? given : resolve(folder, given));
  return {
    scenario,
    prepared: prepare(route, vehicle),
    conditions: { ...conditions, faults: scenario.faults.map(parseFault) },
  };
}

async function runCase({ scenario, prepared, conditions }: Case, { out, ...wiring }: Options): Promise<string[]> {
  const { name, seed, distance_m: distanceM, driver: motorist, assist: assists, expect } = scenario;
  if (prepared.blockage && prepared.path.length < 2)
    return expect.outcome === "blocked" ? [] : [prepared.blockage.message];
  try {
    const result = await withProgress(name, "m", (onProgress) =>
      runBench(prepared, {
        ...wiring,
        ...conditions,
        seed,
        distanceM,
        motorist,
        assists,
        maxSamples: REPORTED_SAMPLES,
        onProgress,
      }),
    );
    writeOutputs(driveOutputs(join(out, name), result, prepared.image));
    return failuresOf(expect, result.summary);
  } catch (error) {
    if (error instanceof TargetError) return [error.message];
    throw error;
  }
}

async function suite(file: string, options: Options): Promise<void> {
  const junitFile = join(options.out, "junit.xml");
  const cases = readSuite(file).map((scenario) => caseOf(dirname(file), scenario));
  checkWritable([junitFile], [file]);
  const results: CaseResult[] = [];
  for (const item of cases) {
    const startMs = performance.now();
    const failures = await runCase(item, options);
    results.push({ name: item.scenario.name, seconds: (performance.now() - startMs) / 1000, failures });
    console.log([`${failures.length > 0 ? "FAIL" : "pass"}  ${item.scenario.name}`, ...failures].join("\n        "));
  }
  writeOutputs(new Map([[junitFile, junitXml(basename(file), results)]]));
  const failed = results.filter(({ failures }) => failures.length > 0).length;
  console.log(`${results.length - failed} passed, ${failed} failed`);
  if (failed > 0) process.exitCode = ExitCode.Failed;
}

export function addSuite(program: Command): void {
  const command = program
    .command("suite")
    .description("drive a list of scenarios against their pass criteria, and write JUnit XML")
    .argument("<file>", "the scenarios, in YAML")
    .requiredOption("--out <dir>", "gets junit.xml, and a folder for each drive")
    .action(suite);
  example(addWiringOptions(command), "suite examples/suite.yaml --out out/suite");
}
