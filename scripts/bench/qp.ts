import { existsSync, readFileSync } from "node:fs";
import quadprog from "quadprog";
import { Mailbox, QpStatus } from "../../assembly/boundary/calls.js";
import { fixed, maxOf } from "../../host/base/numbers.js";
import { packageFile } from "../../host/base/package-files.js";
import { run } from "../../host/ecu/boards/tools.js";
import { Ecu } from "../../host/ecu/ecu.js";
import { withTarget } from "../../host/ecu/targets/open.js";
import { type PackedQp, packQp, type Qp, readQp } from "../../host/formats/qp/problem.js";
import { hasShared, PYTHON, readRecords, shared } from "./shared.js";
import { type Cell, percent, printTable, timeMs } from "./table.js";

const RUNS = 51;

export interface Reference {
  name: string;
  file: string;
  qp: Qp;
  x: number[];
  daqpInstructions: number;
}

interface Timed {
  ms: number;
  x: number[];
}

export function corridorQps(): Reference[] {
  return readRecords(shared("corridor-qp", "daqp-cortex-m4.csv")).map(({ name, instructions }) => {
    const file = shared("corridor-qp", `${name}.json`);
    return {
      name,
      file,
      qp: readQp(file),
      x: (JSON.parse(readFileSync(file, "utf8")) as { x: number[] }).x,
      daqpInstructions: Number(instructions),
    };
  });
}

/** The worst violation of a row, and the worst error in x, in double precision. */
export function errorsOf({ qp, x: best }: Reference, x: readonly number[]): [violation: number, errorM: number] {
  const values = (qp.A ?? []).map((row) => row.reduce((sum, a, j) => sum + a * x[j], 0));
  const misses = values.map((value, i) =>
    Math.max((qp.lower?.[i] ?? -Infinity) - value, value - (qp.upper?.[i] ?? Infinity), 0),
  );
  return [Math.max(...misses), Math.max(...best.map((value, j) => Math.abs(value - x[j])))];
}

function timeOurs({ variables, rowBytes, values }: PackedQp): Timed {
  const { calls, mailbox } = new Ecu(new Uint8Array()).instance;
  const bytes = Buffer.from(values.buffer);
  const solve = (): void => {
    calls.qpStart(variables, rowBytes);
    for (let at = 0; at < bytes.length; at += Mailbox.Bytes) calls.qpLoad(bytes.copy(mailbox, 0, at) / 4);
    while (calls.qpSolve() === QpStatus.Running);
  };
  const ms = timeMs(solve, RUNS);
  return { ms, x: Array.from({ length: calls.qpResult(0) }, (_, i) => mailbox.readFloatLE(4 + 4 * i)) };
}

/** It counts from 1, wants each side of a row apart, and overwrites its input. */
function timeQuadprog({ H, f, A, lower, upper }: Qp): Timed {
  const sides = (A ?? [])
    .flatMap((a, i) => [
      { a, bound: lower?.[i] ?? -Infinity },
      { a: a.map((value) => -value), bound: -(upper?.[i] ?? Infinity) },
    ])
    .filter(({ bound }) => bound > -Infinity);
  const matrix = (rows: number[][]): number[][] => [[], ...rows.map((row) => [0, ...row])];
  const inputs = Array.from({ length: RUNS }, (): Parameters<typeof quadprog.solveQP> => [
    matrix(H),
    [0, ...f.map((value) => -value)],
    matrix(f.map((_, j) => sides.map(({ a }) => a[j]))),
    [0, ...sides.map(({ bound }) => bound)],
  ]);
  let [x, next] = [[0], 0];
  return { ms: timeMs(() => (x = quadprog.solveQP(...inputs[next++]).solution), RUNS), x: x.slice(1) };
}

export function benchHostQp(): void {
  if (!hasShared("the solvers on the host")) return;
  const references = corridorQps();
  const solvers: [string, Timed[]][] = [
    ["Steerline, f32 Wasm on Node", references.map(({ qp }) => timeOurs(packQp(qp)))],
    ["quadprog, f64 JavaScript", references.map(({ qp }) => timeQuadprog(qp))],
  ];
  const script = [packageFile("scripts", "bench", "time_daqp.py"), String(RUNS), ...references.map(({ file }) => file)];
  if (existsSync(PYTHON)) solvers.push(["DAQP, f64 native C", JSON.parse(run(PYTHON, script)) as Timed[]]);
  else console.log("\nSkipping DAQP: run scripts/setup.");
  printTable(
    "The twelve corridor QPs on the host",
    `Cold, with set-up; the sum of each one's median over ${RUNS} runs. DAQP's time is by its own clock, without Python, at a tolerance of 1e-6, which all three meet.`,
    ["Solver", "ms", "Worst violation", "Worst error in x, m"],
    solvers.map(([name, answers]) => {
      const errors = answers.map(({ x }, index) => errorsOf(references[index], x));
      return [
        name,
        fixed(
          answers.reduce((sum, { ms }) => sum + ms, 0),
          2,
        ),
        ...[0, 1].map((kind) => maxOf(errors, (both) => both[kind]).toExponential(0)),
      ];
    }),
  );
}

export async function benchBoardQp(): Promise<void> {
  if (!hasShared("the solver on the STM32")) return;
  const rows: Cell[][] = [];
  let [ours, theirs] = [0, 0];
  await withTarget("stm32-qemu", new Uint8Array(), async (target) => {
    for (const reference of corridorQps()) {
      const { x = [], iterations = 0, instructions = NaN } = (await target.solve(packQp(reference.qp))) ?? {};
      const { name, daqpInstructions } = reference;
      [ours, theirs] = [ours + instructions, theirs + daqpInstructions];
      rows.push([
        name,
        iterations,
        instructions,
        daqpInstructions,
        percent(instructions / daqpInstructions),
        ...errorsOf(reference, x).map((error) => error.toExponential(0)),
      ]);
    }
  });
  printTable(
    "The twelve corridor QPs on the STM32",
    "Instructions on QEMU, not cycles: cold, with set-up, loading through the mailbox, factoring, refinement and the check of conditioning. DAQP's are published with the problems.",
    ["QP", "Iterations", "Instructions", "DAQP", "Share", "Violation", "Error in x, m"],
    [...rows, ["All", "", ours, theirs, percent(ours / theirs, 1), "", ""]],
  );
}
