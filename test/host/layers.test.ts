import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { describe, expect, it } from "vitest";
import { packageFile } from "../../host/base/package-files.js";

/** Lints a made-up tree, in which each pair is a file and the one whose type it imports. */
function lint(imports) {
  const cwd = mkdtempSync(join(tmpdir(), "steerline-layers-"));
  for (const file of new Set(imports.flat())) {
    const lines = imports
      .filter(([from]) => from === file)
      .map(([, to]) => `import type { T as U } from "./${relative(dirname(file), to)}";\n`);
    mkdirSync(join(cwd, dirname(file)), { recursive: true });
    writeFileSync(join(cwd, `${file}.ts`), `${lines.join("")}export type T = number;\n`);
  }
  const command = packageFile("node_modules", "dependency-cruiser", "bin", "dependency-cruise.mjs");
  const config = packageFile(".dependency-cruiser.js");
  return spawnSync(process.execPath, [command, "--config", config, "."], { cwd, encoding: "utf8" });
}

describe("the lint on imports", () => {
  it("passes those that run down", () => {
    const down = [
      ["assembly/control/a", "assembly/plan/b"],
      ["host/bench/a", "host/formats/b"],
      ["host/base/c", "assembly/boundary/d"],
    ];
    expect(lint(down).status).toBe(0);
  });

  it("fails those that run up, across or round", () => {
    const wrong = [
      ["assembly/plan/a", "assembly/control/b"],
      ["assembly/sense/a", "assembly/bus/b"],
      ["assembly/ecu", "assembly/workshop/b"],
      ["host/formats/a", "host/ecu/b"],
      ["host/ecu/a", "assembly/plan/b"],
      ["host/base/a", "host/base/b"],
    ];
    const { status, stdout } = lint([...wrong, ["host/base/b", "host/base/a"]]);
    expect(status).not.toBe(0);
    for (const [from, to] of wrong) expect(stdout).toMatch(new RegExp(`${from}.ts →\\s+${to}.ts`));
  });
});
