// Modules of the tests' own, run by the boards' program in place of the firmware. `qpStart` is the way in.
import { join } from "node:path";
import binaryen from "assemblyscript/binaryen";
import { Mode, QpCall, Request } from "../../assembly/boundary/link.js";
import { compileAheadOfTime, crossBuild } from "../../host/ecu/boards/build.js";
import { buildRiscv } from "../../host/ecu/boards/riscv.js";
import { word } from "../../host/ecu/link/slip.js";
import { EMULATORS } from "../../host/ecu/targets/emulator.js";
import { LINK_FD, withProcess } from "../../host/ecu/targets/process.js";
import { scratch } from "./files.js";

export const TRAP = "trap";

const PARAMETERS = {
  ...{ start: 1, receiveGnss: 2, receiveCan: 1, tick: 1, plan: 0, state: 0, imageState: 0, will: 0, mailbox: 0 },
  ...{ qpStart: 2, qpLoad: 1, qpSolve: 0, qpResult: 1 },
};

/** `bodies` has those of the exports that do more than return 0. */
export function moduleOf(bodies, declarations = "") {
  const exports = Object.entries(PARAMETERS).map(
    ([name, count]) =>
      `(func (export "${name}") ${"(param i32)".repeat(count)} (result i32) ${bodies[name] ?? "(i32.const 0)"})`,
  );
  const module = binaryen.parseText(`(module (memory 1 1) ${declarations} ${exports.join("\n")})`);
  const { BulkMemory, BulkMemoryOpt, NontrappingFPToInt } = binaryen.Features;
  module.setFeatures(BulkMemory | BulkMemoryOpt | NontrappingFPToInt);
  return module.emitBinary();
}

/** A module whose `qpStart(i, x)` calls the i-th of some functions of x, so that a trap has to stop a caller too. */
export function choiceOf(functions, declarations = "") {
  const branches = functions.map(
    (_, i) => `(if (i32.eq (local.get 0) (i32.const ${i})) (then (return (call $choice${i} (local.get 1)))))`,
  );
  const definitions = functions.map((body, i) => `(func $choice${i} (param i32) (result i32) ${body})`);
  return moduleOf({ qpStart: `${branches.join("\n")} (i32.const -1)` }, declarations + definitions.join("\n"));
}

/** Returns the file for QEMU. The STM32's is the plain one, as QEMU would clear the ELF's memory at each reset. */
export function buildAround(target, wasm) {
  const file = scratch("stray.wasm", wasm);
  if (target === "riscv-qemu") return join(buildRiscv("qemu", file, "sandbox-riscv"), "qemu.elf");
  return join(crossBuild("stm32f405", "sandbox", "qemu", compileAheadOfTime(file)), "qemu.bin");
}

/** What `qpStart` gives for each pair of arguments. After a trap the module starts afresh, as the board resets. */
export function answersOnNode(wasm, calls) {
  const module = new WebAssembly.Module(wasm);
  let instance = new WebAssembly.Instance(module);
  return calls.map((call) => {
    try {
      return instance.exports.qpStart(...call);
    } catch {
      instance = new WebAssembly.Instance(module);
      return TRAP;
    }
  });
}

export function answersOn(target, wasm, calls) {
  const { program, argumentsFor } = EMULATORS[target];
  const args = [...argumentsFor(buildAround(target, wasm), "chardev:link"), "-chardev", `socket,id=link,fd=${LINK_FD}`];
  return withProcess(target, program, args, async (link) => {
    const answers = [];
    for (const [a, b] of calls) {
      if (answers.length === 0 || answers.at(-1) === TRAP) {
        link.failure = undefined;
        await link.greet(20000);
        await link.request(Request.SetMode, [Buffer.of(Mode.LockStep)]);
      }
      try {
        answers.push((await link.request(Request.Qp, [Buffer.of(QpCall.Start), word(a), word(b)])).readInt32LE(0));
      } catch (error) {
        if (!/released the actuator and reset: the module trapped/.test(error.message)) throw error;
        answers.push(TRAP);
      }
    }
    return answers;
  });
}
