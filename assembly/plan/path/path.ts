import { PATH_SPANS } from "../../base/capacity";
import { lesser, square } from "../../base/math/scalar";
import { copyRecord, Records } from "../../base/memory/records";
import { Vehicle } from "../../image/vehicle";
import { Span } from "./span";

/**
 * The checked path ahead of the vehicle: a queue of spans, numbered as they were published. Its speeds always end in a
 * stop, so whatever becomes of the planner, the vehicle is never advised to outrun it.
 */
@final
@unmanaged
export class Path {
  first: i32 = 0;
  /** One past the newest span. */
  end: i32 = 0;
  /** One past the last span that the board has been told of. */
  announced: i32 = 0;
  private readonly spans: Records<Span> = new Records<Span>(PATH_SPANS);

  constructor(private readonly vehicle: Vehicle) {}

  @inline
  get isEmpty(): bool {
    return this.first == this.end;
  }

  @inline
  get isFull(): bool {
    return this.end - this.first == PATH_SPANS;
  }

  @inline
  span(number: i32): Span {
    assert(number >= this.first && number < this.end);
    return this.spans.at(number & (PATH_SPANS - 1));
  }

  get room(): i32 {
    return PATH_SPANS - (this.end - this.first);
  }

  get nextSequence(): i32 {
    return this.isEmpty ? 0 : this.span(this.end - 1).sequence + 1;
  }

  /** Spans that may take the place of some or all of the path. They wait in its free room. */
  draft(index: i32): Span {
    assert(index < this.room);
    return this.spans.at((this.end + index) & (PATH_SPANS - 1));
  }

  /** Goes on with the drafts from a parameter of a span. */
  divert(number: i32, u: f32, drafts: i32): void {
    const span = this.span(number);
    const draftsAt = this.end;
    span.to = u;
    span.lengthM = span.lengthBetween(span.from, u);
    if (span.lapLine > u) span.lapLine = -1;
    this.end = number + 1;
    this.announced = min(this.announced, number);
    this.adopt(draftsAt, drafts);
  }

  /** Begins anew with the drafts. */
  replace(drafts: i32): void {
    this.clear();
    this.adopt(this.end, drafts);
  }

  /** The length from the start of a span to the end of the path. */
  lengthFrom(number: i32): f32 {
    let lengthM: f32 = 0;
    for (let i = number; i < this.end; i++) lengthM += this.span(i).lengthM;
    return lengthM;
  }

  clear(): void {
    this.first = this.end;
    this.announced = this.end;
  }

  forgetBefore(number: i32): void {
    this.first = max(this.first, number);
  }

  append(span: Span): void {
    assert(!this.isFull);
    this.end++;
    copyRecord<Span>(this.span(this.end - 1), span);
    this.setSpeeds();
  }

  /** The highest speed allowed at a distance before the end of a span. */
  speedBeforeEnd(number: i32, distanceM: f32): f32 {
    const span = this.span(number);
    return lesser(span.speedLimitMps, sqrt<f32>(square(span.exitSpeedMps) + 2 * this.vehicle.brakingMps2 * distanceM));
  }

  private adopt(draftsAt: i32, drafts: i32): void {
    for (let i = 0; i < drafts; i++) {
      const draft = this.spans.at((draftsAt + i) & (PATH_SPANS - 1));
      draft.sequence = this.nextSequence;
      this.end++;
      copyRecord<Span>(this.span(this.end - 1), draft);
    }
    this.setSpeeds();
  }

  private setSpeeds(): void {
    let speedMps: f32 = 0;
    for (let i = this.end - 1; i >= this.first; i--) {
      this.span(i).exitSpeedMps = speedMps;
      speedMps = this.speedBeforeEnd(i, this.span(i).lengthM);
    }
  }
}
