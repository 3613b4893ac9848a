// The speeds that a route asks for, as the zones of an image.
import { SpeedZone } from "../../../assembly/boundary/image.js";
import { centreLine, type Route, stationsOf } from "../../formats/route/route.js";
import { packedStations } from "./records.js";
import type { KeptPoint } from "./thin.js";

const MAX_ZONES = 4000;
/** Above any top speed. */
const UNLIMITED_MPS = 100;

export interface Zone {
  /** The point of the route at which it begins. */
  index: number;
  speedMps: number;
}

/**
 * A recording has another speed at every point. Zones shorter than a quarter of a knot spacing, or than the image has room
 * for, are merged, and take the lowest of their speeds.
 */
export function speedZonesOf(route: Route, knotSpacingM: number): Zone[] {
  if (route.points.every(({ speedMps }) => speedMps === undefined)) return [];
  const stations = stationsOf(centreLine(route));
  const leastM = Math.max(knotSpacingM / 4, stations[stations.length - 1] / (MAX_ZONES / 2));
  const zones: Zone[] = [];
  for (let index = 0; index < stations.length - 1; index++) {
    const { speedMps = UNLIMITED_MPS } = route.points[index];
    const zone = zones.at(-1);
    if (zone?.speedMps === speedMps) continue;
    if (zone && stations[index + 1] - stations[zone.index] < leastM) zone.speedMps = Math.min(zone.speedMps, speedMps);
    else zones.push({ index, speedMps });
  }
  return zones;
}

/** The packed line has some of the route's `points`. Stations are those of that line. */
export function packSpeedZones(zones: readonly Zone[], route: Route, points: readonly KeptPoint[]): Buffer {
  const bytes = Buffer.alloc(zones.length * SpeedZone.Bytes);
  const stationsM = packedStations(
    route,
    points,
    zones.map(({ index }) => index),
  );
  zones.forEach(({ speedMps }, number) => {
    bytes.writeInt32LE(Math.round(stationsM[number] * 1000), number * SpeedZone.Bytes + SpeedZone.StationMm);
    bytes.writeFloatLE(speedMps, number * SpeedZone.Bytes + SpeedZone.SpeedMps);
  });
  return bytes;
}
