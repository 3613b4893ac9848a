import { type Drive, leastRoomM, type Sample } from "./drive.js";
import type { Tracking } from "./tracking.js";

/** What the summary needs of the samples, which a long drive has too many of to hold. */
export class Tally {
  last: Sample | undefined;
  outside: Sample | undefined;
  contact: Sample | undefined;
  engaged = 0;
  interventions = 0;
  squaresM2 = 0;
  worstM = 0;
  clearanceM = Infinity;
  roomM = Infinity;
  lateralMps2 = 0;
  share = 0;

  add(sample: Sample, offsetM: number): void {
    if (sample.clearanceM < 0) this.outside ??= sample;
    if (sample.roomM === 0) this.contact ??= sample;
    if (sample.isEngaged) {
      this.engaged++;
      this.interventions += this.last?.isEngaged ? 0 : 1;
      this.squaresM2 += offsetM * offsetM;
      this.worstM = Math.max(this.worstM, Math.abs(offsetM));
    }
    this.clearanceM = Math.min(this.clearanceM, sample.clearanceM);
    this.roomM = Math.min(this.roomM, sample.roomM);
    this.lateralMps2 = Math.max(this.lateralMps2, Math.abs(sample.speedMps * sample.yawRateRadps));
    this.share = Math.max(this.share, sample.share);
    this.last = sample;
  }
}

type Tracked = [Sample, Tracking];

/** Of each run of a long drive's samples, the last is kept, and those that are highest by one of these. */
const EXTREMES: ((tracked: Tracked) => number)[] = [
  ([{ isEngaged }, { offsetM }]) => (isEngaged ? Math.abs(offsetM) : 0),
  ([sample]) => -leastRoomM(sample),
  ([{ speedMps, yawRateRadps }]) => Math.abs(speedMps * yawRateRadps),
];

/** Goes through the trace once. Leaves the samples that are kept in the drive, and returns their tracking. */
export function review(drive: Drive, track: (sample: Sample) => Tracking, tally: Tally): Tracking[] {
  const { trace } = drive;
  const stride = trace.length > trace.limit ? Math.ceil(((EXTREMES.length + 1) * trace.length) / trace.limit) : 1;
  const [samples, tracking, run]: [Sample[], Tracking[], Tracked[]] = [[], [], []];
  let count = 0;
  for (const sample of trace) {
    const tracked = track(sample);
    tally.add(sample, tracked.offsetM);
    run.push([sample, tracked]);
    if (++count < trace.length && run.length < stride) continue;
    const peaks =
      stride === 1 ? [] : EXTREMES.map((measure) => run.reduce((a, b) => (measure(b) > measure(a) ? b : a)));
    for (const [kept, its] of run.filter((item) => item[0] === sample || peaks.includes(item))) {
      samples.push(kept);
      tracking.push(its);
    }
    run.length = 0;
  }
  drive.samples = samples;
  return tracking;
}
