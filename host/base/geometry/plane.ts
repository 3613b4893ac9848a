export interface PlanePoint {
  x: number;
  y: number;
}

export interface Pose extends PlanePoint {
  heading: number;
}

export function distance(a: PlanePoint, b: PlanePoint): number {
  return Math.hypot(b.x - a.x, b.y - a.y);
}

/** A point of a pose's own frame, in the frame that the pose is in. */
export function placed(pose: Pose, { x, y }: PlanePoint): PlanePoint {
  const cos = Math.cos(pose.heading);
  const sin = Math.sin(pose.heading);
  return { x: pose.x + x * cos - y * sin, y: pose.y + x * sin + y * cos };
}
