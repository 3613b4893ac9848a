// Takes the body's tilt out of a recording, as the ECU will when it repeats the path.
import { distance, placed } from "../../base/geometry/plane.js";
import { RAD_PER_DEG } from "../../base/numbers.js";
import type { Tilt } from "../../formats/nmea/log.js";
import type { Vehicle } from "../../formats/vehicle/schema.js";
import type { Fix } from "./fixes.js";

/** The heading at a fix is that of a chord of at least this length, over which the sway is small. */
const CHORD_M = 3;
/** A baseline shows roll if at least this share of it lies across the vehicle, and otherwise pitch. */
const ACROSS_SHARE = 0.7;

/** In radians, with the sensor's mounting undone. */
function rollAndPitch(
  { rollDeg, pitchDeg, elevationDeg }: Tilt,
  receiver: Vehicle["receiver"],
): (number | undefined)[] {
  const { heading_offset_deg, roll_sign = 1, roll_zero_deg = 0, pitch_sign = 1, pitch_zero_deg = 0 } = receiver;
  const [across, along] = [Math.sin(heading_offset_deg * RAD_PER_DEG), Math.cos(heading_offset_deg * RAD_PER_DEG)];
  if (elevationDeg !== undefined && Math.abs(across) > ACROSS_SHARE) rollDeg ??= elevationDeg / across;
  else if (elevationDeg !== undefined) pitchDeg ??= elevationDeg / along;
  return [
    rollDeg === undefined ? undefined : roll_sign * (rollDeg - roll_zero_deg) * RAD_PER_DEG,
    pitchDeg === undefined ? undefined : pitch_sign * (pitchDeg - pitch_zero_deg) * RAD_PER_DEG,
  ];
}

/** Each fix's heading, from the places that are a chord's length apart along the track. */
function headingsOf(fixes: readonly Fix[]): number[] {
  const marks = [fixes[0]];
  const markOf = fixes.map((fix) => {
    if (distance(fix, marks[marks.length - 1]) > CHORD_M / 3) marks.push(fix);
    return marks.length - 1;
  });
  return markOf.map((mark) => {
    const [from, to] = [marks[Math.max(mark - 1, 0)], marks[Math.min(mark + 2, marks.length - 1)]];
    return Math.atan2(to.y - from.y, to.x - from.x);
  });
}

/** Moves each fix to where the antenna would have been on level ground. Returns how many had a roll of their own. */
export function level(fixes: readonly Fix[], { receiver }: Vehicle): number {
  const { antenna_z_m: heightM = 0 } = receiver;
  if (heightM === 0) return 0;
  const headings = headingsOf(fixes);
  let [rollRad, pitchRad, count] = [0, 0, 0];
  fixes.forEach((fix, index) => {
    const [roll, pitch] = rollAndPitch(fix.tilt ?? {}, receiver);
    [rollRad, pitchRad] = [roll ?? rollRad, pitch ?? pitchRad];
    if (roll !== undefined) count++;
    const shift = { x: heightM * Math.sin(pitchRad), y: heightM * Math.sin(rollRad) };
    ({ x: fix.x, y: fix.y } = placed({ ...fix, heading: headings[index] }, shift));
  });
  return count;
}
