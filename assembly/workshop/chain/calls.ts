// The `chain` calls of boundary/chain.ts.
import { MAILBOX } from "../../base/memory/mailbox";
import { ChainPoint } from "../../boundary/chain";
import { Chain } from "./chain";
import { PreciseState } from "./precise-state";

const POINT: PreciseState = changetype<PreciseState>(memory.data(offsetof<PreciseState>(), 8));

let chain = changetype<Chain>(0);

/** Makes it the one that the host reads. */
export function offerChain(result: Chain): void {
  chain = result;
}

export function chainCount(): i32 {
  return chain.count;
}

export function chainAt(index: i32, alongM: f64): void {
  const segment = chain.segment(index);
  segment.at(alongM, POINT);
  MAILBOX.write<f64>(8 * ChainPoint.X, POINT.x);
  MAILBOX.write<f64>(8 * ChainPoint.Y, POINT.y);
  MAILBOX.write<f64>(8 * ChainPoint.HeadingRad, POINT.headingRad);
  MAILBOX.write<f64>(8 * ChainPoint.Curvature, POINT.curvature);
  MAILBOX.write<f64>(8 * ChainPoint.EndCurvature, segment.endCurvature);
  MAILBOX.write<f64>(8 * ChainPoint.LengthM, segment.lengthM);
}
