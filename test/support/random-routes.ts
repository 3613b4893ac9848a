// Short seeded routes whose lanes overlap, in the sizes of their vehicle.
import { Random } from "../../host/bench/world/random.js";
import { routeFrom } from "../../host/formats/route/read.js";
import { presetNames, readVehicle } from "../../host/formats/vehicle/read.js";

const PRESETS = presetNames().map((name) => [name, readVehicle(name)]);

/** Each gives corners in turning radii, and whether they make a lap. */
const SHAPES = {
  switchback(between) {
    const corners = [[0, 0]];
    for (let leg = 0, y = 0; leg < 3; leg++) {
      const x = leg % 2 === 0 ? between(5, 9) : between(-1.5, 1.5);
      corners.push([x, (y += leg === 0 ? 0 : between(0, 2.5))]);
      if (leg < 2) corners.push([x + between(-0.6, 0.6), (y += between(0.5, 3))]);
    }
    return { corners };
  },
  stripes(between) {
    const [length, gap] = [between(5, 8), between(0.5, 3)];
    const ends = (row) => (row % 2 === 0 ? [0, length] : [length, 0]);
    return { corners: [0, 1, 2].flatMap((row) => ends(row).map((x) => [x, row * gap])) };
  },
  lap(between) {
    const sides = Math.floor(between(3, 7));
    const ring = Array.from({ length: sides }, (_, i) => {
      const [angle, radius] = [(2 * Math.PI * (i + between(-0.2, 0.2))) / sides, between(2.5, 4.5)];
      return [radius * Math.cos(angle), radius * Math.sin(angle)];
    });
    const share = between(0.1, 0.9);
    return {
      corners: [ring[0].map((last, i) => last + share * (ring[1][i] - last)), ...ring.slice(1), ring[0]],
      closed: true,
    };
  },
  crossing(between) {
    const [x, width, height] = [between(5, 7), between(2, 4), between(2, 4)];
    const back = x - width;
    return {
      corners: [
        [0, 0],
        [x, 0],
        [x + between(-1, 1), height],
        [back, height + between(-1, 1)],
        [back + between(-1, 1), -3],
      ],
    };
  },
};

export function randomRoute(seed) {
  const random = new Random(seed, 17);
  const between = (low, high) => low + (high - low) * random.uniform();
  const [preset, original] = PRESETS[seed % PRESETS.length];
  const kind = Object.keys(SHAPES)[Math.floor(seed / PRESETS.length) % 4];
  const { corners, closed } = SHAPES[kind](between);
  const radiusM = original.min_radius_m;
  const sideM = original.width_m / 2 + original.margin_m + radiusM * between(0.2, 1.3);
  const varies = random.uniform() < 0.4;
  const side = () => sideM * (varies ? between(0.7, 1.3) : 1);
  const [turn, hand] = [between(0, 2 * Math.PI), random.sign()];
  const points = corners.map(([x, y]) => ({
    x_m: radiusM * (x * Math.cos(turn) - hand * y * Math.sin(turn)),
    y_m: radiusM * (x * Math.sin(turn) + hand * y * Math.cos(turn)),
    left_m: side(),
    right_m: side(),
  }));
  const name = `seed ${seed}: ${preset}, ${kind}${varies ? " of varying width" : ""}`;
  const vehicle = { ...original, top_speed_mps: original.top_speed_mps * between(0.25, 1) };
  return { route: routeFrom(points, { closed, name }), vehicle, random };
}
