import { CanFrame } from "./frame";
import { isWhole } from "./protection";

const METRES_PER_UNIT: f32 = 0.001;

/** FIELD_NUDGE. It gives the whole shift rather than a step, so a frame that is repeated or lost does no harm. */
export function nudgeIn(frame: CanFrame, otherwiseM: f32): f32 {
  return isWhole(frame) ? METRES_PER_UNIT * <f32>frame.data.read<i16>(2) : otherwiseM;
}
