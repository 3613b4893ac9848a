// The report's page. It runs in the browser, after Leaflet and uPlot.
import type * as Leaflet from "leaflet";
import type Plot from "uplot";
import type { Chart, ReportData } from "../data.js";
import { add, byId, colour, showTiles } from "./dom.js";
import { addArea, boundsOf, createMap, drawSite, hasLane, onMap, outlineAt } from "./map.js";
import { Playback } from "./playback.js";
import { addPlot } from "./plots.js";

declare const L: typeof Leaflet;

const CHART_HEIGHT = 135;
/** Following the vehicle, the map is at first so many of its lengths wide. */
const FOLLOWED_LENGTHS = 30;

const data = JSON.parse(byId("data").textContent) as ReportData;
const map = createMap(byId("map")).fitBounds(boundsOf(data), { padding: [40, 40] });
drawSite(map, data);
L.control.scale({ imperial: false }).addTo(map);

// What moves is drawn apart from the rest, which need then not be drawn again.
const renderer = L.svg();
const body = addArea(map, "ink", [], {
  stroke: true,
  color: colour("ink"),
  weight: 2,
  fillOpacity: 0.15,
  renderer,
  className: "vehicle",
});
const movers = (data.movers ?? []).map(() => addArea(map, "obstacle", [], { renderer, className: "mover" }));
const plots: Plot[] = [];
let hasFollowed = false;

function showVehicle(index: number): void {
  body.setLatLngs(outlineAt(data.outline, data.poses[index]));
  data.movers?.forEach(({ outline, poses }, mover) => {
    const pose = poses[index];
    movers[mover].setLatLngs(pose ? outlineAt(outline, pose) : []);
  });
}

function showMoment(index: number, isFollowed: boolean): void {
  showVehicle(index);
  for (const plot of plots) plot.setCursor({ left: plot.valToPos(data.axis[index], "x"), top: 0 }, false);
  if (!isFollowed) return;
  const alongM = data.outline.map(([ahead]) => ahead);
  const zoom = Math.log2(map.getSize().x / (FOLLOWED_LENGTHS * (Math.max(...alongM) - Math.min(...alongM))));
  map.setView(onMap(data.poses[index]), hasFollowed ? map.getZoom() : Math.max(map.getZoom(), zoom), {
    animate: false,
  });
  hasFollowed = true;
}

const playback = data.axis.length > 1 ? new Playback(data.axis, data.axisLabel, showMoment) : undefined;

function showStretch(min: number, max: number): void {
  for (const plot of plots) plot.setScale("x", { min, max });
  const poses = data.poses.filter((_, index) => data.axis[index] >= min && data.axis[index] <= max);
  if (poses.length > 0) map.fitBounds(L.latLngBounds(poses.map(onMap)), { padding: [60, 60], maxZoom: 5.5 });
}

function markEvents(plot: Plot): void {
  const { left, top, width, height } = plot.bbox;
  const position = (at: number): number => Math.min(Math.max(plot.valToPos(at, "x", true), left - 2), left + width);
  plot.ctx.save();
  plot.ctx.fillStyle = colour("alarm");
  for (const { at, until } of data.events.filter((event) => event.isAlarm)) {
    if (at === undefined) continue;
    plot.ctx.globalAlpha = until === undefined ? 0.6 : 0.1;
    plot.ctx.fillRect(position(at), top, Math.max(position(until ?? at) - position(at), devicePixelRatio), height);
  }
  plot.ctx.restore();
}

function drawChart(chart: Chart): void {
  const onSelect = (plot: Plot): void => {
    const { left, width: selected } = plot.select;
    if (selected > 2) showStretch(plot.posToVal(left, "x"), plot.posToVal(left + selected, "x"));
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
  };
  const plot = addPlot(byId("charts"), chart, data, {
    height: CHART_HEIGHT,
    cursor: {
      y: false,
      sync: { key: "all", filters: { pub: (type) => type === "mousemove" || type === "mouseleave" } },
      drag: { setScale: false },
    },
    hooks: { drawClear: [markEvents], setSelect: [onSelect] },
  });
  plot.over.addEventListener("mousemove", () => {
    if (typeof plot.cursor.idx === "number" && playback?.point(plot.cursor.idx)) showVehicle(plot.cursor.idx);
  });
  plot.over.addEventListener("dblclick", () => showStretch(data.axis[0], data.axis[data.axis.length - 1]));
  plots.push(plot);
}

function drawKey(): void {
  const areas = [
    ...(hasLane(data) ? ["lane"] : []),
    ...(data.obstacles.length + movers.length > 0 ? ["obstacle"] : []),
  ];
  for (const { label, role } of [
    ...areas.map((name) => ({ label: name, role: name })),
    ...(data.areas ?? []),
    ...data.lines,
    ...(data.webs ?? []),
    ...(data.dots ?? []),
  ]) {
    add(byId("key"), "span", label, role).style.setProperty("--swatch", colour(role));
  }
}

function listEvents(): void {
  const unit = data.axisLabel.split(", ")[1];
  for (const { at, text, isAlarm, place } of data.events) {
    const row = add(byId("events"), "tr", "", isAlarm ? "alarm" : "");
    add(row, "td", at === undefined ? "" : `${at.toFixed(2)} ${unit}`);
    add(row, "td", text);
    row.addEventListener("click", () => {
      if (at !== undefined) playback?.seek(at);
      if (place) map.setView(onMap(place), 4);
    });
  }
}

document.title = `Steerline: ${data.title}`;
for (const key of ["title", "subtitle", "verdict"] as const) byId(key).textContent = data[key];
byId("verdict").classList.toggle("good", data.isGood);
showTiles(byId("tiles"), data.tiles);
drawKey();
listEvents();
if (data.axis.length > 0) {
  data.charts.forEach(drawChart);
  showVehicle(0);
}
