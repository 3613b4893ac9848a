// The shortest path for a car that may reverse and steer at once: the families of Reeds and Shepp 1990, for
// a turning radius of 1. Each gives its moves' lengths, or nothing. Signs are not tested, as any solution is a path.
const { PI, sin, cos, atan2, hypot, sqrt, acos, asin, abs } = Math;
const wrap = (angle) => angle - 2 * PI * Math.round(angle / (2 * PI));

function* words(x, y, phi) {
  const [same, sameAngle] = [hypot(x - sin(phi), y - 1 + cos(phi)), atan2(y - 1 + cos(phi), x - sin(phi))];
  const [other, otherAngle] = [hypot(x + sin(phi), y - 1 - cos(phi)), atan2(y - 1 - cos(phi), x + sin(phi))];
  // Moves are [side, length]: 1 left, 0 straight, -1 right. The last arc makes up the heading.
  const line = sqrt(other ** 2 - 4);
  yield [[1, sameAngle], [0, same], [1]];
  yield [[1, otherAngle + atan2(2, line)], [0, line], [-1]];
  const middle = -2 * asin(same / 4);
  yield [[1, sameAngle + middle / 2 + PI], [-1, middle], [1]];
  const u = acos((2 + other) / 4);
  yield [[1, otherAngle + PI / 2 + u], [-1, u], [1, -u], [-1]];
  const w = acos((20 - other ** 2) / 16);
  yield [[1, otherAngle + PI / 2 + asin((2 * sin(w)) / other)], [-1, -w], [1, -w], [-1]];
  const r = sqrt(same ** 2 - 4);
  yield [[1, sameAngle + atan2(r, -2)], [-1, -PI / 2], [0, 2 - r], [1]];
  yield [[1, otherAngle + PI / 2], [-1, -PI / 2], [0, 2 - other], [-1]];
  yield [[1, otherAngle + atan2(line, -2)], [-1, -PI / 2], [0, 4 - line], [1, -PI / 2], [-1]];
}

/** Drives a word. One that does not end on the goal counts as infinitely long, so a slip cannot lower the bound. */
function lengthOf(word, goalX, goalY, phi) {
  let [x, y, heading, total] = [0, 0, 0, 0];
  for (const [side, given = side * (phi - heading)] of word) {
    const length = side === 0 ? given : wrap(given);
    const next = heading + side * length;
    x += side === 0 ? length * cos(heading) : side * (sin(next) - sin(heading));
    y += side === 0 ? length * sin(heading) : side * (cos(heading) - cos(next));
    [heading, total] = [next, total + abs(length)];
  }
  return hypot(x - goalX, y - goalY) < 1e-6 ? total : Infinity;
}

/** From the origin, facing along x. `wins` counts how often each formula gave the answer. */
export function reedsSheppLength({ x, y, heading: phi }, radius, wins = []) {
  const backwards = [x * cos(phi) + y * sin(phi), x * sin(phi) - y * cos(phi)];
  let [least, winner] = [Infinity, 0];
  for (const [px, py] of [[x, y], backwards]) {
    for (const [flipX, flipY] of [
      [1, 1],
      [1, -1],
      [-1, 1],
      [-1, -1],
    ]) {
      const goal = [(flipX * px) / radius, (flipY * py) / radius, flipX * flipY * phi];
      [...words(...goal)].forEach((word, index) => {
        const length = radius * lengthOf(word, ...goal);
        if (length < least) [least, winner] = [length, index];
      });
    }
  }
  wins[winner] = (wins[winner] ?? 0) + 1;
  return least;
}
