import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { packageFile } from "../../../host/base/package-files.js";
import { Drive } from "../../../host/bench/drive.js";
import { driveInLockStep } from "../../../host/bench/lock-step.js";
import { DEFAULT_CONDITIONS } from "../../../host/bench/world/conditions.js";
import { Ecu } from "../../../host/ecu/ecu.js";
import { findViolations, functionsIn, reachableFrom } from "../../../scripts/wasm-rules.js";
import { preparedLap } from "../../support/bench.js";

const wat = readFileSync(packageFile("build", "wasm", "ecu.wat"), "utf8");

describe("the ECU's memory", () => {
  it("is one page that cannot grow", () => {
    const { memory } = new Ecu(new Uint8Array()).instance;
    expect(memory.buffer.byteLength).toBe(65536);
    expect(() => memory.grow(1)).toThrow(RangeError);
  });

  it("can be allocated from no call but the three starts", () => {
    const functions = functionsIn(wat);
    const allocates = (name) => functions.get(name).includes("global.set $assembly/base/memory/arena/next");
    const exports = [...wat.matchAll(/\(export "(\w+)" \(func (\S+)\)\)/g)];
    const allocating = exports.filter(([, , name]) =>
      [name, ...reachableFrom(functions, name)].filter((f) => functions.has(f)).some(allocates),
    );
    expect(exports.length).toBeGreaterThan(10);
    expect(allocating.map(([, name]) => name).sort()).toEqual(["maneuverStart", "qpStart", "start"]);
  });

  it("is untouched above what start laid out, after a whole lap", async () => {
    const { route, vehicle, path, image } = preparedLap();
    const ecu = new Ecu(image);
    const spare = new Uint8Array(ecu.instance.memory.buffer, 65536 - ecu.freeBytes).fill(0xa5);
    const drive = new Drive({ route, vehicle, plan: path, conditions: DEFAULT_CONDITIONS });
    await driveInLockStep(drive, ecu);
    expect(drive.ending).toBe("finished");
    expect(spare.length).toBeGreaterThan(256);
    expect(spare.every((byte) => byte === 0xa5)).toBe(true);
  });
});

describe("the build's rules", () => {
  it("pass the ECU module", () => expect(findViolations(wat)).toEqual([]));

  it.each([
    "f64.add",
    "f32.demote_f64",
    "f32.min",
    "f32.floor",
    "i64.div_s",
    "f32.convert_i64_s",
    "memory.grow",
    "call $a",
  ])("refuse %s", (instruction) => {
    expect(
      findViolations(`(module\n (func $a\n  call $b\n )\n (func $b\n  ${instruction}\n )\n)`).length,
    ).toBeGreaterThan(0);
  });
});
