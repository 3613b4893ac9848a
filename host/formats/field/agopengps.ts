// AgOpenGPS's field folder. Field.txt has an origin, from which the other files count metres east and north.
import { InputError, quoted } from "../../base/errors.js";
import { type Bundle, siblingOf } from "../../base/files/bundle.js";
import { decodeText } from "../../base/files/input.js";
import type { Position } from "../../base/geometry/projection.js";
import { RAD_PER_DEG } from "../../base/numbers.js";
import { checkCount, type SourceLine, type SourcePoint } from "../route/line.js";
import { type FieldContents, fieldOf, numberAt } from "./source.js";

const AB_MODE = 2;
/** An AB line of the older files is a point and a heading. */
const AB_LENGTH_M = 100;

/** The series that AgOpenGPS uses, so that its metres come back as the degrees that it was given. */
function metresPerDegree(latDeg: number): { north: number; east: number } {
  const cos = (times: number): number => Math.cos(times * latDeg * RAD_PER_DEG);
  return {
    north: 111132.92 - 559.82 * cos(2) + 1.175 * cos(4) - 0.0023 * cos(6),
    east: 111412.84 * cos(1) - 93.5 * cos(3) + 0.118 * cos(5),
  };
}

/** One of the folder's files, read a line at a time. */
class Reader {
  private readonly lines: string[];
  private index = 0;

  constructor(
    private readonly file: string,
    text: string,
    private readonly origin: Position = { latDeg: 0, lonDeg: 0 },
  ) {
    this.lines = text.trimEnd().split("\n");
    checkCount(file, this.lines.length);
  }

  get isDone(): boolean {
    return this.index >= this.lines.length;
  }

  /** Passes over lines for as long as they match. */
  skip(pattern: RegExp): this {
    while (!this.isDone && pattern.test(this.lines[this.index].trim())) this.index++;
    return this;
  }

  text(): string {
    if (this.isDone) throw new InputError(`${this.file}, line ${this.index}: it ends too soon. Copy it again.`);
    return this.lines[this.index++].trim();
  }

  numbers(count: number, cells = this.text().split(",")): number[] {
    return Array.from({ length: count }, (_, cell) => numberAt(this.file, `line ${this.index}`, cells[cell]));
  }

  point([east, north] = this.numbers(2)): SourcePoint {
    const latDeg = this.origin.latDeg + north / metresPerDegree(this.origin.latDeg).north;
    return {
      east: this.origin.lonDeg + east / metresPerDegree(latDeg).east,
      north: latDeg,
      place: `line ${this.index}`,
    };
  }

  /** A count, and that many points. */
  points(): SourcePoint[] {
    const points: SourcePoint[] = [];
    for (let [left] = this.numbers(1); left > 0; left--) points.push(this.point());
    return points;
  }

  /** The records that follow the heading. */
  records<T>(read: (reader: Reader) => T): T[] {
    const records: T[] = [];
    this.skip(/^(\$.*)?$/);
    while (!this.isDone) records.push(read(this));
    return records;
  }
}

function lineOf(name: string, points: SourcePoint[]): SourceLine {
  return { name: quoted(name), isGeographic: true, points };
}

function trackIn(reader: Reader): SourceLine {
  const name = reader.text();
  reader.numbers(1);
  const ends = [reader.point(), reader.point()];
  const [[nudgeM], [mode]] = [reader.numbers(1), reader.numbers(1)];
  const points = reader.skip(/^(true|false)$/i).points();
  const warnings = nudgeM === 0 ? [] : [`${quoted(name)} has a nudge of ${nudgeM} m in AgOpenGPS, which is left out.`];
  return { ...lineOf(name, mode === AB_MODE ? ends : points), warnings };
}

function curveIn(reader: Reader): SourceLine {
  const name = reader.text();
  reader.numbers(1);
  return lineOf(name, reader.points());
}

function abLineIn(reader: Reader): SourceLine {
  const cells = reader.text().split(",");
  const [headingDeg, east, north] = reader.numbers(3, cells.slice(-3));
  const at = (alongM: number): SourcePoint =>
    reader.point([
      east + alongM * Math.sin(headingDeg * RAD_PER_DEG),
      north + alongM * Math.cos(headingDeg * RAD_PER_DEG),
    ]);
  return lineOf(cells.slice(0, -3).join(","), [at(0), at(AB_LENGTH_M)]);
}

/** `name` is that of the folder's Field.txt. */
export function agOpenGpsField(bundle: Bundle, name: string): FieldContents {
  const open = (file: string, origin?: Position): Reader =>
    new Reader(bundle.label(file), decodeText(bundle.read(file)), origin);
  const head = open(name).skip(/^(?!StartFix$)/i);
  if (head.isDone) throw new InputError(`${bundle.label(name)}: it has no StartFix, so the field has no origin.`);
  const [latDeg, lonDeg] = head.skip(/^StartFix$/i).numbers(2);
  const recordsIn = <T>(file: string, read: (reader: Reader) => T): T[] => {
    const found = siblingOf(bundle, name, file);
    return found === undefined ? [] : open(found, { latDeg, lonDeg }).records(read);
  };
  const rings = recordsIn("Boundary.txt", (reader) => reader.skip(/^(true|false)$/i).points());
  // Newer versions write the older files too, with the same lines.
  const tracks = recordsIn("TrackLines.txt", trackIn);
  return {
    fields: [fieldOf(quoted(name.split("/").at(-2) ?? "the field"), rings)],
    lines:
      tracks.length > 0 ? tracks : [...recordsIn("ABLines.txt", abLineIn), ...recordsIn("CurveLines.txt", curveIn)],
  };
}
