import { EMPTY } from "./scanner";

const DAY_MS: i32 = 86400000;
/** An arrival further than this from where the receiver's own clock puts it starts the count afresh. */
const MAX_JITTER_US: i32 = 40000;
const MAX_GAP_MS: i32 = 5000;
const LONGEST_EPOCH_US: i32 = 1000000;
/** A sentence without a time belongs to the current epoch if it begins this soon after it. */
const BURST_US: i32 = 60000;
/** How late an attitude sensor's message may be. */
const LATE_US: i32 = 200000;

/**
 * Says when an epoch's first byte would have arrived without jitter, on the board's clock. UTC is used only for the
 * steps between epochs, so midnight and receiver restarts do no harm.
 */
@final
@unmanaged
export class EpochClock {
  private utcMs: i32 = EMPTY;
  private epochUs: i32 = 0;

  stamp(utcMs: i32, arrivalUs: i32): i32 {
    const sinceEpochUs = arrivalUs - this.epochUs;
    if (utcMs == EMPTY) return this.utcMs != EMPTY && <u32>sinceEpochUs < <u32>BURST_US ? this.epochUs : arrivalUs;
    const stepMs = (utcMs - this.utcMs + DAY_MS) % DAY_MS;
    if (stepMs == 0 && this.utcMs != EMPTY && abs(sinceEpochUs) < LONGEST_EPOCH_US) return this.epochUs;

    const lateUs = sinceEpochUs - min(stepMs, MAX_GAP_MS) * 1000;
    const isInStep = this.utcMs != EMPTY && stepMs < MAX_GAP_MS && lateUs > -MAX_JITTER_US && lateUs < MAX_JITTER_US;
    // Bytes can be held up but never come early, so early arrivals are believed much more than late ones.
    this.epochUs = isInStep ? arrivalUs - lateUs + (lateUs < 0 ? lateUs / 2 : lateUs / 32) : arrivalUs;
    this.utcMs = utcMs;
    return this.epochUs;
  }

  /**
   * The same for a message that may be out of step with the fixes, and so must not set the clock. Only its milliseconds
   * count, as its seconds may be GPS time's.
   */
  place(ms: i32, arrivalUs: i32): i32 {
    const sinceEpochUs = arrivalUs - this.epochUs;
    if (ms == EMPTY || this.utcMs == EMPTY || <u32>sinceEpochUs > <u32>(MAX_GAP_MS * 1000))
      return this.stamp(EMPTY, arrivalUs);
    const stepUs = (((ms - this.utcMs) % 1000) - 1000) * 1000;
    const lateUs = ((sinceEpochUs - stepUs + MAX_JITTER_US) % 1000000) - MAX_JITTER_US;
    return lateUs < LATE_US ? arrivalUs - lateUs : this.stamp(EMPTY, arrivalUs);
  }
}
