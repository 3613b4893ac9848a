// The map of the report and of the console: a plane in metres, with no tiles.
import type * as Leaflet from "leaflet";
import type { MapData, Place, XY } from "../data.js";
import { add, colour } from "./dom.js";

declare const L: typeof Leaflet;

const CORNER_STEP_RAD = 0.1;
/** A lane is drawn in pieces of so many segments, so that those out of sight cost nothing. */
const PIECE_SEGMENTS = 100;

type Layers = Leaflet.Map | Leaflet.LayerGroup;

export const onMap = ([x, y]: readonly number[]): Leaflet.LatLngTuple => [y, x];

export function outlineAt(outline: readonly XY[], [x, y, heading]: Place): Leaflet.LatLngTuple[] {
  const [cos, sin] = [Math.cos(heading), Math.sin(heading)];
  return outline.map(([ahead, left]) => onMap([x + ahead * cos - left * sin, y + ahead * sin + left * cos]));
}

export function hasLane({ lane }: Pick<MapData, "lane">): boolean {
  return lane.length > 1 && lane.some(([, , left, right]) => left + right > 0);
}

export function createMap(element: HTMLElement, options: Leaflet.MapOptions = {}): Leaflet.Map {
  const map = L.map(element, {
    crs: L.CRS.Simple,
    minZoom: -9,
    maxZoom: 9,
    zoomSnap: 0.25,
    preferCanvas: true,
    attributionControl: false,
    ...options,
  });
  // Leaflet rounds to whole pixels, which makes a smooth path look ragged.
  map.latLngToLayerPoint = (place) => map.project(place).subtract(map.getPixelOrigin());
  return map;
}

export function boundsOf({ lane, goal, lines, dots = [], areas = [] }: MapData): Leaflet.LatLngBounds {
  const points = [...lines, ...dots].flatMap((set) => set.points);
  return L.latLngBounds([...lane, ...goal, ...points, ...areas.flatMap(({ rings }) => rings.flat())].map(onMap));
}

export function addLine(
  layers: Layers,
  style: Leaflet.PolylineOptions,
  lines: readonly number[][][] = [],
): Leaflet.Polyline {
  const places = lines.map((line) => line.map(onMap));
  return L.polyline(places, { interactive: false, smoothFactor: 0.3, ...style }).addTo(layers);
}

/** `role` names its colour. */
export function addArea(
  layers: Layers,
  role: string,
  rings: readonly XY[][] = [],
  style: Leaflet.PolylineOptions = {},
): Leaflet.Polygon {
  const filled = { stroke: false, fillColor: colour(role), fillOpacity: 1, smoothFactor: 0.2, interactive: false };
  const places = rings.map((ring) => ring.map(onMap));
  return L.polygon(places, { ...filled, ...style }).addTo(layers);
}

/** A quadrilateral for each segment and a fan outside each corner, all wound the same way so that they fill as one. */
function laneShapes(lane: MapData["lane"]): XY[][] {
  const headings = lane.slice(1).map(([x, y], i) => Math.atan2(y - lane[i][1], x - lane[i][0]));
  const beside = (i: number, heading: number, side: number): XY => {
    const [x, y, left, right] = lane[i];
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
    const corner: XY = [lane[i + 1][0], lane[i + 1][1]];
    return steps > 0 ? [quad, [corner, ...(turn > 0 ? fan : fan.reverse())]] : [quad];
  });
}

function drawLane(layers: Layers, { lane }: MapData): void {
  for (let first = 0; first + 1 < lane.length; first += PIECE_SEGMENTS) {
    const shapes = laneShapes(lane.slice(first, first + PIECE_SEGMENTS + 2));
    addArea(layers, "lane", shapes, { fillRule: "nonzero", smoothFactor: 0 });
  }
  addLine(layers, { color: colour(hasLane({ lane }) ? "marking" : "limit"), weight: 1, dashArray: "6 6" }, [lane]);
}

function drawWorking(layers: Layers, { webs = [], dots = [] }: MapData): void {
  for (const { role, lines } of webs) addLine(layers, { color: colour(role), weight: role === "web" ? 0.7 : 2 }, lines);
  for (const { role, points } of dots) {
    const style = {
      radius: points.length > 300 ? 1.3 : 3.5,
      stroke: false,
      fillColor: colour(role),
      fillOpacity: 0.9,
      interactive: false,
    };
    for (const point of points) L.circleMarker(onMap(point), style).addTo(layers);
  }
}

export function addMark(layers: Layers, place: readonly number[], role: string, text: string): Leaflet.CircleMarker {
  const style = { radius: 6, color: "#fff", weight: 2, fillColor: colour(role), fillOpacity: 1 };
  // Leaflet would take a string for HTML.
  return L.circleMarker(onMap(place), style)
    .bindTooltip(add(document.createElement("div"), "span", text))
    .addTo(layers);
}

/** Draws all that stands still. */
export function drawSite(layers: Layers, data: MapData): void {
  for (const { role, rings } of data.areas ?? []) addArea(layers, role, rings);
  drawLane(layers, data);
  for (const corners of data.obstacles) addArea(layers, "obstacle", [corners]);
  addLine(layers, { color: colour("good"), weight: 2, dashArray: "5 5" }, [[...data.goal, ...data.goal.slice(0, 1)]]);
  drawWorking(layers, data);
  for (const { role, points } of data.lines)
    addLine(layers, { color: colour(role), weight: role === "planned" && !data.areas ? 3.5 : 1.5 }, [points]);
  if (data.lane.length > 0) addMark(layers, data.lane[0], "good", "start");
  for (const { place, text, isAlarm } of data.events) if (isAlarm && place) addMark(layers, place, "alarm", text);
}
