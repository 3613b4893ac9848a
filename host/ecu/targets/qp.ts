import { Mailbox, type QpStatus } from "../../../assembly/boundary/calls.js";
import { QpCall } from "../../../assembly/boundary/link.js";
import type { PackedQp } from "../../formats/qp/problem.js";
import type { QpAnswer } from "./target.js";

/** Makes one `qp` call, wherever the module runs, with `input` in the mailbox. */
export type QpCaller = (
  call: QpCall,
  a: number,
  b: number,
  input?: Buffer,
) => Promise<{ result: number; mailbox: Buffer }>;

/** Undefined if the problem does not fit the module's memory. */
export async function runQp({ variables, rowBytes, values }: PackedQp, call: QpCaller): Promise<QpAnswer | undefined> {
  if (!(await call(QpCall.Start, variables, rowBytes)).result) return undefined;
  const bytes = Buffer.from(values.buffer);
  for (let at = 0; at < bytes.length; at += Mailbox.Bytes) {
    const chunk = bytes.subarray(at, at + Mailbox.Bytes);
    if (!(await call(QpCall.Load, chunk.length / 4, 0, chunk)).result)
      throw new Error("The solver refused a packed row.");
  }
  const status: QpStatus = (await call(QpCall.Solve, 0, 0)).result;
  const answer: QpAnswer = { status, x: [], iterations: 0 };
  while (answer.x.length < variables) {
    const { result, mailbox } = await call(QpCall.Result, answer.x.length, 0);
    answer.iterations = mailbox.readInt32LE(0);
    for (let i = 1; i <= result; i++) answer.x.push(mailbox.readFloatLE(4 * i));
  }
  return answer;
}
