import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";

/** Seeded noise. Each part of the bench takes its own stream, so that a fault in one leaves the others' noise alone. */
export class Random {
  private readonly generator: ReturnType<typeof xoroshiro128plus>;

  constructor(seed: number, stream = 0) {
    this.generator = xoroshiro128plus(seed);
    for (let i = 0; i <= stream; i++) this.generator.jump();
  }

  /** From 0 up to 1. */
  uniform(): number {
    return uniformFloat64(this.generator);
  }

  below(limit: number): number {
    return Math.floor(this.uniform() * limit);
  }

  sign(): number {
    return this.uniform() < 0.5 ? -1 : 1;
  }

  /** Box and Muller's method. */
  normal(deviation: number): number {
    return deviation * Math.sqrt(-2 * Math.log(1 - this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }
}
