import type * as Leaflet from "leaflet";
import { placed } from "../../base/geometry/plane.js";
import type { Place, XY } from "../../report/data.js";
import { add, colour } from "../../report/page/dom.js";
import { addArea, addLine, boundsOf, drawSite, onMap, outlineAt } from "../../report/page/map.js";
import type { History } from "../history.js";
import type { Live, Site, Work } from "../messages.js";
import { Camera } from "./camera.js";
import { hasChanged } from "./controls.js";
import { passesNear } from "./passes.js";

declare const L: typeof Leaflet;

const PASS_REACH = 20;
/** The simulated vehicle's true place is drawn when it is this far from where the receiver has it. */
const ASTRAY_M = 0.4;
/** However far the map is zoomed out, the vehicle is this long. */
const LEAST_VEHICLE_PX = 26;
const MARK_PX = 30;

const onMapAll = (lines: readonly XY[][]): Leaflet.LatLngTuple[][] => lines.map((line) => line.map(onMap));

function beside(line: readonly XY[], leftM: number): XY[] {
  return line.map(([x, y], index) => {
    const [from, to] = [line[Math.max(index - 1, 0)], line[Math.min(index + 1, line.length - 1)]];
    const heading = Math.atan2(to[1] - from[1], to[0] - from[0]);
    return [x - leftM * Math.sin(heading), y + leftM * Math.cos(heading)];
  });
}

/** In the vehicle's frame. The front pair is turned. */
function wheelsOf({ outline, wheelbaseM }: Site, wheelsRad: number): XY[][] {
  const [length, width] = [0.17 * wheelbaseM, 0.075 * wheelbaseM];
  const corners = [
    [length, width],
    [-length, width],
    [-length, -width],
    [length, -width],
  ];
  return [0, wheelbaseM].flatMap((x) =>
    [1, -1].map((side) => {
      const hub = { x, y: side * outline[0][1], heading: x > 0 ? wheelsRad : 0 };
      return corners
        .map(([ahead, left]) => placed(hub, { x: ahead, y: left }))
        .map((corner): XY => [corner.x, corner.y]);
    }),
  );
}

/** The vehicle among all that the ECU knows of. Later layers are drawn over earlier ones. */
export class LiveMap {
  readonly camera = new Camera(() => this.bounds());
  private readonly map = this.camera.map;
  private readonly fixed = L.layerGroup().addTo(this.map);
  private readonly marks = L.layerGroup().addTo(this.map);
  private readonly layers = {
    worked: addLine(this.map, { color: colour("worked"), lineCap: "butt" }),
    passes: addLine(this.map, { color: colour("pass"), weight: 1.5 }),
    line: addLine(this.map, { color: colour("ink"), weight: 2, dashArray: "2 8" }),
    path: addLine(this.map, { color: colour("planned"), weight: 6 }),
    hand: addLine(this.map, { color: colour("hand"), weight: 3 }),
    steered: addLine(this.map, { color: colour("actual"), weight: 3 }),
    trueObstacles: addArea(this.map, "obstacle", [], { fillRule: "nonzero" }),
    obstacles: addArea(this.map, "alarm", [], {
      stroke: true,
      color: colour("alarm"),
      weight: 3,
      fillOpacity: 0.55,
      fillRule: "nonzero",
    }),
    truth: addArea(this.map, "ink", [], {
      stroke: true,
      color: colour("ink"),
      weight: 2,
      dashArray: "4 5",
      fill: false,
    }),
    body: addArea(this.map, "paper", [], { stroke: true, color: colour("ink"), weight: 2 }),
    wheels: addArea(this.map, "ink"),
    arrow: addArea(this.map, "ink"),
  };
  private site: Site | undefined;
  private history: History | undefined;

  showSite(site: Site): void {
    if (!hasChanged(this.fixed, site)) return;
    [this.site, this.history] = [site, undefined];
    drawSite(this.fixed.clearLayers(), site.map);
    for (const layer of Object.values(this.layers)) layer.setLatLngs([]).bringToFront();
    hasChanged(this.layers.passes, undefined);
    this.showPasses(undefined);
    this.camera.reset(site.wheelbaseM);
  }

