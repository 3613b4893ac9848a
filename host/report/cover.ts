import { basename } from "node:path";
import { type Region, simplifiedLine } from "../base/geometry/region.js";
import type { PathRow } from "../formats/path/row.js";
import type { Cover } from "../planning/cover/plan.js";
import { chart, mapOf, placeOn, Plotter } from "./compose.js";
import type { ReportData, XY } from "./data.js";

const TURN_TOLERANCE_M = 0.01;

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

export function coverTiles({ figures }: Cover): ReportData["tiles"] {
  const { areaHa, lengthM, distanceRatio, idleM, headlands, rows, headingDeg } = figures;
  const minutes = Math.round(figures.durationS / 60);
  return [
    { label: "Worked", value: `${percent(figures.workedShare)} of ${areaHa.toFixed(2)} ha` },
    { label: "Overlap", value: percent(figures.overlapShare) },
    { label: "Distance", value: `${lengthM.toFixed(0)} m, ${distanceRatio.toFixed(2)} × area / width` },
    { label: "Idle distance", value: `${idleM.toFixed(0)} m` },
    { label: "Time", value: minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min` },
    { label: "Headland laps", value: String(headlands) },
    { label: "Rows", value: `${rows}${headingDeg === undefined ? "" : `, at ${headingDeg.toFixed(1)}°`}` },
    { label: "Changes of direction", value: String(figures.changesOfDirection) },
    { label: "Least room", value: `${(100 * figures.minClearanceM).toFixed(0)} cm` },
  ];
}

/** The stretches that are driven with the implement up. */
function idleRuns(path: readonly PathRow[]): PathRow[][] {
  const runs: PathRow[][] = [];
  path.forEach((row, index) => {
    const wasIdle = index > 0 && !path[index - 1].isWorking;
    if (wasIdle) runs[runs.length - 1].push(row);
    else if (!row.isWorking) runs.push([row]);
  });
  return runs;
}

export function coverReport(cover: Cover): ReportData {
  const { field, vehicle, widthM, path, worked, figures, warnings } = cover;
  const site = { points: [{ ...path[0], leftM: 0, rightM: 0 }], isClosed: false };
  const onMap = (lines: Region): XY[][] => lines.map((line) => line.map((point) => placeOn(site, point)));
  const plot = new Plotter(path);
  const map = mapOf(site, vehicle, path, []);
  const turns = onMap(idleRuns(path).map((run) => simplifiedLine(run, TURN_TOLERANCE_M)));
  return {
    title: basename(field.name),
    subtitle: `Worked ${widthM} m at a time`,
    verdict: `The path works ${percent(figures.workedShare)} of the field, and keeps the whole body inside it.`,
    isGood: true,
    tiles: coverTiles(cover),
    ...map,
    areas: [
      { label: "not worked", role: "unworked", rings: onMap(field.region) },
      { label: "worked", role: "worked", rings: onMap(worked) },
    ],
    webs: [{ label: "implement up", role: "symmetric", lines: turns }],
    ...plot.axis("distance, m", (row) => row.s, site),
    charts: [
      chart(
        "Curvature, 1/m",
        plot.series("path", "planned", (row) => row.curvature),
        plot.limits(() => 1 / vehicle.min_radius_m),
      ),
      chart(
        "Implement down",
        plot.series("working", "planned", (row) => Number(row.isWorking)),
      ),
      chart(
        "Direction",
        plot.series("forwards or in reverse", "planned", (row) => row.direction),
      ),
    ],
    events: warnings.map((text) => ({ text, isAlarm: true })),
  };
}
