// RTKLIB's solution files, .pos, in each of the four forms that it writes positions in.
import { InputError, quoted } from "../../base/errors.js";
import { RAD_PER_DEG } from "../../base/numbers.js";
import { checkCount, secondsIn, type SourceLine, type SourcePoint } from "./line.js";

/** The GGA quality for each Q: none, fixed, float, SBAS, DGPS, single, PPP and dead reckoning. */
export const GGA_OF_Q = [0, 4, 5, 2, 2, 1, 5, 6];

const HEADER = /^"?%.*?(latitude\(deg\)|latitude\(d'|x-ecef|e-baseline).*\bQ\b/im;
const WGS84 = { radiusM: 6378137, flattening: 1 / 298.257223563 };

/** Bowring's formula, which is exact to well under a millimetre near the ground. */
function fromEcef([x, y, z]: number[]): number[] {
  const { radiusM, flattening } = WGS84;
  const [axisM, squared] = [Math.hypot(x, y), flattening * (2 - flattening)];
  const reduced = Math.atan2(z, axisM * (1 - flattening));
  const north = Math.atan2(
    z + ((squared * radiusM) / (1 - flattening)) * Math.sin(reduced) ** 3,
    axisM - squared * radiusM * Math.cos(reduced) ** 3,
  );
  return [Math.atan2(y, x) / RAD_PER_DEG, north / RAD_PER_DEG];
}

/** The sign is that of the degrees, even of "-0". */
function fromSexagesimal([degrees, minutes, seconds]: number[]): number {
  return (1 / degrees < 0 ? -1 : 1) * (Math.abs(degrees) + minutes / 60 + seconds / 3600);
}

/** By its heading: how many numbers a position has, and its east and north from them. */
const FORMS: Record<string, [count: number, read: (values: number[]) => number[]]> = {
  "latitude(deg)": [3, ([north, east]) => [east, north]],
  "latitude(d'": [7, (values) => [fromSexagesimal(values.slice(3)), fromSexagesimal(values)]],
  "x-ecef": [3, fromEcef],
  "e-baseline": [3, (values) => values],
};

export function isRtklib(text: string): boolean {
  return HEADER.test(text.slice(0, 1 << 14));
}

/** A row begins with a date and a time of day, or a week and its seconds. */
export function rtklibLines(file: string, text: string): SourceLine[] {
  const form = HEADER.exec(text.slice(0, 1 << 14))?.[1].toLowerCase() ?? "";
  const [count, read] = FORMS[form];
  const points: SourcePoint[] = [];
  text.split("\n").forEach((row, index) => {
    if (!/^[\s"]*\d/.test(row)) return;
    const [, time, ...cells] = row
      .replaceAll('"', "")
      .trim()
      .split(/[\s,;]+/);
    const [values, place] = [cells.slice(0, count + 1).map(Number), `line ${index + 1}`];
    const quality = GGA_OF_Q.find((_, q) => q === values[count]);
    if (!values.every(Number.isFinite) || quality === undefined)
      throw new InputError(
        `${file}, ${place}: ${quoted(row.trim())} is not a time, a position and Q. Mend or delete the row.`,
      );
    const [east, north] = read(values);
    checkCount(file, points.push({ east, north, timeS: secondsIn(time), quality, place }));
  });
  return [{ name: "the solution", isGeographic: form !== "e-baseline", points }];
}
