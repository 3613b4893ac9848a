import { Timing } from "../../assembly/boundary/calls.js";
import { MAX_STEP_FRAMES } from "../ecu/ecu.js";
import type { Step } from "../ecu/link/step.js";
import type { Target } from "../ecu/targets/target.js";
import type { CanFrame } from "../formats/can/frame.js";
import type { Drive } from "./drive.js";
import { ageUs } from "./world/serial-line.js";
import type { World } from "./world/world.js";

/** The idle time that the planner gets between ticks: for slices of the usual size, about half of a 168 MHz core's. */
export const SLICES_PER_TICK = 10;
const LATE_TICK_STRIDE = 5;
const PROGRESS_TICKS = 50;

/** Makes the ECU's steps from what a world sends it. */
export class StepSource {
  private frames: CanFrame[] = [];

  constructor(
    private readonly world: World,
    private readonly clockStartUs = 0,
  ) {}

  /** Call once for each of the world's ticks. There is no step where a fault keeps the tick from the ECU. */
  next(): Step | undefined {
    const { world } = this;
    this.frames = this.frames.concat(world.canFrames()).slice(-MAX_STEP_FRAMES);
    if (world.has("late-tick") && world.tick % LATE_TICK_STRIDE !== 0) return undefined;
    const arrival = world.gnssBytes();
    return {
      timeUs: (this.clockStartUs + world.tick * Timing.TickUs) >>> 0,
      slices: SLICES_PER_TICK,
      gnss: arrival.bytes,
      gnssAgeUs: ageUs(arrival, world.timeS),
      frames: this.frames.splice(0),
    };
  }
}

/** Drives to the end, with the target's time held in step with the simulation's. */
export async function driveInLockStep(
  drive: Drive,
  target: Pick<Target, "step">,
  onProgress?: (stationM: number) => void,
): Promise<void> {
  const { world, log } = drive;
  const source = new StepSource(world, drive.setup.conditions.clockStartUs);
  while (!drive.ending) {
    const step = source.next();
    if (step) {
      const pending = target.step(step);
      const { slices, spans, sent } = pending instanceof Promise ? await pending : pending;
      // A small buffer is part of a pool, all of which it would keep from being freed.
      for (const span of spans) log.spans.push(Buffer.alloc(span.length, span));
      log.add(world.timeS, { ...step, slices, sent }, world.deliver(sent));
    }
    drive.advance();
    if (world.tick % PROGRESS_TICKS === 0) onProgress?.(drive.stationM);
  }
}
