import type { ConditionSettings } from "./schema.js";

/** A set of raw values, as `SignalField` in assembly/boundary/actuator.ts holds it. */
export interface Condition {
  mask: number;
  lowest: number;
  /** From `lowest` to the highest. */
  span: number;
  /** One for each value from `lowest`. The last stands for all from there on. */
  bits: number;
  isInverted: boolean;
}

export const LISTED_SPAN = 31;

export function conditionOf({ mask = -1, values, except, range }: Omit<ConditionSettings, "signal">): Condition {
  const listed = range ?? values ?? except ?? [];
  const lowest = Math.min(...listed);
  const bits = range ? -1 : listed.reduce((all, value) => all | (1 << (value - lowest)), 0);
  return { mask, lowest, span: Math.max(...listed) - lowest, bits, isInverted: except !== undefined };
}

export function holds({ mask, lowest, span, bits, isInverted }: Condition, raw: number): boolean {
  const n = ((raw & mask) - lowest) >>> 0;
  return (n <= span && ((bits >>> Math.min(n, LISTED_SPAN)) & 1) === 1) !== isInverted;
}
