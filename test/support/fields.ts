import { fieldFrom } from "../../host/formats/field/read.js";
import { planCover } from "../../host/planning/cover/plan.js";

export const metres = (points) => points.map(([x_m, y_m]) => ({ x_m, y_m }));
export const fieldOf = (...rings) => fieldFrom(rings.map(metres));

export function box(x, y, lengthM, widthM) {
  return [0, 1, 3, 2].map((corner) => [x + lengthM * (corner & 1), y + widthM * (corner >> 1)]);
}

export function covered(field, vehicle, options) {
  const cover = planCover(field, vehicle, options);
  if (!("path" in cover)) throw new Error(cover.message);
  return cover;
}
