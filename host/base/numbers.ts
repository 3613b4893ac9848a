export const RAD_PER_DEG = Math.PI / 180;

export function clamp(value: number, low: number, high: number): number {
  return Math.min(Math.max(value, low), high);
}

export function lerp(from: number, to: number, share: number): number {
  return from + (to - from) * share;
}

/** The same direction, within [-pi, pi]. */
export function wrapAngle(angle: number): number {
  return angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));
}

export function rounded(value: number, decimals: number): number {
  return Number(value.toFixed(decimals)) + 0;
}

/** Like `toFixed`, but never "-0.00". */
export function fixed(value: number, decimals: number): string {
  const text = value.toFixed(decimals);
  return value < 0 && value > -1 && Number(text) === 0 ? text.slice(1) : text;
}

export function degrees(radians: number): string {
  return `${(radians / RAD_PER_DEG).toFixed(1)}°`;
}

export function maxOf<T>(items: readonly T[], measure: (item: T) => number): number {
  return items.reduce((most, item) => Math.max(most, measure(item)), -Infinity);
}

export function minOf<T>(items: readonly T[], measure: (item: T) => number): number {
  return -maxOf(items, (item) => -measure(item));
}

export function rms(values: readonly number[]): number {
  return Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / Math.max(values.length, 1));
}
