import type { XY } from "../../report/data.js";
import type { PassLines } from "../messages.js";

/** The passes to each side of one, as far as there are any. */
export function passesNear({ widthM, lines }: PassLines, middle: number, reach: number, nudgeM = 0): XY[][] {
  return Array.from({ length: 2 * reach + 1 }, (_, index) => middle - reach + index).flatMap((pass) => {
    const line = lines.find(({ firstPass, lastPass }) => pass >= firstPass && pass <= lastPass);
    const leftM = (pass - (line?.ownPass ?? 0)) * widthM + nudgeM;
    return line
      ? [line.poses.map(([x, y, heading]): XY => [x - leftM * Math.sin(heading), y + leftM * Math.cos(heading)])]
      : [];
  });
}
