import type Plot from "uplot";
import { RAD_PER_DEG } from "../../base/numbers.js";
import { byId } from "../../report/page/dom.js";
import { addPlot, ruled } from "../../report/page/plots.js";
import { PLOTTED_S } from "../history.js";
import type { Past } from "../messages.js";

const HEIGHT_PX = 96;
/** Samples further apart than this are not joined. */
const GAP_S = 0.5;

/** Its scale is the same to both sides of zero, and never so fine that noise fills it. */
function addStrip(title: string, role: "actual" | "planned", least: number): Plot {
  const range = (_: Plot, low: number | null, high: number | null): [number, number] => {
    const reach = least * 2 ** Math.ceil(Math.log2(Math.max(-(low ?? 0), high ?? 0, least) / least));
    return [-reach, reach];
  };
  return addPlot(
    byId("charts"),
    { title, series: [{ label: title, role, values: [] }] },
    { axis: [], axisLabel: "s" },
    {
      height: HEIGHT_PX,
      lineWidth: 2,
      padding: [8, 8, 0, 0],
      axes: [
        { ...ruled(), size: 26, space: 40 },
        { ...ruled(), size: 40, splits: (_, __, low, high) => [low, 0, high] },
      ],
      legend: { show: false },
      cursor: { show: false },
      scales: { x: { time: false, range: [-PLOTTED_S, 0] }, y: { range } },
    },
  );
}

/** The last minute of error and steering. */
export class Charts {
  private readonly error = addStrip("Left of the path, cm", "actual", 10);
  private readonly wheels = addStrip("Wheels to the left, °", "planned", 5);

  show({ samples }: Past): void {
    const nowS = samples.at(-1)?.[0] ?? 0;
    const axis = samples.map(([timeS]) => timeS - nowS);
    const column = (at: 1 | 2, scale: number): (number | null)[] =>
      samples.map((sample, index) =>
        sample[at] === null || axis[index] - axis[index - 1] > GAP_S ? null : scale * sample[at],
      );
    this.error.setData([axis, column(1, 100)]);
    this.wheels.setData([axis, column(2, 1 / RAD_PER_DEG)]);
  }
}
