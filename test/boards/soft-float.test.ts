import { expect, it } from "vitest";
import { packageFile } from "../../host/base/package-files.js";
import { run } from "../../host/ecu/boards/tools.js";
import { RISCV_QEMU_TOOLS } from "../support/boards.js";
import { execute, scratch } from "../support/files.js";
import { describeWith } from "../support/needs.js";
import { answersOn, answersOnNode, choiceOf } from "../support/stray-module.js";

const [X, Y, BITS] = ["(local.get $x)", "(local.get $y)", "(i32.reinterpret_f32 (local.get $x))"];
const CONSTANTS = ["0", "-0", "1", "-1", "0x1p-149", "inf", "-inf"].map((value) => `(f32.const ${value})`);
const COMPARISONS = ["eq", "ne", "lt", "le", "gt", "ge"].flatMap((name) =>
  [Y, ...CONSTANTS].map((other) => `(f32.${name} ${X} ${other})`),
);
const FLOATS = [
  ...["add", "sub", "mul", "div", "copysign"].map((name) => `(f32.${name} ${X} ${Y})`),
  ...["sqrt", "abs", "neg"].map((name) => `(f32.${name} ${X})`),
  ...["s", "u"].map((sign) => `(f32.convert_i32_${sign} ${BITS})`),
  `(f32.convert_i32_s (i32.shr_s ${BITS} (i32.const 24)))`,
  `(f32.convert_i32_u (f32.lt ${X} ${Y}))`,
];
const OPERATIONS = [
  ...FLOATS.map((float) => `(call $bits ${float})`),
  ...COMPARISONS.flatMap((comparison) => [comparison, `(i32.eqz ${comparison})`]),
  `(i32.or (f32.lt ${X} ${Y}) (f32.gt ${X} ${Y}))`,
  `(i32.or (f32.ne ${X} ${X}) (f32.ne ${Y} ${Y}))`,
  ...["trunc_sat_f32_s", "trunc_sat_f32_u"].map((name) => `(i32.${name} ${X})`),
  ...["clz", "ctz", "popcnt"].map((name) => `(i32.${name} ${BITS})`),
];

// Masks and patterns that turn random bits into zeros, subnormals, infinities, NaNs, ones and everyday numbers.
const SHAPES = [0x80000000, 0, 0x80000001, 0, 0x807fffff, 0, 0x80000001, 0x7f800000, 0x80000001, 0x3f800000]
  .concat([0x8fffffff, 0x40000000, 0x87ffffff, 0x38000000, 0xffffffff, 0])
  .map((word) => Buffer.from(Uint32Array.of(word).buffer).toString("hex").replace(/../g, "\\$&"));
const HELPERS = `
  (data (i32.const 2048) "${SHAPES.join("")}")
  (global $state (mut i32) (i32.const 1))
  (func $next (result i32)
    (global.set $state (i32.add (i32.mul (global.get $state) (i32.const 1664525)) (i32.const 1013904223)))
    (i32.xor (global.get $state) (i32.shr_u (global.get $state) (i32.const 15))))
  (func $draw (result f32) (local $shape i32)
    (local.set $shape (i32.and (call $next) (i32.const 56)))
    (f32.reinterpret_i32
      (i32.or (i32.and (call $next) (i32.load offset=2048 (local.get $shape))) (i32.load offset=2052 (local.get $shape)))))
  (func $bits (param f32) (result i32)
    (select (i32.reinterpret_f32 (local.get 0)) (i32.const -1) (f32.eq (local.get 0) (local.get 0))))`;

const hashOf = (operation) => `(local $x f32) (local $y f32) (local $hash i32)
  (loop $again
    (local.set $x (call $draw)) (local.set $y (call $draw))
    (local.set $hash (i32.add (i32.rotl (i32.mul (local.get $hash) (i32.const 31)) (i32.const 5)) ${operation}))
    (br_if $again (local.tee 0 (i32.sub (local.get 0) (i32.const 1)))))
  (local.get $hash)`;

describeWith(RISCV_QEMU_TOOLS, "the soft float", () => {
  it("rounds as this computer's FPU does", async () => {
    const flags = ["-O2", "-Wall", "-Wextra", "-Werror", "-I", packageFile("boards", "riscv")];
    run("cc", [...flags, packageFile("test", "boards", "soft_float_check.c"), "-lm", "-o", scratch("check")]);
    expect(await execute(scratch("check"), [])).toMatchObject({ code: 0, stdout: expect.stringMatching(/^\d{9} /) });
  });

  it("gives Node's bits for every operation, as AOT code on riscv-qemu", async () => {
    const wasm = choiceOf(OPERATIONS.map(hashOf), HELPERS);
    const calls = OPERATIONS.map((_, i) => [i, 20000]);
    const named = (answers) => answers.map((answer, i) => [OPERATIONS[i], answer]);
    expect(named(await answersOn("riscv-qemu", wasm, calls))).toEqual(named(answersOnNode(wasm, calls)));
  });
});
