import type { Fault } from "./faults.js";
import type { MotoristKind } from "./motorist.js";

export type SentenceKind = "GGA" | "RMC" | "VTG" | "GST" | "HDT";

/** How the simulated world differs from what the firmware is told. */
export interface Conditions {
  seed: number;
  faults: Fault[];
  /** The GGA quality, and the position's standard deviation on each axis. Half of its variance wanders slowly. */
  fixQuality: number;
  positionNoiseM: number;
  velocityNoiseMps: number;
  fixRateHz: number;
  sentences: SentenceKind[];
  /** By this share each axle's stiffness and the actuator's delay are off, up or down as the seed has it. */
  mismatch: number;
  /** In place of that, what the actuator's delay is multiplied by. */
  delayFactor?: number;
  /** What the steering sensor reads with the wheels straight. */
  steeringZeroRad: number;
  /** How far to the left of the path the driver keeps until the ECU engages. */
  startOffsetM: number;
  /** A person who steers in place of the ECU, and whether assist mode is on for them. */
  motorist?: MotoristKind;
  assists?: boolean;
  /** The board's clock at the start. */
  clockStartUs: number;
}

export const DEFAULT_CONDITIONS: Conditions = {
  seed: 1,
  faults: [],
  fixQuality: 4,
  positionNoiseM: 0.02,
  velocityNoiseMps: 0.03,
  fixRateHz: 10,
  sentences: ["GGA", "RMC", "GST"],
  mismatch: 0.1,
  steeringZeroRad: 0,
  startOffsetM: 0,
  clockStartUs: 0,
};
