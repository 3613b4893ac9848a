import type * as Leaflet from "leaflet";
import { colour } from "../../report/page/dom.js";
import { addLine } from "../../report/page/map.js";

const LEAST_CELL_PX = 60;

/** Rules the map in squares. Without them, driving down a straight looks like standing still. */
export function ruleGround(map: Leaflet.Map): void {
  const grid = addLine(map, { color: colour("furrow"), weight: 1 });
  const rule = (): void => {
    const bounds = map.getBounds();
    const leastM = LEAST_CELL_PX / 2 ** map.getZoom();
    const power = 10 ** Math.floor(Math.log10(leastM));
    const cellM = power * ([1, 2, 5].find((digit) => digit * power >= leastM) ?? 10);
    const across = (from: number, to: number): number[] =>
      Array.from(
        { length: Math.ceil((to - from) / cellM) + 1 },
        (_, index) => cellM * (Math.floor(from / cellM) + index),
      );
    const [west, east, south, north] = [bounds.getWest(), bounds.getEast(), bounds.getSouth(), bounds.getNorth()];
    grid.setLatLngs([
      ...across(west, east).map((x): Leaflet.LatLngTuple[] => [
        [south, x],
        [north, x],
      ]),
      ...across(south, north).map((y): Leaflet.LatLngTuple[] => [
        [y, west],
        [y, east],
      ]),
    ]);
  };
  map.on("moveend", rule);
}
