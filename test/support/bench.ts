import { Projection } from "../../host/base/geometry/projection.js";
import { runBench } from "../../host/bench/run.js";
import { parseFault } from "../../host/bench/world/faults.js";
import { readRoute } from "../../host/formats/route/read.js";
import { readVehicle } from "../../host/formats/vehicle/read.js";
import { prepare } from "../../host/planning/path/prepare.js";
import { LAP } from "./files.js";

export function routeOf(points, halfWidthM = 1.75, isClosed = false, centre = { latDeg: 48, lonDeg: 11 }) {
  const lane = points.map(([x, y]) => ({ x, y, leftM: halfWidthM, rightM: halfWidthM }));
  return { name: "made up", points: lane, isClosed, isGeographic: false, projection: new Projection(centre, lane[0]) };
}

/** The example lap; wider for vehicles other than the car. */
export function preparedLap(name = "car", changes = {}) {
  const vehicle = { ...(typeof name === "string" ? readVehicle(name) : name), ...changes };
  return prepare(readRoute(LAP, { closed: true, laneWidth: name === "car" ? undefined : 6 }), vehicle);
}

export const driveWith = (prepared, faults, options = {}) =>
  runBench(prepared, { faults: faults.map(parseFault), ...options });

/** The ECU's first return to standby after it has engaged. */
export function releaseOf({ events }) {
  return events.slice(events.findIndex(({ state }) => state === "engaged")).find(({ state }) => state === "standby");
}
