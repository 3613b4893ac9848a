import { PlannerState, SpanRecord } from "../../../assembly/boundary/calls.js";
import { openWorkshop, startOn } from "../../base/wasm/workshop.js";
import type { Packed } from "../../ecu/image/pack.js";
import { crossesLapLine } from "./spans.js";

export interface Plan {
  /** The published spans, in order. */
  spans: Buffer[];
  /** Where along the route the planner found no way on. */
  blockedAtM?: number;
}

/** Runs the ECU's planner over the whole route, or one lap of it, with no vehicle to wait for. */
export function planSpans({ image }: Packed): Plan {
  const { calls, mailbox } = openWorkshop(image);
  startOn(calls.planStart(image.length));
  const spans: Buffer[] = [];
  let crossings = 0;
  while (crossings < 2 && calls.planNext()) {
    const span = Buffer.from(mailbox.subarray(0, SpanRecord.Bytes));
    spans.push(span);
    if (crossesLapLine(span)) crossings++;
  }
  return calls.planState() === PlannerState.Blocked ? { spans, blockedAtM: calls.planBlockedAtMm() / 1000 } : { spans };
}
