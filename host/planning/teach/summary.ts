import { BufferBuilder } from "../../base/files/buffer-builder.js";
import { fixed, maxOf, rms, rounded } from "../../base/numbers.js";
import { figuresOf, type PathFigures } from "../../formats/path/figures.js";
import type { Segment } from "../path/chain.js";
import type { Fitted } from "./fit.js";

export interface StretchSummary extends PathFigures {
  from: string;
  to: string;
  fixes: number;
  segments: number;
  /** Of the fixes from the path. */
  maxErrorM: number;
  rmsErrorM: number;
}

export function summaryOf({ rows, segments, measured }: Fitted): StretchSummary {
  const offsets = measured.map(({ offsetM }) => offsetM);
  return {
    from: measured[0].place,
    to: measured[measured.length - 1].place,
    fixes: measured.length,
    segments: segments.length,
    ...figuresOf(rows),
    maxErrorM: rounded(maxOf(offsets, Math.abs), 4),
    rmsErrorM: rounded(rms(offsets), 4),
  };
}

export function segmentsCsv(segments: readonly Segment[]): Buffer {
  const csv = new BufferBuilder();
  csv.add("kind,s_m,length_m,x_m,y_m,heading_rad,start_curvature_per_m,end_curvature_per_m\n");
  for (const { kind, s, lengthM, x, y, heading, curvature, endCurvature } of segments) {
    const cells = [
      ...[s, lengthM, x, y].map((metres) => fixed(metres, 4)),
      ...[heading, curvature, endCurvature].map((value) => fixed(value, 9)),
    ];
    csv.add(`${kind},${cells.join(",")}\n`);
  }
  return csv.bytes();
}