  showPath(lines: readonly XY[][]): void {
    this.layers.path.setLatLngs(onMapAll(lines));
  }

  showMarks({ a, b }: Work["marks"]): void {
    if (!hasChanged(this.marks, [a, b])) return;
    this.marks.clearLayers();
    for (const [name, place] of [
      ["A", a],
      ["B", b],
    ] as const) {
      const icon = L.divIcon({
        html: add(document.createElement("div"), "span", name, "mark"),
        className: "",
        iconSize: [MARK_PX, MARK_PX],
      });
      if (place) L.marker(onMap(place), { icon, interactive: false, keyboard: false }).addTo(this.marks);
    }
    this.layers.line.setLatLngs(a && b ? [onMap(a), onMap(b)] : []);
  }

  showLive(live: Live, history: History): void {
    const { layers, site } = this;
    const { pose, truth } = live;
    if (!site) return;
    if (pose) this.camera.follow(pose);
    this.history = history;
    this.showPasses(live.pass);
    const swaths = history.runs(["working"]).map((run) => beside(run, site.passes?.implementLeftM ?? 0));
    const swathM = site.passes?.widthM ?? 2 * site.outline[0][1];
    layers.worked.setStyle({ weight: swathM * 2 ** this.map.getZoom() }).setLatLngs(onMapAll(swaths));
    layers.hand.setLatLngs(onMapAll(history.runs(["hand"])));
    layers.steered.setLatLngs(onMapAll(history.runs(["ecu", "working"])));
    layers.path.setStyle({ opacity: live.crossTrackM === undefined ? 0.35 : 1 });
    layers.obstacles.setLatLngs(onMapAll(live.obstacles));
    layers.trueObstacles.setLatLngs(onMapAll(truth?.obstacles ?? []));
    const isAstray = truth && pose && Math.hypot(truth.pose[0] - pose[0], truth.pose[1] - pose[1]) > ASTRAY_M;
    layers.truth.setLatLngs(isAstray && live.hasHeading ? outlineAt(site.outline, truth.pose) : []);
    if (pose) this.showVehicle(site, pose, live);
  }

  private showPasses(pass: Live["pass"]): void {
    const passes = this.site?.passes;
    if (passes && hasChanged(this.layers.passes, [pass?.number, pass?.nudgeM]))
      this.layers.passes.setLatLngs(onMapAll(passesNear(passes, pass?.number ?? 0, PASS_REACH, pass?.nudgeM)));
  }

  /** While it is not known which way the vehicle faces, it is a ring. */
  private showVehicle(site: Site, pose: Place, { hasHeading, wheelsRad }: Live): void {
    const { wheels, body, arrow } = this.layers;
    const [[tail, side], [nose]] = site.outline;
    const scale = Math.max(LEAST_VEHICLE_PX / ((nose - tail) * 2 ** this.map.getZoom()), 1);
    const at = (shape: readonly XY[]): Leaflet.LatLngTuple[] =>
      outlineAt(
        shape.map(([x, y]) => [scale * x, scale * y]),
        pose,
      );
    const ring = Array.from({ length: 24 }, (_, i): XY => [
      side * Math.cos((i * Math.PI) / 12),
      side * Math.sin((i * Math.PI) / 12),
    ]);
    const [tip, back] = [0.9 * site.wheelbaseM, 0.1 * site.wheelbaseM];
    const tone = getComputedStyle(document.body).getPropertyValue("--tone");
    wheels.setLatLngs(hasHeading ? wheelsOf(site, wheelsRad).map(at) : []);
    body.setLatLngs(at(hasHeading ? site.outline : ring));
    arrow.setStyle({ fillColor: tone }).setLatLngs(
      hasHeading
        ? at([
            [tip, 0],
            [back - side / 2, 0.7 * side],
            [back, 0],
            [back - side / 2, -0.7 * side],
          ])
        : [],
    );
  }

  private bounds(): Leaflet.LatLngBounds {
    const bounds = this.site ? boundsOf(this.site.map) : L.latLngBounds([]);
    for (const [x, y] of this.history?.past.track ?? []) bounds.extend(onMap([x, y]));
    return bounds;
  }
}
