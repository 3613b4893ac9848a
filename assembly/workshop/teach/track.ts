import { Records } from "../../base/memory/records";
import { wrapped } from "../chain/precise-state";

/** A row of the host's table in boundary/chain.ts. */
@final
@unmanaged
export class Fix {
  x: f64 = 0;
  y: f64 = 0;
  /** Along the line through the fixes. */
  nominalM: f64 = 0;
  /** The fit's: where along the path it is, how far to the left, and how much it counts. */
  stationM: f64 = 0;
  offsetM: f64 = 0;
  weight: f64 = 0;
}

@final
@unmanaged
export class Sample {
  x: f64 = 0;
  y: f64 = 0;
  /** Filtered, and counted on through every turn. */
  headingRad: f64 = 0;
  curvature: f64 = 0;
}

/** A recorded stretch: its fixes, and the same at even steps with a filtered heading and curvature. */
@final
@unmanaged
export class Track {
  readonly fixes: Records<Fix>;
  readonly samples: Records<Sample>;
  readonly stepM: f64;

  /** Headings are chords over `reach` samples to each side. `scaleM` is the radius of the tightest bend that it could show. */
  constructor(
    table: usize,
    fixes: i32,
    readonly lengthM: f64,
    steps: i32,
    readonly reach: i32,
    readonly scaleM: f64,
  ) {
    this.fixes = new Records<Fix>(fixes, table);
    this.samples = new Records<Sample>(steps + 1);
    this.stepM = lengthM / steps;
  }

  get last(): i32 {
    return this.samples.capacity - 1;
  }

  /** Indices beyond an end give that end's. */
  sample(index: i32): Sample {
    return this.samples.at(max(min(index, this.last), 0));
  }

  /** Call once the host has filled in the fixes. */
  filter(): void {
    this.resample();
    let headingRad: f64 = 0;
    for (let i = 0; i <= this.last; i++) {
      const before = this.sample(i - this.reach);
      const after = this.sample(i + this.reach);
      headingRad += wrapped(Math.atan2(after.y - before.y, after.x - before.x) - headingRad);
      this.sample(i).headingRad = headingRad;
    }
    for (let i = 0; i <= this.last; i++) {
      const from = max(i - this.reach, 0);
      const to = min(i + this.reach, this.last);
      this.sample(i).curvature =
        (this.sample(to).headingRad - this.sample(from).headingRad) / ((to - from) * this.stepM);
    }
  }

  private resample(): void {
    let index = 0;
    for (let i = 0; i <= this.last; i++) {
      while (index + 2 < this.fixes.capacity && this.fixes.at(index + 1).nominalM <= i * this.stepM) index++;
      const a = this.fixes.at(index);
      const b = this.fixes.at(index + 1);
      const share = min((i * this.stepM - a.nominalM) / max(b.nominalM - a.nominalM, 1e-9), 1);
      this.sample(i).x = a.x + share * (b.x - a.x);
      this.sample(i).y = a.y + share * (b.y - a.y);
    }
  }
}
