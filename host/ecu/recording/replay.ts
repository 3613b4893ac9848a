import { type CanFrame, formatFrame } from "../../formats/can/frame.js";
import type { StepRecord } from "../link/step.js";
import type { Target } from "../targets/target.js";

export interface Difference {
  tick: number;
  timeS: number;
  /** Counted over all that the ECU sent, from 1. */
  frame: number;
  recorded: string;
  replayed: string;
}

export interface Comparison {
  ticks: number;
  frames: number;
  difference?: Difference;
}

function describe(frame: CanFrame | undefined): string {
  return frame ? formatFrame(frame) : "nothing";
}

/** Feeds recorded steps to a target, as far as the first frame that differs. `nmea` replaces their receiver bytes. */
export async function replaySteps(steps: Iterable<StepRecord>, target: Target, nmea?: Buffer): Promise<Comparison> {
  let [ticks, frames, nmeaAt, elapsedUs] = [0, 0, 0, 0];
  let lastUs: number | undefined;
  for (const step of steps) {
    elapsedUs += (step.timeUs - (lastUs ?? step.timeUs)) >>> 0;
    lastUs = step.timeUs;
    const { sent } = await target.step(
      nmea ? { ...step, gnss: nmea.subarray(nmeaAt, (nmeaAt += step.gnss.length)) } : step,
    );
    for (let i = 0; i < Math.max(sent.length, step.sent.length); i++) {
      const [recorded, replayed] = [step.sent.at(i), sent.at(i)];
      if (recorded && recorded.id === replayed?.id && recorded.data.equals(replayed.data)) continue;
      const difference = {
        tick: ticks,
        timeS: elapsedUs / 1e6,
        frame: frames + i + 1,
        recorded: describe(recorded),
        replayed: describe(replayed),
      };
      return { ticks, frames: frames + i, difference };
    }
    ticks++;
    frames += sent.length;
  }
  return { ticks, frames };
}
