import type { Pose } from "../base/geometry/plane.js";
import { RAD_PER_DEG } from "../base/numbers.js";
import type { Estimate } from "../bench/estimate.js";
import { chart, type Plotter } from "./compose.js";
import type { Chart } from "./data.js";

/** What the ECU has learnt. A simulated drive also has the true roll. */
export function learntCharts<T extends Pose>(
  plot: Plotter<T>,
  estimateOf: (sample: T) => Estimate,
  trueRollOf?: (sample: T) => number,
): Chart[] {
  const degrees = (
    label: string,
    role: "actual" | "planned" | "flatness",
    of: (sample: T) => number,
  ): Chart["series"][0] =>
    plot.series(label, role, (sample) => (Number.isNaN(of(sample)) ? null : of(sample) / RAD_PER_DEG));
  const rolls = [
    ...(trueRollOf ? [degrees("body", "actual", trueRollOf)] : []),
    degrees("measured", "planned", (sample) => estimateOf(sample).rollRad),
  ].filter(({ values }) => values.some(Boolean));
  return [
    chart(
      "Learnt steering and side slip, °",
      degrees("zero", "actual", (sample) => estimateOf(sample).zeroRad),
      degrees("play", "planned", (sample) => estimateOf(sample).playRad),
      degrees("slip", "flatness", (sample) => estimateOf(sample).slipRad),
    ),
    chart(
      "Learnt steering gain",
      plot.series("gain", "actual", (sample) => estimateOf(sample).gain),
    ),
    ...(rolls.length > 0 ? [chart("Roll, °", rolls)] : []),
  ];
}
