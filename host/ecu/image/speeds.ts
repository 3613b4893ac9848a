// The speeds that a route asks for, as the zones of an image.
import { SpeedZone } from "../../../assembly/boundary/image.js";
import { lerp } from "../../base/numbers.js";
import { centreLine, type Route, stationsOf } from "../../formats/route/route.js";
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

/** The packed line has some of the route's `points`, at `packedM` along it. Stations are those of that line. */
export function packSpeedZones(
  zones: readonly Zone[],
  route: Route,
  points: readonly KeptPoint[],
  packedM: readonly number[],
): Buffer {
  const bytes = Buffer.alloc(zones.length * SpeedZone.Bytes);
  const stations = stationsOf(centreLine(route));
  const keptAt = [...points.map(({ index }) => index), stations.length - 1];
  let kept = 0;
  zones.forEach(({ index, speedMps }, number) => {
    while (keptAt[kept + 1] <= index) kept++;
    const [fromM, toM] = [stations[keptAt[kept]], stations[keptAt[kept + 1]]];
    const stationM = lerp(packedM[kept], packedM[kept + 1], (stations[index] - fromM) / (toM - fromM));
    bytes.writeInt32LE(Math.round(stationM * 1000), number * SpeedZone.Bytes + SpeedZone.StationMm);
    bytes.writeFloatLE(speedMps, number * SpeedZone.Bytes + SpeedZone.SpeedMps);
  });
  return bytes;
}
