import type { Command } from "commander";
import { QpStatus } from "../../assembly/boundary/calls.js";
import { ExitCode, InputError } from "../base/errors.js";
import { type TargetName, withTarget } from "../ecu/targets/open.js";
import { objectiveAt, packQp, readQp } from "../formats/qp/problem.js";
import { example, targetOption } from "./options.js";

const OUTCOMES: Record<Exclude<QpStatus, QpStatus.Running>, [status: string, explanation: string]> = {
  [QpStatus.Optimal]: ["optimal", ""],
  [QpStatus.Infeasible]: ["infeasible", "no x meets all the constraints"],
  [QpStatus.NotConvex]: ["not-convex", "H has a negative eigenvalue"],
  [QpStatus.OutOfIterations]: ["out-of-iterations", "the solver reached its limit of iterations"],
  [QpStatus.IllConditioned]: [
    "ill-conditioned",
    "it is singular, or too ill-conditioned for single precision. Scale or regularise it",
  ],
};

async function solve(file: string, { target }: { target: TargetName }): Promise<void> {
  const qp = readQp(file);
  const answer = await withTarget(target, new Uint8Array(), (running) => running.solve(packQp(qp)));
  if (!answer) {
    const cure = target === "node" ? "The limits are 1,000 variables and 16 MB" : "Use --target node";
    throw new InputError(
      `${file}: ${qp.f.length} variables and ${qp.A?.length ?? 0} rows do not fit the memory of ${target}. ${cure}.`,
    );
  }
  const { x, iterations, instructions } = answer;
  const [status, explanation] = OUTCOMES[answer.status as keyof typeof OUTCOMES];
  const objective = answer.status === QpStatus.Optimal ? objectiveAt(qp, x) : undefined;
  console.log(JSON.stringify({ status, x, iterations, objective, instructions }));
  if (answer.status === QpStatus.Optimal) return;
  console.error(`${file}: ${status}: ${explanation}.`);
  process.exitCode = ExitCode.Failed;
}

export function addSolve(program: Command): void {
  const command = program
    .command("solve")
    .description("solve a quadratic programme with the ECU's solver, and print the result as JSON")
    .argument("<qp.json>", "H, f, and optionally A, lower, upper, xLower and xUpper")
    .addOption(targetOption())
    .option("--json", "accepted for uniformity: the result is always JSON")
    .action(solve);
  example(command, "solve examples/qp.json");
}
