import type { QpStatus } from "../../../assembly/boundary/calls.js";
import type { CanFrame } from "../../formats/can/frame.js";
import type { PackedQp } from "../../formats/qp/problem.js";
import type { Step } from "../link/step.js";

export interface StepResult {
  /** Calls of `plan` that were made. */
  slices: number;
  /** `SpanRecord`s that those published. */
  spans: Buffer[];
  sent: CanFrame[];
}

/** Counted on the emulator: instructions, not a chip's cycles. */
export interface Instructions {
  tickMax: number;
  sliceMax: number;
  replanMax: number;
}

export interface Measurements {
  instructions?: Instructions;
  /** High-water marks. */
  memory?: { stackBytes?: number; runtimePoolBytes: number };
}

export interface QpAnswer {
  status: QpStatus;
  x: number[];
  iterations: number;
  instructions?: number;
}

/** Somewhere that the firmware runs in lock-step with the host. */
export interface Target {
  step(step: Step): StepResult | Promise<StepResult>;
  /** Undefined if the problem does not fit the target's memory. */
  solve(problem: PackedQp): Promise<QpAnswer | undefined>;
  measure(): Promise<Measurements>;
}
