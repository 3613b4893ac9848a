// Slow searches for a way, and a sweep of the body to judge paths by. They share no code with the product.

const CAR = { nose: 3.6, tail: 0.9, half: 0.9 };

function segmentDistance(x, y, a, b) {
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  const share = Math.min(Math.max(((x - a.x) * dx + (y - a.y) * dy) / (dx * dx + dy * dy), 0), 1);
  return Math.sqrt((x - a.x - share * dx) ** 2 + (y - a.y - share * dy) ** 2);
}

/** A convex shape for `touches`: a counter-clockwise polygon, or a disc. */
export function shapeOf(obstacle) {
  if (obstacle.radius_m) return { x: obstacle.x_m, y: obstacle.y_m, reach: obstacle.radius_m };
  const turn = ((obstacle.heading_deg ?? 0) * Math.PI) / 180;
  const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
  const corners =
    obstacle.polygon?.map(([x, y]) => ({ x, y })) ??
    [
      [1, 1],
      [-1, 1],
      [-1, -1],
      [1, -1],
    ].map(([a, b]) => {
      const [ahead, left] = [(a * obstacle.length_m) / 2, (b * obstacle.width_m) / 2];
      return { x: obstacle.x_m + ahead * cos - left * sin, y: obstacle.y_m + ahead * sin + left * cos };
    });
  const [x, y] = ["x", "y"].map((axis) => corners.reduce((sum, corner) => sum + corner[axis], 0) / corners.length);
  return { x, y, corners, reach: Math.max(...corners.map((corner) => Math.hypot(corner.x - x, corner.y - y))) };
}

const BODY = [
  [CAR.nose, CAR.half],
  [-CAR.tail, CAR.half],
  [-CAR.tail, -CAR.half],
  [CAR.nose, -CAR.half],
].map(([x, y]) => ({ x, y }));
const fromBody = ({ x, y }) =>
  Math.hypot(Math.max(x - CAR.nose, -CAR.tail - x, 0), Math.max(Math.abs(y) - CAR.half, 0));

/** Whether the car at a pose is within a margin of any of the shapes. */
export function touches(shapes, x, y, heading, margin) {
  const [cos, sin] = [Math.cos(heading), Math.sin(heading)];
  const own = (p) => ({ x: (p.x - x) * cos + (p.y - y) * sin, y: (p.y - y) * cos - (p.x - x) * sin });
  return shapes.some((shape) => {
    const [dx, dy] = [shape.x - x - 1.35 * cos, shape.y - y - 1.35 * sin];
    if (dx * dx + dy * dy > (shape.reach + 2.43 + margin) ** 2) return false;
    if (!shape.corners) return fromBody(own(shape)) < shape.reach + margin;
    const corners = shape.corners.map(own);
    const next = (i) => corners[(i + 1) % corners.length];
    const gap = Math.max(
      Math.min(...corners.map((p) => p.x)) - CAR.nose,
      -CAR.tail - Math.max(...corners.map((p) => p.x)),
      Math.min(...corners.map((p) => p.y)) - CAR.half,
      -CAR.half - Math.max(...corners.map((p) => p.y)),
      ...corners.map(
        (a, i) =>
          Math.min(...BODY.map((p) => (p.x - a.x) * (next(i).y - a.y) - (p.y - a.y) * (next(i).x - a.x))) /
          Math.hypot(next(i).x - a.x, next(i).y - a.y),
      ),
    );
    if (gap <= 0 || gap >= margin) return gap <= 0;
    return corners.some(
      (a, i) => fromBody(a) < margin || BODY.some((p) => segmentDistance(p.x, p.y, a, next(i)) < margin),
    );
  });
}

/** The same for a whole path, at five poses between each two rows. */
export function sweepTouches(shapes, path, margin) {
  return path.slice(1).some((b, i) => {
    const a = path[i];
    const turn = Math.atan2(Math.sin(b.heading - a.heading), Math.cos(b.heading - a.heading));
    return [0, 0.2, 0.4, 0.6, 0.8, 1].some((t) =>
      touches(shapes, a.x + t * (b.x - a.x), a.y + t * (b.y - a.y), a.heading + t * turn, margin),
    );
  });
}

/**
 * Depth-first search over every cell of x, y, heading and curvature that forward driving reaches. `curvatures` are what
 * the wheels can be set to, and `mayJump` whether to any of them at once. `cellOf` may refuse a pose by returning nothing.
 */
export function hasWay({ start, shapes, margin, curvatures, mayJump, stepM, cellOf, isGoal, prefer }) {
  const seen = new Set();
  const pending = curvatures.map((_, wheel) => ({ ...start, wheel }));
  while (pending.length > 0) {
    const from = pending.pop();
    const moves = [];
    for (let wheel = 0; wheel < curvatures.length; wheel++) {
      if (!mayJump && Math.abs(wheel - from.wheel) > 1) continue;
      const turn = stepM * (mayJump ? curvatures[wheel] : (curvatures[wheel] + curvatures[from.wheel]) / 2);
      const course = from.heading + turn / 2;
      const to = {
        ...from,
        x: from.x + stepM * Math.cos(course),
        y: from.y + stepM * Math.sin(course),
        heading: from.heading + turn,
        wheel,
      };
      const cell = cellOf(to, from);
      if (cell === undefined || seen.has(cell)) continue;
      if (
        touches(shapes, to.x, to.y, to.heading, margin) ||
        touches(shapes, (from.x + to.x) / 2, (from.y + to.y) / 2, course, margin)
      )
        continue;
      if (isGoal(to)) return true;
      seen.add(cell);
      moves.push(to);
    }
    pending.push(...moves.sort((a, b) => prefer(b) - prefer(a)));
  }
  return false;
}

/** How often a closed line winds round a point. */
export function windingOf(loop, { x, y }) {
  const angles = loop.map((p) => Math.atan2(p.y - y, p.x - x));
  const turns = angles.map((angle, i) => angles[(i + 1) % angles.length] - angle);
  return (
    Math.round(turns.reduce((sum, turn) => sum + Math.atan2(Math.sin(turn), Math.cos(turn)), 0) / (2 * Math.PI)) + 0
  );
}

export const distanceToLine = (line, { x, y }) =>
  Math.min(...line.slice(1).map((b, i) => segmentDistance(x, y, line[i], b)));
