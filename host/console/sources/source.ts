import type { StepRecord } from "../../ecu/link/step.js";
import type { Live } from "../messages.js";

export interface Tick {
  /** Since the tick that began this run of them. */
  timeS: number;
  record: StepRecord;
  spans: Buffer[];
  /** On the first of a run: whether the firmware has just started, or was running already. */
  begins?: "started" | "joined";
  /** Whether the link has lost a tick of this run. */
  isBroken?: boolean;
  truth?: () => Live["truth"];
}

export interface Observer {
  /** The ECU's image, which is empty if it has none. */
  onImage(image: Uint8Array): void;
  onTick(tick: Tick): void;
  /** Why no ticks come for now. */
  onPause(why: string): void;
}

/** A planned route. `bench` is what a simulated vehicle needs besides the image, in a form that costs nothing to keep. */
export interface Upload {
  image: Uint8Array;
  bench: Uint8Array;
}

/** An ECU that the console watches. Nothing here can engage it or steer. */
export interface Source {
  readonly title: string;
  /** Of its firmware. */
  readonly moduleCrc: number;
  start(observer: Observer): void;
  /** Both of these restart the firmware, which a board refuses while it steers. */
  upload(upload: Upload): Promise<void>;
  restart(): Promise<void>;
  /** The whole shift, to the left of the route. */
  nudge(leftM: number): Promise<void>;
  close(): Promise<void>;
}
