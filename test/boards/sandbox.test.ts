import { expect, it } from "vitest";
import { QEMU_TOOLS, RISCV_QEMU_TOOLS } from "../support/boards.js";
import { generateFunction, HELPERS, POINTERS } from "../support/generated-code.js";
import { describeWith } from "../support/needs.js";
import { answersOn, answersOnNode, choiceOf, TRAP } from "../support/stray-module.js";

// Each with the address that leaves the last 288 bytes alone, and the first that reaches past the page.
const ACCESSES = [
  ["(drop (i32.load (local.get 0)))", 65248 - 4, 65536 - 3],
  ["(i32.store offset=200 (local.get 0) (i32.const 1))", 65248 - 204, 65536 - 203],
  ["(i64.store offset=60000 (local.get 0) (i64.const 1))", 65248 - 60008, 65536 - 60007],
  [
    "(f32.store offset=4 (local.get 0) (f32.add (f32.load offset=4 (local.get 0)) (f32.const 1)))",
    65248 - 8,
    65536 - 4,
  ],
  ["(memory.fill (local.get 0) (i32.const 0) (i32.const 600))", 65248 - 600, 65536 - 599],
  // The first store checks the value that the local had before it was set, and must not vouch for the new one.
  [
    `(local i32) (local.set 1 (i32.and (local.get 0) (i32.const 0xff0)))
     (i32.store (local.get 1) (local.tee 1 (local.get 0))) (i32.store (local.get 1) (i32.const 77))`,
    65248 - 4,
    65536,
  ],
];

describeWith([...QEMU_TOOLS, ...RISCV_QEMU_TOOLS], "a stray module as AOT code", () => {
  const targets = ["stm32-qemu", "riscv-qemu"];

  it.each(targets)("may make each kind of access inside its page, and is stopped outside it, on %s", async (target) => {
    const wasm = choiceOf(ACCESSES.map(([access]) => `${access} (i32.const 7)`));
    const calls = ACCESSES.flatMap(([, inside, outside], i) => [inside, outside, -4].map((address) => [i, address]));
    expect(await answersOn(target, wasm, calls)).toEqual(ACCESSES.flatMap(() => [7, TRAP, TRAP]));
  });

  it.each(targets.flatMap((target) => [1000, 2000].map((seed) => [target, seed])))(
    "traps where Node does, and else gives its answers, on %s in the module of seed %i",
    async (target, seed) => {
      const functions = Array.from({ length: 120 }, (_, i) => generateFunction(seed + i));
      const wasm = choiceOf(functions, HELPERS);
      const calls = functions.flatMap((_, i) => [4096, 65536, POINTERS[i % POINTERS.length]].map((x) => [i, x]));
      const expected = answersOnNode(wasm, calls);
      const share = expected.filter((answer) => answer === TRAP).length / calls.length;
      expect(share > 0.1 && share < 0.8, `${share} of the calls trap`).toBe(true);
      expect(await answersOn(target, wasm, calls)).toEqual(expected);
    },
  );
});
