// The server and the page each keep one, so that a page which opens late has the same past.
import type { Live, Past, Steered } from "./messages.js";

export const PLOTTED_S = 60;
export const TRACK_S = 1800;
const MAX_TRACK_POINTS = 10000;
/** The track's last point moves with the vehicle, until the line to it would be this far off the way that was driven. */
const SAG_M = 0.02;
const LEAST_STEP_M = 0.5;
const MOST_STEP_M = 20;

function steeredOf({ state, isWorking }: Live): Steered {
  return isWorking ? "working" : state === "engaged" || state === "handover" ? "ecu" : "hand";
}

/** The last minute's error and steering, and the last half hour's track. */
export class History {
  constructor(readonly past: Past = { track: [], samples: [] }) {}

  add(live: Live): void {
    const { track, samples } = this.past;
    samples.push([live.timeS, live.crossTrackM ?? null, live.wheelsRad, steeredOf(live) !== "hand"]);
    while (samples[0][0] < live.timeS - PLOTTED_S) samples.shift();
    if (live.pose && live.hasHeading) this.extend(live, live.pose);
    while (track.length > MAX_TRACK_POINTS || (track.length > 0 && track[0][2] < live.timeS - TRACK_S)) track.shift();
  }

  private extend(live: Live, [x, y, heading]: NonNullable<Live["pose"]>): void {
    const { track } = this.past;
    const [from, last] = [track.at(-2), track.at(-1)];
    const steered = steeredOf(live);
    if (from && last?.[3] === steered) {
      const [eastM, northM] = [last[0] - from[0], last[1] - from[1]];
      const lengthM = Math.hypot(eastM, northM);
      const sagM = Math.abs(eastM * Math.sin(heading) - northM * Math.cos(heading)) / 4;
      const hasTurnedBack = Math.hypot(x - from[0], y - from[1]) < lengthM - 5 * SAG_M;
      const isLeap = Math.hypot(x - last[0], y - last[1]) > MOST_STEP_M;
      if (!isLeap && (lengthM < LEAST_STEP_M || (sagM < SAG_M && lengthM < MOST_STEP_M && !hasTurnedBack))) track.pop();
    }
    track.push([x, y, live.timeS, steered]);
  }

  /** The unbroken stretches that were steered in some way. */
  runs(kinds: readonly Steered[]): [x: number, y: number][][] {
    const runs: [number, number][][] = [];
    let isRunning = false;
    this.past.track.forEach(([x, y, , steered], index, track) => {
      const [fromX, fromY] = track[Math.max(index - 1, 0)];
      const isWanted = index > 0 && kinds.includes(steered) && Math.hypot(x - fromX, y - fromY) < 1.5 * MOST_STEP_M;
      if (isWanted && !isRunning) runs.push([[fromX, fromY]]);
      if (isWanted) runs[runs.length - 1].push([x, y]);
      isRunning = isWanted;
    });
    return runs;
  }
}
