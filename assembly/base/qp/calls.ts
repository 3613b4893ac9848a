// The `qp` calls of boundary/calls.ts: the planner's solver on its own, for testing it where it will run.
import { Mailbox, QpStatus } from "../../boundary/calls";
import { arenaBytesLeft, openArena, sealArena } from "../memory/arena";
import { Floats } from "../memory/floats";
import { MAILBOX } from "../memory/mailbox";
import { Loader } from "./loader";
import { Problem } from "./problem";
import { Solver } from "./solver";

const MAX_VARIABLES: i32 = 1000;
const SLICE_BUDGET: i32 = 12000;

let solver = changetype<Solver>(0);
let loader = changetype<Loader>(0);
let isLoading: bool = false;

export function qpStart(variables: i32, rowBytes: i32): bool {
  openArena(false);
  const fits =
    variables > 0 &&
    variables <= MAX_VARIABLES &&
    rowBytes >= 0 &&
    rowBytes <= arenaBytesLeft() - Solver.bytesFor(variables);
  if (fits) {
    solver = new Solver(new Problem(variables, rowBytes));
    loader = new Loader(solver.problem);
    isLoading = true;
  }
  sealArena();
  return fits;
}

export function qpLoad(count: i32): bool {
  return loader.take(changetype<Floats>(MAILBOX), min(count, Mailbox.Bytes / 4));
}

export function qpSolve(): QpStatus {
  if (isLoading) solver.startCold();
  isLoading = false;
  return solver.advance(SLICE_BUDGET);
}

/** Returns how many values of x it gave. One that is not finite is given as 0, since a NaN's bits vary. */
export function qpResult(first: i32): i32 {
  const count = min(solver.problem.size - max(first, 0), Mailbox.Bytes / 4 - 1);
  MAILBOX.write<i32>(0, solver.iterations);
  for (let i = 0; i < count; i++) {
    const value = solver.x[max(first, 0) + i];
    MAILBOX.write<f32>(4 + 4 * i, isFinite(value) ? value : 0);
  }
  return max(count, 0);
}
