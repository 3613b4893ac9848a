// Runs in the browser, inlined after Leaflet and uPlot, so it can import only types.
import type * as Leaflet from "leaflet";
import type Plot from "uplot";
import type { Chart, Place, ReportData, XY } from "../data.js";

declare const L: typeof Leaflet;
declare const uPlot: typeof Plot;

const CHART_HEIGHT = 135;
const CORNER_STEP_RAD = 0.1;

const byId = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;
const colour = (name: string): string => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
const onMap = ([x, y]: readonly number[]): Leaflet.LatLngTuple => [y, x];
const data = JSON.parse(byId("data").textContent) as ReportData;
const hasLane = data.lane.some(([, , left, right]) => left + right > 0);

function add(parent: HTMLElement, tag: string, text = "", className = ""): HTMLElement {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text, className }));
}

/** A quadrilateral for each segment and a fan outside each corner, all wound the same way so that they fill as one. */
function laneShapes(): XY[][] {
  const headings = data.lane.slice(1).map(([x, y], i) => Math.atan2(y - data.lane[i][1], x - data.lane[i][0]));
  const beside = (i: number, heading: number, side: number): XY => {
    const [x, y, left, right] = data.lane[i];
    const reach = side > 0 ? left : -right;
    return [x - reach * Math.sin(heading), y + reach * Math.cos(heading)];
  };
  return headings.flatMap((heading, i) => {
    const quad = [beside(i, heading, -1), beside(i + 1, heading, -1), beside(i + 1, heading, 1), beside(i, heading, 1)];
    const change = (headings.at(i + 1) ?? heading) - heading;
    const turn = Math.atan2(Math.sin(change), Math.cos(change));
    const steps = Math.ceil(Math.abs(turn) / CORNER_STEP_RAD);
    const fan = Array.from({ length: steps + 1 }, (_, k) =>
      beside(i + 1, heading + (turn * k) / steps, turn > 0 ? -1 : 1),
    );
    const corner: XY = [data.lane[i + 1][0], data.lane[i + 1][1]];
    return steps > 0 ? [quad, [corner, ...(turn > 0 ? fan : fan.reverse())]] : [quad];
  });
}

function drawAreas(map: Leaflet.Map): void {
  for (const { role, rings } of data.areas ?? []) {
    const style = { stroke: false, fillColor: colour(role), fillOpacity: 1, smoothFactor: 0.2, interactive: false };
    L.polygon(
      rings.map((ring) => ring.map(onMap)),
      style,
    ).addTo(map);
  }
}

function drawWorking(map: Leaflet.Map): void {
  for (const { role, lines } of data.webs ?? []) {
    const style = { color: colour(role), weight: role === "web" ? 0.7 : 2, interactive: false };
    L.polyline(
      lines.map((line) => line.map(onMap)),
      style,
    ).addTo(map);
  }
  for (const { role, points } of data.dots ?? []) {
    const style = {
      radius: points.length > 300 ? 1.3 : 3.5,
      stroke: false,
      fillColor: colour(role),
      fillOpacity: 0.9,
      interactive: false,
    };
    for (const point of points) L.circleMarker(onMap(point), style).addTo(map);
  }
}

function drawMap(): Leaflet.Map {
  const options = {
    crs: L.CRS.Simple,
    minZoom: -9,
    maxZoom: 9,
    zoomSnap: 0.25,
    preferCanvas: true,
    attributionControl: false,
  };
  const shown = [...data.lane, ...data.goal, ...[...data.lines, ...(data.dots ?? [])].flatMap(({ points }) => points)];
  const map = L.map("map", options).fitBounds(L.latLngBounds(shown.map(onMap)), { padding: [40, 40] });
  // Leaflet rounds to whole pixels, which makes a smooth path look ragged.
  map.latLngToLayerPoint = (place) => map.project(place).subtract(map.getPixelOrigin());
  drawAreas(map);
  const lane = laneShapes().map((shape) => [shape.map(onMap)]);
  const line = (points: readonly number[][], style: Leaflet.PolylineOptions): unknown =>
    L.polyline(points.map(onMap), { interactive: false, smoothFactor: 0.3, ...style }).addTo(map);
  L.polygon(lane, {
    stroke: false,
    fillColor: colour("lane"),
    fillOpacity: 1,
    fillRule: "nonzero",
    smoothFactor: 0,
    interactive: false,
  }).addTo(map);
  line(data.lane, { color: hasLane ? "#fff" : colour("limit"), weight: 1, dashArray: "6 6" });
  for (const corners of data.obstacles) {
    L.polygon(corners.map(onMap), {
      stroke: false,
      fillColor: colour("obstacle"),
      fillOpacity: 1,
      smoothFactor: 0.2,
      interactive: false,
    }).addTo(map);
  }
  line([...data.goal, ...data.goal.slice(0, 1)], { color: colour("good"), weight: 2, dashArray: "5 5" });
  drawWorking(map);
  for (const { role, points } of data.lines)
    line(points, { color: colour(role), weight: role === "planned" && !data.areas ? 3.5 : 1.5 });
  L.control.scale({ imperial: false }).addTo(map);
  const marks = [
    { place: data.lane[0], text: "start", isAlarm: false },
    ...data.events.filter((event) => event.isAlarm),
  ];
  for (const { place, text, isAlarm } of marks) {
    const style = {
      radius: 6,
      color: "#fff",
      weight: 2,
      fillColor: colour(isAlarm ? "alarm" : "good"),
      fillOpacity: 1,
    };
    if (place)
      L.circleMarker(onMap(place), style)
        .bindTooltip(add(document.createElement("div"), "span", text))
        .addTo(map);
  }
  return map;
}

