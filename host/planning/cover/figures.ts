import { areaOf, type Region, sharedBy, simplifiedLine, stripsAlong } from "../../base/geometry/region.js";
import { rounded } from "../../base/numbers.js";
import { curvatureRateAt } from "../../formats/path/figures.js";
import type { PathRow } from "../../formats/path/row.js";
import { cuspsOf } from "../../formats/route/legs.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";
import type { Fence } from "../track/fence.js";
import { beside, lengthOf, type Track } from "../track/track.js";
import type { Job } from "./swath.js";

/** Rounding would otherwise leave hairlines between the rows. */
const SEAM_M = 0.004;
const STRIP_TOLERANCE_M = 0.01;
/** As the ECU advises: its speed in reverse, and the share of the steering rate that a path may use. */
const REVERSE_MPS = 1.5;
const RATE_SHARE = 0.65;
/** Creeping up to a cusp, setting the wheels and changing gear. */
const CUSP_S = 4;

export interface CoverFigures {
  areaHa: number;
  /** Both are shares of the field's area. */
  workedShare: number;
  overlapShare: number;
  lengthM: number;
  /** With the implement up. */
  idleM: number;
  /** The length, over what the area and the width imply. */
  distanceRatio: number;
  /** An estimate, at the vehicle's top speed wherever the path allows it. */
  durationS: number;
  changesOfDirection: number;
  /** From the body to the boundary. Room beyond a few metres is not measured. */
  minClearanceM: number;
}

/** What the implement passes over, inside the field or not. */
export function groundUnder({ widthM, implementLeftM }: Job, tracks: readonly Track[]): Region {
  return stripsAlong(
    tracks.map((track) => simplifiedLine(beside(track, implementLeftM), STRIP_TOLERANCE_M)),
    widthM + SEAM_M,
  );
}

function durationOf(path: readonly PathRow[], vehicle: Vehicle): number {
  const speeds = path.map(({ curvature, direction }, index) =>
    index === 0 || direction !== path.at(index + 1)?.direction
      ? 0
      : Math.min(
          direction < 0 ? REVERSE_MPS : Infinity,
          vehicle.top_speed_mps,
          Math.sqrt(vehicle.lateral_accel_mps2 / Math.abs(curvature)),
          (RATE_SHARE * vehicle.steer_rate_radps) / (vehicle.wheelbase_m * Math.abs(curvatureRateAt(path, index))),
        ),
  );
  const limit = (index: number, other: number): void => {
    const gainM2ps2 = 2 * vehicle.braking_mps2 * Math.abs(path[index].s - path[other].s);
    speeds[index] = Math.min(speeds[index], Math.sqrt(speeds[other] ** 2 + gainM2ps2));
  };
  for (let index = path.length - 2; index >= 0; index--) limit(index, index + 1);
  let durationS = CUSP_S * cuspsOf(path).length;
  for (let index = 1; index < path.length; index++) {
    limit(index, index - 1);
    durationS += (2 * (path[index].s - path[index - 1].s)) / (speeds[index] + speeds[index - 1]) || 0;
  }
  return durationS;
}

/** Judged on the finished rows, apart from how they were planned. */
function leastRoomM(path: readonly PathRow[], fence: Fence, curvature: number): number {
  let [leastM, nextM] = [Infinity, 0];
  for (const row of path) {
    if (row.s < nextM) continue;
    const roomM = fence.index.encloses(row) ? fence.roomAt(row).roomM : 0;
    leastM = Math.min(leastM, roomM);
    nextM = row.s + (roomM - leastM) / (1 + fence.reachM * curvature);
  }
  return leastM;
}

export function measure(
  job: Job,
  path: readonly PathRow[],
  swaths: readonly Track[],
): { worked: Region; figures: CoverFigures } {
  const { fence, widthM } = job;
  const ground = groundUnder(job, swaths);
  const worked = sharedBy(ground, fence.region);
  const areaM2 = areaOf(fence.region);
  const lengthM = lengthOf(path);
  const workingM = swaths.reduce((sum, track) => sum + lengthOf(track), 0);
  const figures = {
    areaHa: rounded(areaM2 / 1e4, 4),
    workedShare: rounded(areaOf(worked) / areaM2, 4),
    overlapShare: rounded(Math.max(workingM * widthM - areaOf(ground), 0) / areaM2, 4),
    lengthM: rounded(lengthM, 1),
    idleM: rounded(lengthM - workingM, 1),
    distanceRatio: rounded((lengthM * widthM) / areaM2, 3),
    durationS: rounded(durationOf(path, job.vehicle), 0),
    changesOfDirection: cuspsOf(path).length,
    minClearanceM: rounded(leastRoomM(path, fence, 1 / job.limits.radiusM), 3),
  };
  return { worked, figures };
}
