import type { Pose } from "../../base/geometry/plane.js";

export interface PathRow extends Pose {
  s: number;
  /** tan(steering angle) / wheelbase, so positive with the wheels to the left in either direction. */
  curvature: number;
  /** 1, or -1 in reverse. The heading is the way that the vehicle faces. */
  direction: number;
  /** On a path that works a field: whether the implement is down from here to the next row. */
  isWorking?: boolean;
}

/** A line, an arc or a clothoid, from the row that it extends. */
export type TaughtSegment = PathRow & { lengthM: number; endCurvature: number };
