// Seeded functions that move pointers between locals, blocks, loops and calls, and use them in every kind of access.
import { Random } from "../../host/bench/world/random.js";

/** No sum of one of these, a step and an offset falls in the page's last 288 bytes, where AOT code may trap early. */
export const POINTERS = [4096, 30000, 46000, 65536, 65600, 70000, -4, -256, -20000, -(2 ** 31)];
const [STEPS, OFFSETS] = [
  [4, 8, 64],
  [0, 0, 0, 0, 4, 200, 260, 20000],
];
const LOADS = ["i32.load", "i32.load", "i32.load8_s", "i32.load8_u", "i32.load16_s", "i32.load16_u"];
const STORES = ["i32.store", "i32.store", "i32.store8", "i32.store16"];

export const HELPERS = `
  (func $same (param i32) (result i32) (local.get 0))
  (func $peek (param i32) (result i32) (i32.load offset=8 (local.get 0)))`;

/** Local 0 is the argument, which may point anywhere; 1 and 2 start inside the page. */
export function generateFunction(seed) {
  const random = new Random(seed);
  const pick = (choices) => choices[random.below(choices.length)];
  const either = (...makers) => pick(makers)();
  const [local, offset] = [() => pick([1, 1, 2]), () => `offset=${pick(OFFSETS)}`];
  const [safe, any] = [() => `(local.get ${local()})`, () => `(local.get ${pick([0, 1, 2])})`];
  const flag = () => `(i32.and (local.get $sum) (i32.const ${pick([1, 2, 4])}))`;

  const pointer = (depth) =>
    either(
      ...[safe, safe, safe, safe, safe, safe],
      ...(depth === 0
        ? []
        : [
            () => `(i32.const ${pick([...POINTERS, 8, 512, 2048, 8192, 12000])})`,
            () => `(local.tee ${local()} ${any()})`,
            () => `(i32.add ${pointer(depth - 1)} (i32.const ${pick(STEPS)}))`,
            () => `(select ${pointer(depth - 1)} ${any()} ${flag()})`,
            () => `(call $same ${pointer(depth - 1)})`,
            () => `(block (result i32) ${pointer(depth - 1)} ${statement(depth - 1)})`,
          ]),
    );
  const value = (depth) =>
    either(
      () => `(local.get $sum)`,
      () => `(local.tee ${local()} ${any()})`,
      () => `(local.tee ${local()} (local.get 0))`,
      () => `(${pick(LOADS)} ${offset()} ${pointer(depth)})`,
      () => `(i32.wrap_i64 (i64.shr_u (i64.load ${offset()} ${pointer(depth)}) (i64.const 16)))`,
      () => `(call $peek ${pointer(depth)})`,
      () => `(i32.${pick(["div_s", "div_u", "rem_s"])} (local.get $sum) (i32.add ${any()} (i32.const 256)))`,
    );
  const store = (depth) => `(${pick(STORES)} ${offset()} ${pointer(depth)} ${value(depth)})`;
  const statement = (depth) =>
    either(
      ...[store, store, store].map((make) => () => make(depth)),
      () => `(local.set $sum (i32.add (i32.mul (local.get $sum) (i32.const 31)) ${value(depth)}))`,
      () => `(drop ${value(depth)})`,
      () => `(local.set ${local()} ${any()})`,
      () => `(f32.store ${offset()} ${pointer(depth)} (f32.load ${offset()} ${pointer(depth)}))`,
      () => `(memory.fill ${pointer(depth)} ${value(depth)} (i32.const ${pick([0, 3, 600])}))`,
      () => `(memory.copy ${pointer(depth)} ${pointer(depth)} (i32.const ${pick([0, 5, 600])}))`,
      ...(depth === 0
        ? []
        : [
            () => `(if ${flag()} (then ${statement(depth - 1)}) (else ${statement(depth - 1)}))`,
            () => `(loop $again ${statement(depth - 1)} ${statement(depth - 1)}
              (br_if $again (i32.lt_u (local.tee $turns (i32.add (local.get $turns) (i32.const 1))) (i32.const 3))))`,
          ]),
    );
  return `(local i32 i32) (local $sum i32) (local $turns i32)
    (local.set $sum (i32.add (i32.load (i32.const 4096)) (i32.const ${seed})))
    (local.set 1 (i32.add (i32.and (local.get 0) (i32.const 0x70)) (i32.const 4096)))
    (local.set 2 (i32.add (i32.and (local.get $sum) (i32.const 0xc)) (i32.const 4096)))
    ${Array.from({ length: 2 + (seed % 3) }, () => statement(seed % 3)).join("\n")}
    (local.get $sum)`;
}
