import { Setting } from "../../../assembly/boundary/image.js";
import type { PlanePoint, Pose } from "../../base/geometry/plane.js";
import { rounded } from "../../base/numbers.js";
import type { Unpacked } from "../../ecu/image/unpack.js";
import { centreLine } from "../../formats/route/route.js";
import type { Place, XY } from "../../report/data.js";
import type { PassLines, Site } from "../messages.js";

export const xyOf = ({ x, y }: PlanePoint): XY => [rounded(x, 3), rounded(y, 3)];
export const placeOf = (pose: Pose): Place => [...xyOf(pose), rounded(pose.heading, 4)];

export function passLinesOf(image: Unpacked | undefined): PassLines | undefined {
  const passes = image?.passes;
  return passes && { ...passes, lines: passes.lines.map((line) => ({ ...line, poses: line.poses.map(placeOf) })) };
}

/** `settings` are the image's, or without one a vehicle's. */
export function siteOf(image: Unpacked | undefined, settings: readonly number[]): Site {
  const wheelbaseM = settings[Setting.WheelbaseM];
  const [nose, tail] = [wheelbaseM + settings[Setting.FrontOverhangM], -settings[Setting.RearOverhangM]];
  const side = settings[Setting.WidthM] / 2;
  const widthOf = (sideM: number): number => (image?.passes ? 0 : sideM);
  return {
    map: {
      lane: (image ? centreLine(image) : []).map((point) => [
        ...xyOf(point),
        widthOf(point.leftM),
        widthOf(point.rightM),
      ]),
      obstacles: image?.obstacles.map((corners) => corners.map(xyOf)) ?? [],
      lines: [],
      goal: [],
      events: [],
    },
    passes: passLinesOf(image),
    outline: [
      [tail, side],
      [nose, side],
      [nose, -side],
      [tail, -side],
    ],
    wheelbaseM,
  };
}
