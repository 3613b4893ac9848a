// Judges a path on a field with geometry of its own: a raster for the ground, and a ray for each corner of the body.
import type { PlanePoint, Pose } from "../../host/base/geometry/plane.js";
import type { Vehicle } from "../../host/formats/vehicle/schema.js";

type Rings = readonly (readonly PlanePoint[])[];

/** Where a line along x crosses the rings, in order. */
function crossings(rings: Rings, y: number): number[] {
  const xs: number[] = [];
  for (const ring of rings) {
    for (let i = 0, j = ring.length - 1; i < ring.length; j = i++) {
      const [a, b] = [ring[j], ring[i]];
      if (a.y > y !== b.y > y) xs.push(a.x + ((y - a.y) * (b.x - a.x)) / (b.y - a.y));
    }
  }
  return xs.sort((a, b) => a - b);
}

function pointOf({ x, y, heading }: Pose, aheadM: number, leftM: number): PlanePoint {
  const [cos, sin] = [Math.cos(heading), Math.sin(heading)];
  return { x: x + aheadM * cos - leftM * sin, y: y + aheadM * sin + leftM * cos };
}

/** How many of the poses have a corner of the body, or the middle of a side, outside the field. */
export function posesOutside(rings: Rings, vehicle: Vehicle, poses: readonly Pose[]): number {
  const ends = [-vehicle.rear_overhang_m, vehicle.wheelbase_m / 2, vehicle.wheelbase_m + vehicle.front_overhang_m];
  const isOutside = ({ x, y }: PlanePoint): boolean => crossings(rings, y).filter((at) => at > x).length % 2 === 0;
  return poses.filter((pose) =>
    ends.some((aheadM) => [-0.5, 0.5].some((side) => isOutside(pointOf(pose, aheadM, side * vehicle.width_m)))),
  ).length;
}

/** The share of the field's cells that a bar passes over while it is down. Its middle is `leftM` beside the rear axle's. */
export function workedShare(
  rings: Rings,
  poses: readonly (Pose & { isWorking?: boolean })[],
  widthM: number,
  leftM = 0,
): number {
  // Not a whole share of the width, so that rows along an axis do not all fall alike on the cells.
  const cellM = Math.min(widthM / 9.7, 0.41);
  const cellsIn = (shape: Rings, visit: (cell: number) => void): void => {
    const ys = shape.flat().map(({ y }) => y / cellM);
    const [low, high] = [ys.reduce((a, b) => Math.min(a, b)), ys.reduce((a, b) => Math.max(a, b))];
    for (let row = Math.ceil(low); row < high; row++) {
      const xs = crossings(shape, row * cellM);
      for (let i = 0; i < xs.length; i += 2)
        for (let column = Math.ceil(xs[i] / cellM); column < xs[i + 1] / cellM; column++) visit(row * 32768 + column);
    }
  };
  const left = new Set<number>();
  cellsIn(rings, (cell) => left.add(cell));
  const all = left.size;
  const bar = (pose: Pose): PlanePoint[] => [-0.5, 0.5].map((side) => pointOf(pose, 0, leftM + side * widthM));
  poses.slice(1).forEach((to, index) => {
    if (poses[index].isWorking) cellsIn([[...bar(poses[index]), ...bar(to).reverse()]], (cell) => left.delete(cell));
  });
  return 1 - left.size / all;
}
