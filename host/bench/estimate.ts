import type { Reports } from "../formats/can/protocol.js";

export interface Estimate {
  crossTrackM: number;
  /** Two standard deviations. */
  errorM: number;
}

export function estimateIn(ecu: Reports): Estimate {
  return { crossTrackM: ecu.CrossTrack, errorM: ecu.PositionError };
}
