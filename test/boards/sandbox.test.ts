import binaryen from "assemblyscript/binaryen";
import { beforeAll, expect, it } from "vitest";
import { Mode, QpCall, Request } from "../../assembly/boundary/link.js";
import { buildPath, compileAheadOfTime, crossBuild } from "../../host/ecu/boards/build.js";
import { word } from "../../host/ecu/link/slip.js";
import { qemuArguments } from "../../host/ecu/targets/open.js";
import { LINK_FD, withProcess } from "../../host/ecu/targets/process.js";
import { QEMU_TOOLS } from "../support/boards.js";
import { scratch } from "../support/files.js";
import { describeWith } from "../support/needs.js";

// Each is given an address, and sits in a function that another calls, so that the trap has to stop the caller too.
const ACCESSES = {
  word: "(drop (call $keep (i32.load (local.get 0))))",
  field: "(i32.store offset=200 (local.get 0) (i32.const 1))",
  far: "(i64.store offset=60000 (local.get 0) (i64.const 1))",
  float: "(f32.store offset=4 (local.get 0) (f32.add (f32.load offset=4 (local.get 0)) (f32.const 1)))",
  fill: "(memory.fill (local.get 0) (i32.const 0) (i32.const 600))",
};
const KINDS = Object.keys(ACCESSES);
const stub = (name, parameters, result) =>
  `(func (export "${name}") ${"(param i32)".repeat(parameters)} (result i32) (i32.const ${result}))`;
const MODULE = `(module (memory 1 1)
  (func $keep (param i32) (result i32) (i32.store (i32.const 8) (local.get 0)) (i32.const 0))
  ${KINDS.map((kind) => `(func $${kind} (param i32) ${ACCESSES[kind]})`).join("")}
  (func (export "qpStart") (param i32 i32) (result i32)
    ${KINDS.map((kind, i) => `(if (i32.eq (local.get 1) (i32.const ${i})) (then (call $${kind} (local.get 0))))`).join("")}
    (i32.const 7))
  ${Object.entries({
    start: 1,
    receiveGnss: 2,
    receiveCan: 1,
    tick: 1,
    plan: 0,
    state: 0,
    imageState: 0,
    will: 0,
    qpLoad: 1,
    qpSolve: 0,
    qpResult: 1,
  })
    .map(([name, parameters]) => stub(name, parameters, 0))
    .join("")}
  ${stub("mailbox", 0, 1024)})`;

function access(kind, address) {
  const args = [
    ...qemuArguments(buildPath("sandbox", "qemu.elf"), "null", "chardev:link"),
    "-chardev",
    `socket,id=link,fd=${LINK_FD}`,
    "-no-reboot",
  ];
  return withProcess("sandbox", "qemu-system-arm", args, async (link) => {
    await link.request(Request.SetMode, [Buffer.of(Mode.LockStep)]);
    return (
      await link.request(Request.Qp, [Buffer.of(QpCall.Start), word(address), word(KINDS.indexOf(kind))])
    ).readInt32LE(0);
  });
}

describeWith(QEMU_TOOLS, "a stray module on the emulated STM32", () => {
  beforeAll(() => {
    const module = binaryen.parseText(MODULE);
    module.setFeatures(binaryen.Features.BulkMemory | binaryen.Features.BulkMemoryOpt);
    crossBuild("stm32f405", "sandbox", "qemu", compileAheadOfTime(scratch("stray.wasm", module.emitBinary())));
  });

  // The address that leaves the last 288 bytes alone, and the first that reaches past the page.
  it.each([
    ["word", 65248 - 4, 65536 - 3],
    ["field", 65248 - 204, 65536 - 203],
    ["far", 65248 - 60008, 65536 - 60007],
    ["float", 65248 - 8, 65536 - 4],
    ["fill", 65248 - 600, 65536 - 599],
  ])("may make a %s access inside its page, and is stopped outside it", async (kind, inside, outside) => {
    expect(await access(kind, inside)).toBe(7);
    for (const address of [outside, 2 ** 32 - 4])
      await expect(access(kind, address)).rejects.toThrow(/released the actuator and reset: the module trapped/);
  });
});
