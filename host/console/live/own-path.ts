import { SpanRecord } from "../../../assembly/boundary/calls.js";
import { Grid } from "../../../assembly/boundary/image.js";
import { distance, type PlanePoint } from "../../base/geometry/plane.js";
import { lerp } from "../../base/numbers.js";
import { Ecu } from "../../ecu/ecu.js";
import type { Step } from "../../ecu/link/step.js";
import { supersede } from "../../planning/path/spans.js";
import type { XY } from "../../report/data.js";
import { xyOf } from "./site.js";

/** As many as the ECU holds, and some that it has left behind. */
const KEPT_SPANS = 80;
const STEPS = 8;
const JOINED_M = 0.05;
const SHADOW_SLICES = 10;

function pointOn(span: Buffer, share: number): PlanePoint {
  const u = lerp(span.readFloatLE(SpanRecord.From), span.readFloatLE(SpanRecord.To), share);
  const along = (origin: SpanRecord, terms: SpanRecord): number =>
    span.readInt32LE(origin) / Grid.UnitsPerMetre +
    [3, 2, 1, 0].reduce((sum, power) => sum * u + span.readFloatLE(terms + 4 * power), 0);
  return { x: along(SpanRecord.OriginX, SpanRecord.X), y: along(SpanRecord.OriginY, SpanRecord.Y) };
}

function extend(path: Buffer[], spans: readonly Buffer[]): void {
  // A small buffer is part of a pool, all of which it would keep from being freed.
  for (const span of spans) supersede(path, Buffer.alloc(span.length, span));
  path.splice(0, Math.max(path.length - KEPT_SPANS, 0));
}

/**
 * The path that the ECU has published. A board says each span only once, so a console that joins later has missed the
 * stretch under the vehicle. Until that has been driven, it comes from a copy of the firmware that gets the same input.
 */
export class OwnPath {
  hasChanged = true;
  private readonly spans: Buffer[] = [];
  private shadow: { ecu: Ecu; spans: Buffer[] } | undefined;

  /** The image is given if the ECU has been running without us. */
  constructor(missedImage?: Uint8Array) {
    this.shadow = missedImage && { ecu: new Ecu(missedImage), spans: [] };
  }

  get isShadowed(): boolean {
    return this.shadow !== undefined;
  }

  tick(step: Step, published: readonly Buffer[], vehicle: PlanePoint | undefined): void {
    extend(this.spans, published);
    this.hasChanged ||= published.length > 0;
    if (!this.shadow) return;
    const { spans } = this.shadow.ecu.step({ ...step, slices: SHADOW_SLICES });
    extend(this.shadow.spans, spans);
    const first = this.spans.at(0);
    const isReached =
      first && vehicle && distance(pointOn(first, 1), vehicle) < distance(pointOn(first, 1), pointOn(first, 0));
    if (isReached || first?.readInt32LE(SpanRecord.Sequence) === 0 || this.spans.length === KEPT_SPANS)
      this.shadow = undefined;
    this.hasChanged ||= spans.length > 0 || !this.shadow;
  }

  /** It has gaps where the link lost a span. */
  lines(): XY[][] {
    const first = this.spans.at(0);
    const guessed = this.shadow?.spans ?? [];
    const meeting = first ? guessed.findIndex((span) => distance(pointOn(span, 0), pointOn(first, 0)) < JOINED_M) : -1;
    const lines: PlanePoint[][] = [];
    for (const span of [...(meeting < 0 ? guessed : guessed.slice(0, meeting)), ...this.spans]) {
      const [start, ...rest] = Array.from({ length: STEPS + 1 }, (_, step) => pointOn(span, step / STEPS));
      const end = lines.at(-1)?.at(-1);
      if (!end || distance(end, start) > JOINED_M) lines.push([start]);
      lines[lines.length - 1].push(...rest);
    }
    return lines.map((line) => line.map(xyOf));
  }
}
