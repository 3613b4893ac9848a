import { PATH_SPANS } from "../capacity";
import { lesser, square } from "../math/scalar";
import { copyRecord, Records } from "../memory/records";
import { Vehicle } from "../route/vehicle";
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

  /** The length from the start of a span to the end of the path. */
  lengthFrom(number: i32): f32 {
    let lengthM: f32 = 0;
    for (let i = number; i < this.end; i++) lengthM += this.span(i).lengthM;
    return lengthM;
  }

  clear(): void {
    this.first = this.end;
  }

  forgetBefore(number: i32): void {
    this.first = max(this.first, number);
  }

  append(span: Span): void {
    assert(!this.isFull);
    this.end++;
    copyRecord<Span>(this.span(this.end - 1), span);
    let speedMps: f32 = 0;
    for (let i = this.end - 1; i >= this.first; i--) {
      this.span(i).exitSpeedMps = speedMps;
      speedMps = this.speedBeforeEnd(i, this.span(i).lengthM);
    }
  }

  /** The highest speed allowed at a distance before the end of a span. */
  speedBeforeEnd(number: i32, distanceM: f32): f32 {
    const span = this.span(number);
    return lesser(span.speedLimitMps, sqrt<f32>(square(span.exitSpeedMps) + 2 * this.vehicle.brakingMps2 * distanceM));
  }
}
