import { basename } from "node:path";
import { distance } from "../base/geometry/plane.js";
import { curvatureRateAt } from "../formats/path/figures.js";
import { Follower } from "../formats/route/follower.js";
import { withLaneWidth } from "../formats/route/route.js";
import { maxCurvatureRate, type Vehicle } from "../formats/vehicle/schema.js";
import type { Overlay } from "../planning/overlay.js";
import type { Fitted } from "../planning/teach/fit.js";
import { summaryOf } from "../planning/teach/summary.js";
import { describeFlaw, type Lesson, type Recording } from "../planning/teach/teach.js";
import { chart, mapOf, overlayOn, placeOn, Plotter } from "./compose.js";
import type { ReportData } from "./data.js";

const MAX_DOTS = 15000;

export function teachTiles(main: Fitted): ReportData["tiles"] {
  const { lengthM, fixes, segments, maxErrorM, rmsErrorM, maxCurvaturePerM } = summaryOf(main);
  return [
    { label: "Length", value: `${lengthM.toFixed(1)} m` },
    { label: "Fixes and segments", value: `${fixes}, ${segments}` },
    {
      label: "From the fixes, RMS and worst",
      value: `${(100 * rmsErrorM).toFixed(1)}, ${(100 * maxErrorM).toFixed(1)} cm`,
    },
    {
      label: "Tightest radius",
      value: maxCurvaturePerM > 1e-4 ? `${(1 / maxCurvaturePerM).toFixed(1)} m` : "straight",
    },
  ];
}

function overlayOf(fixes: Recording["fixes"], stretches: readonly Fitted[], main: Fitted): Overlay {
  const dots = fixes.filter((_, index) => index % Math.ceil(fixes.length / MAX_DOTS) === 0);
  const others = stretches
    .filter((stretch) => stretch !== main)
    .map((stretch) => stretch.rows.filter((_, index) => index % 4 === 0));
  return {
    webs: [
      { label: "other stretches", role: "flatness", lines: others },
      { label: "straights found", role: "symmetric", lines: stretches.flatMap(({ straights }) => straights) },
    ],
    dots: [
      { label: "fixes", role: "limit", points: dots.filter(({ doubt }) => !doubt) },
      { label: "doubted fixes", role: "actual", points: dots.filter(({ doubt }) => doubt) },
      {
        label: "points of greatest curvature",
        role: "polynomial",
        points: stretches.flatMap(({ apexes }) => apexes),
      },
    ],
  };
}

/** Gim 2014's figures 4 and 5: the landmarks, the path beside the fixes, and the curvature diagram. The plots are of the main stretch. */
export function teachReport(
  { route, fixes }: Recording,
  { stretches, flaws }: Lesson,
  main: Fitted,
  vehicle: Vehicle,
  toleranceM: number,
  verdict: string,
): ReportData {
  const { rows, measured } = main;
  const follower = new Follower(rows, false);
  const samples = measured
    .map((fix) => ({ ...fix, ...rows[follower.at(fix.stationM).index], row: follower.at(fix.stationM).index }))
    .sort((a, b) => a.s - b.s);
  const plot = new Plotter(samples);
  const rawCurvature = (index: number): number | null => {
    const [a, b, c] = measured.slice(Math.max(index - 1, 0), index + 2);
    const curvature =
      c &&
      (2 * ((b.x - a.x) * (c.y - b.y) - (b.y - a.y) * (c.x - b.x))) /
        (distance(a, b) * distance(b, c) * distance(a, c));
    return Math.abs(curvature) < 1.5 / vehicle.min_radius_m ? curvature : null;
  };
  const site = withLaneWidth({ ...route, points: route.points.slice(0, 1) }, 0);
  return {
    title: basename(route.name),
    subtitle: "A recorded drive as lines, arcs and clothoids, after Gim et al.",
    verdict,
    isGood: stretches.length === 1 && flaws.every(({ action }) => action !== "missed"),
    tiles: teachTiles(main),
    ...mapOf(site, vehicle, rows, []),
    ...overlayOn(site, overlayOf(fixes, stretches, main)),
    ...plot.axis("distance, m", (sample) => sample.s, site),
    charts: [
      chart(
        "Curvature, 1/m",
        plot.series("raw", "web", (_, index) => rawCurvature(index)),
        plot.series("filtered", "actual", (sample) => sample.filteredCurvature),
        plot.series("taught", "planned", (sample) => sample.curvature),
      ),
      chart(
        "Sharpness, 1/m²",
        plot.series("taught", "planned", ({ row }) => curvatureRateAt(rows, row + 1)),
        plot.limits(() => maxCurvatureRate(vehicle)),
      ),
      chart(
        "The fixes' offset from the path, cm",
        plot.series("offset", "actual", (sample) => 100 * sample.offsetM),
        plot.limits(() => 100 * toleranceM),
      ),
      chart(
        "Road-wheel angle at a crawl, °",
        plot.series(
          "taught",
          "planned",
          (sample) => (Math.atan(sample.curvature * vehicle.wheelbase_m) * 180) / Math.PI,
        ),
      ),
    ],
    events: flaws.map((flaw) => {
      const at = flaw.stretch === stretches.indexOf(main) + 1 ? flaw.stationM : undefined;
      return { at, text: describeFlaw(flaw), isAlarm: true, place: placeOn(site, flaw) };
    }),
  };
}
