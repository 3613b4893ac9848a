import { FOREVER_US, older } from "../../base/math/age";

/** Frames that may go missing between two good ones. */
const MAX_SKIPPED: i32 = 2;
/** A bad frame adds two and a good one takes one off; three bad ones in a row reach the limit. */
const BAD_SCORE: i32 = 2;
const CORRUPT_SCORE: i32 = 6;

/** The health of one periodic message that the ECU receives. */
@final
@unmanaged
export class Stream {
  /** Since its last good frame. */
  ageUs: i32 = FOREVER_US;
  badFrames: i32 = 0;
  /** How much longer than others it may be silent, since it comes less often. */
  slackUs: i32 = 0;
  private score: i32 = 0;
  private counter: i32 = -1;

  get isCorrupt(): bool {
    return this.score >= CORRUPT_SCORE;
  }

  elapse(elapsedUs: i32): void {
    this.ageUs = older(this.ageUs, elapsedUs);
  }

  /** Follows the counter through a frame that holds another page of a multiplexed message. */
  skip(counter: i32): void {
    this.counter = counter;
  }

  /** Counts a frame that has no counter, and returns whether it may be used. */
  admit(isWhole: bool): bool {
    this.score = isWhole ? max(this.score - 1, 0) : min(this.score + BAD_SCORE, 2 * CORRUPT_SCORE);
    if (isWhole) this.ageUs = 0;
    else this.badFrames++;
    return isWhole;
  }

  /** The same for a frame whose counter runs from 0 to `modulus` - 1. A repeat is a sender that has frozen. */
  admitCounted(isWhole: bool, counter: i32, modulus: i32): bool {
    if (!isWhole || counter >= modulus) return this.admit(false);
    const step = this.counter < 0 ? 1 : (counter - this.counter + modulus) % modulus;
    this.counter = counter;
    return this.admit(step >= 1 && step <= 1 + MAX_SKIPPED);
  }
}
