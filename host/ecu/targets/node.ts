import { QpStatus } from "../../../assembly/boundary/calls.js";
import { QpCall } from "../../../assembly/boundary/link.js";
import type { Instance, QpCalls } from "../../base/wasm/module.js";
import { openWorkshop } from "../../base/wasm/workshop.js";
import { Ecu } from "../ecu.js";
import { type QpCaller, runQp } from "./qp.js";
import type { Target } from "./target.js";

function callerFor({ calls, mailbox }: Instance<QpCalls>): QpCaller {
  const solve = (): QpStatus => {
    let status = QpStatus.Running;
    while (status === QpStatus.Running) status = calls.qpSolve();
    return status;
  };
  return (call, a, b, input) => {
    if (input) mailbox.set(input);
    const run = {
      [QpCall.Start]: () => calls.qpStart(a, b),
      [QpCall.Load]: () => calls.qpLoad(a),
      [QpCall.Solve]: solve,
      [QpCall.Result]: () => calls.qpResult(a),
    };
    return Promise.resolve({ result: run[call](), mailbox });
  };
}

/** The ECU module in this process. A QP too large for it goes to the same solver in the workshop module. */
export function nodeTarget(image: Uint8Array): Target {
  const ecu = new Ecu(image);
  return {
    step: (step) => ecu.step(step),
    solve: async (problem) =>
      (await runQp(problem, callerFor(ecu.instance))) ?? runQp(problem, callerFor(openWorkshop())),
    measure: () => Promise.resolve({}),
  };
}
