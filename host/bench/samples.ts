import { deserialize, serialize } from "node:v8";
import { Spool } from "../base/files/spool.js";

const BLOCK_SAMPLES = 4096;

/** Every sample of a drive, in order. Past a limit, they are kept out of memory. */
export class SampleLog<T> implements Iterable<T> {
  length = 0;
  /** The first ones, up to the limit. */
  readonly held: T[] = [];
  private readonly spool = new Spool();
  private readonly latest: T[] = [];

  constructor(readonly limit = Infinity) {}

  add(sample: T): void {
    if (++this.length <= this.limit) this.held.push(sample);
    else if (this.latest.push(sample) === BLOCK_SAMPLES) this.spool.add(serialize(this.latest.splice(0)));
  }

  *[Symbol.iterator](): Generator<T> {
    yield* this.held;
    for (const block of this.spool) yield* deserialize(block) as T[];
    yield* this.latest;
  }
}
