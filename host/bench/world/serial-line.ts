import { clamp } from "../../base/numbers.js";
import { MAX_GNSS_AGE_US } from "../../ecu/link/step.js";

/** Bytes that have arrived, and when the first of them did. */
export interface Arrival {
  bytes: Buffer;
  firstS: number;
}

export function ageUs({ firstS }: Arrival, timeS: number): number {
  return clamp(Math.round((timeS - firstS) * 1e6), 0, MAX_GNSS_AGE_US);
}

const NOTHING = Buffer.alloc(0);
/** A sender with more than this much waiting drops what it would add, as a receiver on too slow a line does. */
const MAX_BACKLOG_S = 0.5;

/** A UART line: bytes take ten bits each at the baud rate. */
export class SerialLine {
  private readonly bursts: { startS: number; bytes: Buffer }[] = [];
  private readonly byteS: number;
  private freeS = 0;

  constructor(baud: number) {
    this.byteS = 10 / baud;
  }

  send(bytes: Buffer, atS: number): void {
    if (this.freeS - atS > MAX_BACKLOG_S) return;
    const startS = Math.max(atS, this.freeS);
    this.bursts.push({ startS, bytes });
    this.freeS = startS + bytes.length * this.byteS;
  }

  /** Takes up to `limit` of the bytes that have arrived by a time. */
  take(timeS: number, limit: number): Arrival {
    const firstS = (this.bursts.at(0)?.startS ?? timeS) + this.byteS;
    let bytes: Buffer = NOTHING;
    for (let burst = this.bursts.at(0); burst; burst = this.bursts.at(0)) {
      const count = Math.min(Math.floor((timeS - burst.startS) / this.byteS), burst.bytes.length, limit - bytes.length);
      if (count > 0) bytes = Buffer.concat([bytes, burst.bytes.subarray(0, count)]);
      if (count < burst.bytes.length) {
        if (count > 0)
          this.bursts[0] = { startS: burst.startS + count * this.byteS, bytes: burst.bytes.subarray(count) };
        break;
      }
      this.bursts.shift();
    }
    return { bytes, firstS };
  }
}
