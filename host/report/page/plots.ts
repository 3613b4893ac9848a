// The plots of the report and of the console.
import type Plot from "uplot";
import type { Chart, ReportData } from "../data.js";
import { add, colour } from "./dom.js";

declare const uPlot: typeof Plot;

const PADDING_PX = 20;

export function ruled(): Plot.Axis {
  return { grid: { stroke: colour("grid") }, ticks: { show: false }, stroke: colour("faint") };
}

/** Adds a card with a title and a plot, which keeps to the card's width. */
export function addPlot(
  parent: HTMLElement,
  { title, series }: Chart,
  { axis, axisLabel }: Pick<ReportData, "axis" | "axisLabel">,
  { lineWidth = 1.3, ...options }: Partial<Plot.Options> & { height: number; lineWidth?: number },
): Plot {
  const card = add(parent, "div", "", "chart");
  add(card, "h2", title);
  const size = (): { width: number; height: number } => ({
    width: Math.max(card.clientWidth - PADDING_PX, 0),
    height: options.height,
  });
  const lines = series.map(({ label, role }) => ({
    label,
    stroke: colour(role),
    width: role === "limit" ? 1 : lineWidth,
    dash: role === "limit" ? [5, 4] : undefined,
    class: label ? "labelled" : "unlabelled",
    points: { show: false },
  }));
  const usual = { scales: { x: { time: false } }, axes: [{ ...ruled(), size: 26 }, ruled()] };
  const plot = new uPlot(
    { ...usual, ...options, ...size(), series: [{ label: axisLabel }, ...lines] },
    [axis, ...series.map(({ values }) => values)],
    card,
  );
  new ResizeObserver(() => plot.width !== size().width && requestAnimationFrame(() => plot.setSize(size()))).observe(
    card,
  );
  return plot;
}
