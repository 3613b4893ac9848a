import type { LanePoint } from "./route.js";

/** Under this, a speed is a standstill's. */
const STILL_MPS = 0.1;
/** A recording slows to nothing at each stop, and the ECU does not engage at a crawl. */
const LEAST_RECORDED_MPS = 0.3;

/** A route has no stops. Where its speed is that of one, it takes the next that is not, or at its end the last. */
export function drivableSpeeds(
  name: string,
  given: readonly LanePoint[],
  isRecorded: boolean,
): { points: LanePoint[]; warnings: string[] } {
  const isStill = ({ speedMps = Infinity }: LanePoint): boolean => speedMps < STILL_MPS;
  let nextMps = given.findLast((point) => !isStill(point))?.speedMps;
  const points = given.toReversed().map((point) => {
    if (!isStill(point)) nextMps = point.speedMps;
    if (point.speedMps === undefined) return point;
    return { ...point, speedMps: nextMps && Math.max(nextMps, isRecorded ? LEAST_RECORDED_MPS : 0) };
  });
  const isLost = given.every(isStill) || (!isRecorded && given.slice(1, -1).some(isStill));
  return {
    points: points.reverse(),
    warnings: isLost
      ? [`${name}: a speed under ${STILL_MPS} m/s is not kept to, as the vehicle stops only at the end.`]
      : [],
  };
}
