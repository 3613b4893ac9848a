// Geometry for judging paths and drives by brute force. It shares no code with the product.

function footOn(a, b, x, y, isFirst, isLast) {
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  const share = Math.min(
    Math.max(((x - a.x) * dx + (y - a.y) * dy) / (dx * dx + dy * dy), isFirst ? -1e9 : 0),
    isLast ? 1e9 : 1,
  );
  const distance = Math.hypot(x - a.x - share * dx, y - a.y - share * dy);
  return { a, b, share: Math.min(Math.max(share, 0), 1), distance, isLeft: dx * (y - a.y) - dy * (x - a.x) > 0 };
}

/** Finds the nearest place on a line among the segments that touch a point's 20 m square or its neighbours. */
export function nearestOn(points, isClosed) {
  const line = isClosed ? [...points, points[0]] : points;
  const cells = new Map();
  line.slice(1).forEach((b, i) => {
    const range = (p, q) => [Math.floor(Math.min(p, q) / 20) - 1, Math.floor(Math.max(p, q) / 20) + 1];
    const [[x0, x1], [y0, y1]] = [range(line[i].x, b.x), range(line[i].y, b.y)];
    for (let x = x0; x <= x1; x++) {
      for (let y = y0; y <= y1; y++) (cells.get(x * 1e6 + y) ?? cells.set(x * 1e6 + y, []).get(x * 1e6 + y)).push(i);
    }
  });
  return (x, y) => {
    let best = { distance: Infinity };
    for (const i of cells.get(Math.floor(x / 20) * 1e6 + Math.floor(y / 20)) ?? []) {
      const foot = footOn(line[i], line[i + 1], x, y, !isClosed && i === 0, !isClosed && i === line.length - 2);
      if (foot.distance < best.distance) best = foot;
    }
    return best;
  };
}

/** The least room to the lane's edge of some points of the body, given as [ahead, left], over all the poses. */
export function leastRoom(route, poses, body = [[0, 0]]) {
  const nearest = nearestOn(route.points, route.isClosed);
  let least = Infinity;
  for (const { x, y, heading } of poses) {
    for (const [ahead, left] of body) {
      const [cos, sin] = [Math.cos(heading), Math.sin(heading)];
      const { a, b, share, distance, isLeft } = nearest(x + ahead * cos - left * sin, y + ahead * sin + left * cos);
      const side = isLeft ? "leftM" : "rightM";
      least = Math.min(least, a ? a[side] + share * (b[side] - a[side]) - distance : -Infinity);
    }
  }
  return least;
}

export const CAR_OUTLINE = [-0.9, 0, 0.9, 1.8, 2.7, 3.6].flatMap((ahead) => [0.9, -0.9].map((left) => [ahead, left]));

/** Curvature from positions alone, by the circle through points a metre apart; and its integral squared. */
export function shapeOf(path) {
  let [energy, maxCurvature] = [0, 0];
  for (let i = 2; i + 2 < path.length; i++) {
    const [a, b, c] = [path[i - 2], path[i], path[i + 2]];
    const apart = (p, q) => Math.hypot(q.x - p.x, q.y - p.y);
    const curvature =
      (2 * ((b.x - a.x) * (c.y - b.y) - (b.y - a.y) * (c.x - b.x))) / (apart(a, b) * apart(b, c) * apart(a, c));
    energy += curvature ** 2 * apart(b, path[i + 1]);
    maxCurvature = Math.max(maxCurvature, Math.abs(curvature));
  }
  return { energy, maxCurvature };
}

export function crossTrack(path, isClosed, samples) {
  const nearest = nearestOn(isClosed ? path.slice(0, -1) : path, isClosed);
  const errors = samples.map(({ x, y }) => nearest(x, y).distance);
  return {
    rms: Math.sqrt(errors.reduce((sum, e) => sum + e * e, 0) / errors.length),
    max: errors.reduce((a, b) => Math.max(a, b)),
  };
}

/** The least distance from the car's outline, a point every 5 cm, to any polygon; 0 if a point or a corner is inside. */
export function roomAmongPolygons(polygons, poses) {
  const steps = (from, to) => Array.from({ length: Math.round((to - from) / 0.05) + 1 }, (_, i) => from + 0.05 * i);
  const outline = [
    ...steps(-0.9, 3.6).flatMap((ahead) => [-0.9, 0.9].map((left) => [ahead, left])),
    ...steps(-0.9, 0.9).flatMap((left) => [-0.9, 3.6].map((ahead) => [ahead, left])),
  ];
  let least = Infinity;
  for (const { x, y, heading } of poses) {
    const [cos, sin] = [Math.cos(heading), Math.sin(heading)];
    for (const polygon of polygons) {
      const own = polygon.map((p) => ({ x: (p.x - x) * cos + (p.y - y) * sin, y: (p.y - y) * cos - (p.x - x) * sin }));
      if (own.some((p) => p.x > -0.9 && p.x < 3.6 && Math.abs(p.y) < 0.9)) return 0;
      const edges = own.map((a, i) => [a, own[(i + 1) % own.length]]);
      if (edges.every(([a, b]) => footOn(a, b, 1.35, 0).distance > 2.5 + least)) continue;
      for (const [ahead, left] of outline) {
        const feet = edges.map(([a, b]) => footOn(a, b, ahead, left));
        least = feet.every(({ isLeft }) => isLeft) ? 0 : Math.min(least, ...feet.map(({ distance }) => distance));
      }
    }
  }
  return least;
}
