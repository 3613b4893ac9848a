import type Plot from "uplot";
import { maxOf, RAD_PER_DEG } from "../../base/numbers.js";
import { byId } from "../../report/page/dom.js";
import { addPlot, ruled } from "../../report/page/plots.js";
import { PLOTTED_S } from "../history.js";
import type { Past } from "../messages.js";

const HEIGHT_PX = 96;
/** Samples further apart than this are not joined. */
const GAP_S = 0.5;

type Sample = Past["samples"][number];

/** One quantity over the last minute. Its scale is the same to both sides of zero, and never so fine that noise fills it. */
class Strip {
  private readonly plot: Plot;
  private reach: number;

  constructor(
    title: string,
    role: "actual" | "planned",
    private readonly least: number,
    private readonly read: (sample: Sample) => number | null,
  ) {
    this.reach = least;
    this.plot = addPlot(
      byId("charts"),
      { title, series: [{ label: title, role, values: [] }] },
      { axis: [], axisLabel: "s" },
      {
        height: HEIGHT_PX,
        lineWidth: 2,
        padding: [8, 8, 0, 0],
        axes: [
          { ...ruled(), size: 26, space: 40 },
          { ...ruled(), size: 40, splits: () => [-this.reach, 0, this.reach] },
        ],
        legend: { show: false },
        cursor: { show: false },
        scales: { x: { time: false, range: [-PLOTTED_S, 0] }, y: { range: () => [-this.reach, this.reach] } },
      },
    );
  }

  /** The scale suits what the ECU steered, if anything, or a turn by hand at the headland would flatten the rest. */
  show(samples: readonly Sample[]): void {
    const { least, read } = this;
    const steered = samples.filter(([, , , isSteered]) => isSteered);
    const most = maxOf(steered.length > 0 ? steered : samples, (sample) => Math.abs(read(sample) ?? 0));
    this.reach = least * 2 ** Math.ceil(Math.log2(Math.max(most, least) / least));
    const axis = samples.map(([timeS]) => timeS - samples[samples.length - 1][0]);
    this.plot.setData([
      axis,
      samples.map((sample, index) => (axis[index] - axis[index - 1] > GAP_S ? null : read(sample))),
    ]);
  }
}

/** The last minute of error and steering. */
export class Charts {
  private readonly strips = [
    new Strip("Left of the path, cm", "actual", 10, ([, leftM]) => leftM && 100 * leftM),
    new Strip("Wheels to the left, °", "planned", 5, ([, , wheelsRad]) => wheelsRad / RAD_PER_DEG),
  ];

  show({ samples }: Past): void {
    for (const strip of this.strips) strip.show(samples);
  }
}
