import { assess } from "../../host/bench/assess.js";
import { Drive } from "../../host/bench/drive.js";
import { driveInLockStep } from "../../host/bench/lock-step.js";
import { DEFAULT_CONDITIONS } from "../../host/bench/world/conditions.js";
import { nodeTarget } from "../../host/ecu/targets/node.js";
import { LaneGauge } from "../../host/formats/route/lane-gauge.js";
import { lengthOf } from "../../host/formats/route/route.js";
import { samplePath } from "../../host/planning/path/spans.js";
import { nearestOn } from "./judge.js";

/**
 * Drives from a share of the way along the path to its end, or round a whole lap. The driver stops for two seconds at
 * each of the `stopsS`, and the planner gets `slices` a tick. `apartM` is how far the ECU's path ever is from the plan.
 */
export async function driveFrom(
  { route, vehicle, image, path },
  { share = 0, stopsS = [], slices = 10, seed = 1 } = {},
) {
  const first = Math.floor(share * path.length);
  const gauge = new LaneGauge(route, vehicle);
  for (const point of path.slice(0, first + 1)) gauge.clearanceM(point, point.direction);
  const drive = new Drive({
    route,
    vehicle,
    plan: route.isClosed ? [...path.slice(first, -1), ...path.slice(0, first + 1)] : path.slice(first),
    conditions: { ...DEFAULT_CONDITIONS, seed },
    startM: gauge.stationM,
    distanceM: route.isClosed ? gauge.stationM + lengthOf(route) : undefined,
  });
  const { world } = drive;
  const target = nodeTarget(image);
  const stops = stopsS.toSorted((a, b) => b - a);
  await driveInLockStep(drive, { step: (step) => target.step({ ...step, slices }) }, () => {
    if (world.timeS >= stops.at(-1)) world.driver.restsUntilS = stops.pop() + 2;
  });

  // What lies behind a lap's start is the run-in, and no part of the plan.
  const driven = samplePath(drive.log.spans, route.points[0]).filter(
    ({ s }) => !route.isClosed || s > 3 * vehicle.min_radius_m,
  );
  const nearest = nearestOn(route.isClosed ? path.slice(0, -1) : path, route.isClosed);
  const apartM = driven.reduce((most, { x, y }) => Math.max(most, nearest(x, y).distance), 0);
  return { ...assess(drive, "node", {}), drive, apartM };
}
