import type { Writable } from "node:stream";
import { Info, Mode, Request } from "../../../assembly/boundary/link.js";
import type { PackedQp } from "../../formats/qp/problem.js";
import type { Connection } from "../link/connection.js";
import { word } from "../link/slip.js";
import { encodeStep, Reader, type Step } from "../link/step.js";
import { runQp } from "./qp.js";
import type { Measurements, QpAnswer, StepResult, Target } from "./target.js";

/** Any board, held in lock-step over its link. Given the receiver's port, NMEA goes that way. */
export class BoardTarget implements Target {
  private spans: Buffer[] = [];

  private constructor(
    private readonly connection: Connection,
    private readonly gnssPort: Writable | undefined,
  ) {
    connection.onSpan = (span) => this.spans.push(span);
  }

  static async start(connection: Connection, gnssPort?: Writable, isTrial = false): Promise<BoardTarget> {
    await connection.request(Request.SetMode, [Buffer.of(Mode.LockStep | (isTrial ? Mode.Trial : 0))]);
    return new BoardTarget(connection, gnssPort);
  }

  /** Starts afresh, with the planner held to the time that an ESP32-C6 would have for it. */
  async pace(): Promise<void> {
    await this.connection.request(Request.SetMode, [Buffer.of(Mode.LockStep | Mode.Paced)]);
  }

  async step(step: Step): Promise<StepResult> {
    this.spans = [];
    if (step.gnss.length > 0) this.gnssPort?.write(step.gnss);
    const reply = await this.connection.request(Request.Step, [encodeStep(step, this.gnssPort !== undefined)]);
    return { slices: reply[0], spans: this.spans, sent: new Reader(reply, 1).frames() };
  }

  async solve(problem: PackedQp): Promise<QpAnswer | undefined> {
    const answer = await runQp(problem, async (call, a, b, input = Buffer.of()) => {
      const reply = await this.connection.request(Request.Qp, [Buffer.of(call), word(a), word(b), input]);
      return { result: reply.readInt32LE(0), mailbox: reply.subarray(4) };
    });
    const instructions = (await this.connection.info())(Info.QpWork);
    return answer && instructions > 0 ? { ...answer, instructions } : answer;
  }

  async measure(): Promise<Measurements> {
    const info = await this.connection.info();
    const instructions = {
      tickMax: info(Info.TickMax),
      sliceMax: info(Info.SliceMax),
      replanMax: info(Info.ReplanMax),
    };
    const memory = { stackBytes: info(Info.StackUsed) || undefined, runtimePoolBytes: info(Info.PoolUsed) };
    return instructions.tickMax > 0 ? { instructions, memory } : { memory };
  }
}
