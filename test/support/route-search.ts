// The manual's lane, and a slow search for a way through it. They share no code with the product, and suit sparse routes.

function segmentsOf({ points, isClosed }) {
  const line = isClosed ? [...points, points[0]] : points;
  return line.slice(1).map((b, i) => {
    const a = line[i];
    const length = Math.hypot(b.x - a.x, b.y - a.y);
    const [isFirst, isLast] = [!isClosed && i === 0, !isClosed && i === line.length - 2];
    return { a, b, length, dx: (b.x - a.x) / length, dy: (b.y - a.y) / length, isFirst, isLast };
  });
}

/** A point's room by the nearest segment or corner of each pass, and the most of those. A pass ends with a turn of 120°. */
function roomIn(segments, x, y) {
  const places = [];
  let before;
  for (let index = 0; index < segments.length; index++) {
    const segment = segments[index];
    const { a, b, length, dx, dy } = segment;
    const along = (x - a.x) * dx + (y - a.y) * dy;
    const left = (y - a.y) * dx - (x - a.x) * dy;
    if ((along >= 0 || segment.isFirst) && (along <= length || segment.isLast)) {
      const share = Math.min(Math.max(along / length, 0), 1);
      const leftM = a.leftM + share * (b.leftM - a.leftM) - left;
      const room = Math.min(leftM, a.rightM + share * (b.rightM - a.rightM) + left);
      places.push({ index, distance: Math.abs(left), room });
    } else if (along < 0 && before) {
      const distance = Math.sqrt(along * along + left * left);
      places.push({ index, distance, room: (before.dx * dy - before.dy * dx > 0 ? a.rightM : a.leftM) - distance });
    }
    before = along > length ? segment : undefined;
  }
  const isSamePass = (p, q) =>
    segments
      .slice(Math.min(p.index, q.index), Math.max(p.index, q.index) + 1)
      .every(({ dx, dy }) => [p, q].every(({ index }) => dx * segments[index].dx + dy * segments[index].dy > -0.5));
  let most = -Infinity;
  for (const place of places) {
    if (place.room > most && !places.some((other) => other.distance < place.distance && isSamePass(place, other)))
      most = place.room;
  }
  return most;
}

function bodyRoom(segments, vehicle, { x, y, heading }) {
  const [cos, sin, half] = [Math.cos(heading), Math.sin(heading), vehicle.width_m / 2];
  const nose = vehicle.wheelbase_m + vehicle.front_overhang_m;
  let least = Infinity;
  for (const ahead of [-vehicle.rear_overhang_m, 0, nose / 2, nose]) {
    least = Math.min(least, roomIn(segments, x + ahead * cos - half * sin, y + ahead * sin + half * cos));
    least = Math.min(least, roomIn(segments, x + ahead * cos + half * sin, y + ahead * sin - half * cos));
  }
  return least;
}

function passingM({ leftM, rightM }, vehicle) {
  return Math.max(leftM, rightM) + Math.max(leftM, rightM, vehicle.min_radius_m);
}

/** The body's least room over some poses, in the lane of the whole route. */
export function roomInLane(route, vehicle, poses) {
  const segments = segmentsOf(route);
  if (route.isClosed) segments.push(segments[0]);
  return poses.reduce((least, pose) => Math.min(least, bodyRoom(segments, vehicle, pose)), Infinity);
}

/** How much further than the manual allows the poses stay from the route's most neglected point. */
export function excessCutM(route, vehicle, poses) {
  const nearestM = (point) =>
    poses.reduce((least, { x, y }) => Math.min(least, Math.hypot(x - point.x, y - point.y)), Infinity);
  return Math.max(...route.points.map((point) => nearestM(point) - passingM(point, vehicle)));
}

const LEVELS = 2;
const MAX_POSES = 40000;

/**
 * Whether there is a way with the full margin, within the limits on curvature and its rate. It tries five curvatures,
 * always goes on from the pose that has come furthest, and keeps one pose in each cell of a lattice.
 */
export function isDrivable(route, vehicle) {
  const segments = segmentsOf(route);
  const radiusM = vehicle.min_radius_m;
  const maxRate = vehicle.steer_rate_radps / (vehicle.wheelbase_m * Math.sqrt(vehicle.lateral_accel_mps2 * radiusM));
  const stepM = Math.max(radiusM / 4, 1 / (radiusM * LEVELS * maxRate));
  const [first, last] = [segments[0], segments.at(-1)];
  const stretches = segments.map((_, next) =>
    [...segments, ...(route.isClosed ? [first] : [])].slice(Math.max(next - 2, 0), next + 2),
  );
  const seen = new Set();
  /** By the segment whose end is to be passed next, and then by the distance to that. */
  const queues = segments.map(() => []);
  const add = (pose) => {
    while (pose.next < segments.length - 1 && toEndM(pose) <= passingM(segments[pose.next].b, vehicle)) pose.next++;
    const cell = (metres) => Math.round((10 * metres) / radiusM) & 1023;
    const turn = Math.round((24 * pose.heading) / Math.PI) % 48;
    const key =
      (((cell(pose.x) * 1024 + cell(pose.y)) * 48 + ((turn + 48) % 48)) * 5 + pose.level + LEVELS) * 16 + pose.next;
    if (seen.has(key) || bodyRoom(stretches[pose.next], vehicle, pose) < vehicle.margin_m) return;
    seen.add(key);
    (queues[pose.next][Math.floor(toEndM(pose) / stepM)] ??= []).push(pose);
  };
  const toEndM = ({ x, y, next }) => Math.hypot(segments[next].b.x - x, segments[next].b.y - y);
  const driven = (from, level, share) => {
    const curvatureAt = (part) => (from.level + (level - from.level) * part) / (LEVELS * radiusM);
    const headingAt = (part) => from.heading + part * stepM * curvatureAt(part / 2);
    const [x, y] = [Math.cos, Math.sin].map(
      (axis) => (share * stepM * (axis(from.heading) + 4 * axis(headingAt(share / 2)) + axis(headingAt(share)))) / 6,
    );
    return { x: from.x + x, y: from.y + y, heading: headingAt(share), level, next: from.next };
  };

  add({ x: first.a.x, y: first.a.y, heading: Math.atan2(first.dy, first.dx), level: 0, next: 0 });
  while (seen.size < MAX_POSES) {
    const pose = queues
      .findLast((queue) => queue.some((poses) => poses.length))
      ?.find((poses) => poses?.length)
      .pop();
    if (!pose) return false;
    const facing = Math.cos(pose.heading) * last.dx + Math.sin(pose.heading) * last.dy;
    if (pose.next === segments.length - 1 && toEndM(pose) < stepM && facing > 0.97) return true;
    for (let level = Math.max(pose.level - 1, -LEVELS); level <= Math.min(pose.level + 1, LEVELS); level++) {
      if (bodyRoom(stretches[pose.next], vehicle, driven(pose, level, 0.5)) >= vehicle.margin_m)
        add(driven(pose, level, 1));
    }
  }
  return false;
}
