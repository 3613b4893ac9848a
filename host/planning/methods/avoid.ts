import { InputError } from "../../base/errors.js";
import type { Pose } from "../../base/geometry/plane.js";
import { Projection } from "../../base/geometry/projection.js";
import { rounded } from "../../base/numbers.js";
import { pack } from "../../ecu/image/pack.js";
import { LaneGauge } from "../../formats/route/lane-gauge.js";
import { MADE_UP_PLACE } from "../../formats/route/read.js";
import type { Route } from "../../formats/route/route.js";
import type { Scene } from "../../formats/scene/read.js";
import { roomAmong } from "../../formats/scene/room.js";
import { Surroundings } from "../../formats/scene/surroundings.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";
import { rehearse } from "../path/rehearse.js";
import { overlayOf } from "./corridor.js";
import type { PlanRequest, PlanResult } from "./result.js";

export interface Avoided extends PlanResult {
  /** If not, the path ends behind an obstacle. */
  isPast: boolean;
}

/** A scene's straight road as a route, and the vehicle's place on it. */
export function roadOf(scene: Scene): { route: Route; start: Pose } {
  if (!scene.road)
    throw new InputError(`${scene.name}: road: is missing. Add "road": {"length_m": 100, "width_m": 10.5}.`);
  const { lengthM, widthM } = scene.road;
  const start = scene.start ?? { x: 0, y: widthM / 2, heading: 0 };
  if (start.x >= lengthM || start.y < 0 || start.y > widthM)
    throw new InputError(
      `${scene.name}: vehicle: it is not on the road, which runs to x = ${lengthM} and from y = 0 to ${widthM}.`,
    );
  const points = [start.x, lengthM].map((x) => ({ x, y: widthM / 2, leftM: widthM / 2, rightM: widthM / 2 }));
  const projection = new Projection(MADE_UP_PLACE, points[0]);
  return { route: { name: scene.name, points, isClosed: false, isGeographic: false, projection, scene }, start };
}

function whyNoPath(route: Route, vehicle: Vehicle, start: Pose): string {
  if (roomAmong(new Surroundings(route).polygonsAt(0), vehicle, start) === 0)
    return "the vehicle starts in an obstacle. Move one of them";
  if (new LaneGauge(route, vehicle).clearanceM(start) <= 0)
    return "the vehicle's body starts over the edge of the road. Move it";
  return "from where the vehicle starts, it cannot steer clear of the obstacles and the road's edges, nor stop a length short of them";
}

/** Shackleton 2013's problem: the path from the vehicle to the road's end, or to behind the furthest thing that it can reach. */
export function planAvoidance({ route, vehicle, isDrawn }: PlanRequest, start: Pose): Avoided {
  const { image } = pack({ ...route, scene: undefined }, vehicle);
  const { path, isFinished, need, graphs } = rehearse({ route, vehicle, image }, { start, drawsGraphs: isDrawn });
  return {
    path,
    isPast: isFinished,
    description: "Shackleton's visibility graph, smoothed by the corridor QP, from the ECU's planner on Node.",
    keepsLane: true,
    failure:
      path.length < 2
        ? { ...start, message: `${route.name}: no feasible path: ${whyNoPath(route, vehicle, start)}.` }
        : undefined,
    warnings: [],
    figures: {
      reachesEnd: isFinished,
      neededCurvaturePerM: rounded(need.curvaturePerM, 5),
      authority: rounded(need.share, 3),
    },
    tiles: [
      { label: `Assist mode's share at ${vehicle.top_speed_mps} m/s`, value: `${(100 * need.share).toFixed(0)}%` },
    ],
    overlay: overlayOf(graphs),
  };
}
