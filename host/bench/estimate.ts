import { RollState } from "../../assembly/boundary/status.js";
import type { Reports } from "../formats/can/protocol.js";

/** What the ECU reports of its place, and of what it has learnt. */
export interface Estimate {
  crossTrackM: number;
  /** Two standard deviations. */
  errorM: number;
  zeroRad: number;
  gain: number;
  slipRad: number;
  playRad: number;
  /** NaN while it has none. */
  rollRad: number;
}

export function estimateIn(ecu: Reports): Estimate {
  return {
    crossTrackM: ecu.CrossTrack,
    errorM: ecu.PositionError,
    zeroRad: ecu.SteeringZero,
    gain: ecu.SteeringGain || 1,
    slipRad: ecu.SideSlip,
    playRad: ecu.Play,
    rollRad: ecu.RollState === RollState.Used ? ecu.Roll : NaN,
  };
}
