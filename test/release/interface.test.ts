import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { packageFile } from "../../host/base/package-files.js";
import { brokenFacts, parseFacts } from "../../scripts/release/facts.js";
import { canFacts, wasmFacts } from "../../scripts/release/wire.js";
import { execute } from "../support/files.js";
import { RELEASES } from "../support/releases.js";

describe.each(RELEASES)("the interface of release $name", ({ folder }) => {
  const promised = parseFacts(readFileSync(join(folder, "interface.txt"), "utf8"));
  let now;

  beforeAll(async () => {
    const lister = packageFile("dist", "scripts", "release", "main.js");
    const { code, stdout, stderr } = await execute(process.execPath, [lister, "list", packageFile(), folder]);
    expect(code, stderr).toBe(0);
    now = parseFacts(stdout);
  }, 120000);

  it("is all still there, with the same meaning", () => {
    expect(brokenFacts(promised, now)).toEqual([]);
  });

  it.each([
    "flag drive --closed",
    "export parseFault",
    "type Summary.crossTrackM.rms",
    "wasm will",
    "link Request",
    "signal ECU_ROUTE.ToBend",
    "key vehicle.receiver.latency_s",
  ])("would miss %s", (gone) => {
    const rest = now.filter(([subject]) => subject !== gone);
    expect(brokenFacts(promised, rest).join("\n")).toContain(`${gone}: `);
  });
});

describe("the comparison of interfaces", () => {
  const dbc = readFileSync(packageFile("steerline.dbc"), "utf8");
  const brokenBy = (from, to) => brokenFacts(canFacts(dbc), canFacts(dbc.replace(from, to)));

  it.each([
    ["a signal that has gone", / SG_ ToBend .*\n/, "", "ECU_ROUTE.ToBend"],
    ["a signal that has moved", "ToBend : 40|8", "ToBend : 41|8", "ECU_ROUTE.ToBend"],
    ["another scale", "Station : 16|24@1+ (0.1,0)", "Station : 16|24@1+ (0.2,0)", "ECU_ROUTE.Station"],
    ["another identifier", "BO_ 304 GOAL_X", "BO_ 306 GOAL_X", "GOAL_X"],
    ["a value that means something else", '3 "Handover"', '3 "Parked"', "State: 3 Handover"],
    ["a smaller range", "[0|1677721.5]", "[0|1000]", "Station: from 0 to 1677721.5"],
  ])("finds %s", (_, from, to, named) => {
    expect(brokenBy(from, to)[0]).toContain(named);
  });

  it("allows a new signal, a new value and a wider range", () => {
    expect(brokenBy(" SG_ ToBend", ' SG_ New : 15|1@1+ (1,0) [0|1] "" VEHICLE\n$&')).toEqual([]);
    expect(brokenBy('4 "Watching"', '$& 15 "New"')).toEqual([]);
    expect(brokenBy("[0|14]", "[0|15]")).toEqual([]);
  });

  it("finds a Wasm call with another signature, and an import that is new", () => {
    const wat = ' (export "tick" (func $f))\n (func $f (param $0 i32) (result i32)\n';
    const brokenIn = (changed) => brokenFacts(wasmFacts(wat), wasmFacts(changed));
    expect(brokenIn(wat.replace("$0 i32", "$0 f32"))).toEqual(["wasm tick: (param i32) (result i32)"]);
    expect(brokenIn(`${wat} (import "board" "now" (func $g (result i32)))\n`)).toEqual(["wasm imports: "]);
  });
});
