// Reads the chain of lines, arcs and clothoids that the workshop has made.
import { ChainPoint } from "../../../assembly/boundary/chain.js";
import type { PlanePoint } from "../../base/geometry/plane.js";
import { wrapAngle } from "../../base/numbers.js";
import type { Workshop } from "../../base/wasm/workshop.js";
import type { PathRow } from "../../formats/path/row.js";
import { MAX_SPACING_M } from "./spans.js";

/** Its row is that of its start. */
export interface Segment extends PathRow {
  kind: "line" | "arc" | "clothoid";
  lengthM: number;
  endCurvature: number;
}

export interface Chain {
  segments: Segment[];
  /** Evenly spaced along each segment, so that every joint has a row. */
  rows: PathRow[];
}

/** Rows closer than this would show little but their rounding. */
const LEAST_SPACING_M = 0.02;

/** `origin` is where the chain's zero lies. */
export function readChain({ calls, mailbox }: Workshop, origin: PlanePoint): Chain {
  const read = (index: ChainPoint): number => mailbox.readDoubleLE(8 * index);
  const rowAt = (index: number, startM: number, alongM: number): PathRow => {
    calls.chainAt(index, alongM);
    return {
      s: startM + alongM,
      x: origin.x + read(ChainPoint.X),
      y: origin.y + read(ChainPoint.Y),
      heading: wrapAngle(read(ChainPoint.HeadingRad)),
      curvature: read(ChainPoint.Curvature),
      direction: 1,
    };
  };
  const segments: Segment[] = [];
  for (let index = 0, startM = 0; index < calls.chainCount(); startM += segments[index++].lengthM) {
    const start = rowAt(index, startM, 0);
    const endCurvature = read(ChainPoint.EndCurvature);
    const kind = endCurvature !== start.curvature ? "clothoid" : endCurvature === 0 ? "line" : "arc";
    segments.push({ ...start, kind, endCurvature, lengthM: read(ChainPoint.LengthM) });
  }
  const rows: PathRow[] = [];
  segments.forEach(({ s, lengthM }, index) => {
    const steps = Math.ceil(lengthM / (MAX_SPACING_M - LEAST_SPACING_M));
    for (let step = 0; step < steps; step++) {
      const alongM = (lengthM * step) / steps;
      if (s + alongM - (rows.at(-1)?.s ?? -1) >= LEAST_SPACING_M) rows.push(rowAt(index, s, alongM));
    }
    if (index === segments.length - 1) rows.push(rowAt(index, s, lengthM));
  });
  return { segments, rows };
}