const map = drawMap();
const body = L.polygon([], {
  color: "#212529",
  weight: 2,
  fillOpacity: 0.15,
  interactive: false,
  renderer: L.svg(),
}).addTo(map);
const movers = (data.movers ?? []).map(() =>
  L.polygon([], { stroke: false, fillColor: colour("obstacle"), fillOpacity: 1, interactive: false }).addTo(map),
);
const plots: Plot[] = [];

function outlineAt(outline: XY[], [x, y, heading]: Place): Leaflet.LatLngTuple[] {
  const [cos, sin] = [Math.cos(heading), Math.sin(heading)];
  return outline.map(([ahead, left]) => onMap([x + ahead * cos - left * sin, y + ahead * sin + left * cos]));
}

function showVehicle(index: number): void {
  body.setLatLngs(outlineAt(data.outline, data.poses[index]));
  data.movers?.forEach(({ outline, poses }, mover) => {
    const pose = poses[index];
    movers[mover].setLatLngs(pose ? outlineAt(outline, pose) : []);
  });
}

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

function drawChart({ title, series }: Chart): void {
  const card = add(byId("charts"), "div", "", "chart");
  add(card, "h2", title);
  const width = (): number => card.clientWidth - 20;
  const axis = { grid: { stroke: "#f1f3f5" }, ticks: { show: false }, stroke: "#5c636a" };
  const lines = series.map(({ label, role }) => ({
    label,
    stroke: colour(role),
    width: role === "limit" ? 1 : 1.3,
    dash: role === "limit" ? [5, 4] : undefined,
    class: label ? "labelled" : "unlabelled",
    points: { show: false },
  }));
  const onSelect = (plot: Plot): void => {
    const { left, width: selected } = plot.select;
    if (selected > 2) showStretch(plot.posToVal(left, "x"), plot.posToVal(left + selected, "x"));
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
  };
  const options: Plot.Options = {
    width: width(),
    height: CHART_HEIGHT,
    scales: { x: { time: false } },
    axes: [{ ...axis, size: 26 }, axis],
    series: [{ label: data.axisLabel }, ...lines],
    cursor: {
      y: false,
      sync: { key: "all", filters: { pub: (type) => type === "mousemove" || type === "mouseleave" } },
      drag: { setScale: false },
    },
    hooks: {
      drawClear: [markEvents],
      setSelect: [onSelect],
      setCursor: [({ cursor }) => typeof cursor.idx === "number" && showVehicle(cursor.idx)],
    },
  };
  const plot = new uPlot(options, [data.axis, ...series.map(({ values }) => values)], card);
  plot.over.addEventListener("dblclick", () => showStretch(data.axis[0], data.axis[data.axis.length - 1]));
  addEventListener("resize", () => plot.setSize({ width: width(), height: CHART_HEIGHT }));
  plots.push(plot);
}

function drawKey(): void {
  const areas = [
    ...(data.lane.length > 1 && hasLane ? ["lane"] : []),
    ...(data.obstacles.length > 0 ? ["obstacle"] : []),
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
    row.addEventListener("click", () => place && map.setView(onMap(place), 4));
  }
}

document.title = `Steerline: ${data.title}`;
for (const key of ["title", "subtitle", "verdict"] as const) byId(key).textContent = data[key];
byId("verdict").classList.toggle("good", data.isGood);
for (const { label, value } of data.tiles) {
  const tile = add(byId("tiles"), "div");
  add(tile, "dt", label);
  add(tile, "dd", value);
}
drawKey();
listEvents();
if (data.axis.length > 0) {
  data.charts.forEach(drawChart);
  showVehicle(0);
}
