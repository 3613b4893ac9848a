// Measures a drive against the path that the ECU published.
import { distance } from "../base/geometry/plane.js";
import { wrapAngle } from "../base/numbers.js";
import { Follower } from "../formats/route/follower.js";
import { byDirection } from "../formats/route/legs.js";
import { lengthOf } from "../formats/route/route.js";
import type { PathPoint } from "../planning/path/spans.js";
import type { DriveSetup, Sample } from "./drive.js";

/** A sample's offset from the path, and the path's curvature there. */
export interface Tracking {
  offsetM: number;
  curvature: number;
}

/** The published path starts a little behind the vehicle, and never this far. */
const START_REACH_M = 100;

/** Returns a function to be given the samples in order. `maneuver` has the legs of the way to a goal. */
export function trackerOf(
  { route, conditions }: DriveSetup,
  path: readonly PathPoint[],
  maneuver: readonly PathPoint[][],
): (sample: Sample) => Tracking {
  if (path.length < 2) return () => ({ offsetM: 0, curvature: 0 });
  const isLap = conditions.motorist !== undefined && route.isClosed;
  const [onRoute, toGoal] = [byDirection(path), maneuver].map((legs) => legs.map((leg) => new Follower(leg, isLap)));
  let [routeLeg, stationM] = [0, 0];
  let last: Follower<PathPoint> | undefined;
  return (sample) => {
    if (Math.sign(sample.speedMps) === onRoute.at(routeLeg + 1)?.line[0].direction) routeLeg++;
    const follower = (sample.leg > 0 ? toGoal.at(sample.leg - 1) : undefined) ?? onRoute[routeLeg];
    if (follower !== last)
      stationM = last ? 0 : startOn(follower, sample, Math.min(START_REACH_M, 0.7 * lengthOf(route)));
    last = follower;
    const foot = follower.locate(sample, stationM, 1 + Math.abs(sample.speedMps) / 20);
    const { direction, curvature } = follower.line[foot.index];
    stationM = foot.stationM;
    return { offsetM: foot.offsetM * direction, curvature };
  };
}

/** A path may cross its own start, so the heading counts too: a radian as a metre. */
function startOn({ line, stations }: Follower<PathPoint>, sample: Sample, reachM: number): number {
  const costs = line
    .slice(0, stations.findLastIndex((stationM) => stationM <= reachM) + 1)
    .map((point) => distance(point, sample) + Math.abs(wrapAngle(point.heading - sample.heading)));
  return stations[costs.indexOf(Math.min(...costs))];
}
