// Finds the line in a file of any format, which is told from its content.
import { InputError } from "../../base/errors.js";
import { isZip } from "../../base/files/bundle.js";
import { asLog, decodeText, MAX_TEXT_BYTES, readBytes } from "../../base/files/input.js";
import { parseJson } from "../../base/files/structured.js";
import { contentsOfFile, contentsOfFolder, isFolder } from "../field/contents.js";
import { readCsvLine } from "./csv.js";
import { geoJsonLines } from "./geojson.js";
import { checkCount, chosenLine, type SourceLine } from "./line.js";
import { isPlan, isWaypoints, planLines, waypointLines } from "./mission.js";
import { isNmea, nmeaLines } from "./nmea.js";
import { isRtklib, rtklibLines } from "./rtklib.js";
import { xmlLines } from "./xml.js";

export const ROUTE_FORMATS = "CSV, GPX, KML, KMZ, GeoJSON, NMEA, .pos, .waypoints, .plan, or a field's guidance line";

export interface SourceOptions {
  /** Which of several lines to take, from 1. */
  line?: number;
  /** The names of a table's columns, in order and comma-separated. */
  columns?: string;
}

function linesIn(file: string, { columns }: SourceOptions): SourceLine[] {
  if (isFolder(file)) return contentsOfFolder(file).lines;
  const bytes = readBytes(file);
  const contents = contentsOfFile(file, bytes);
  if (contents) return contents.lines;
  if (isZip(bytes))
    throw new InputError(
      `${file}: a zip archive with no KML in it, and no field. Unpack it; or if it is a workbook, save it as CSV.`,
    );
  const log = asLog(bytes);
  if (isNmea(log)) return nmeaLines(file, log);
  if (bytes.length > MAX_TEXT_BYTES)
    throw new InputError(`${file}: larger than the limit of ${MAX_TEXT_BYTES >> 20} MB. Split it.`);
  const text = decodeText(bytes);
  if (text.includes("\0")) throw new InputError(`${file}: not a text file. Routes are read from ${ROUTE_FORMATS}.`);
  if (/^\s*</.test(text)) return xmlLines(file, text);
  if (isRtklib(text)) return rtklibLines(file, text);
  if (isWaypoints(text)) return waypointLines(file, text);
  // A line of something else may come first, and is then named as what is wrong with the JSON.
  if (!/^\s*(\{|\[\s*[{[\]]|.*\n\s*\{\s*")/.test(text.slice(0, 4096))) return readCsvLine(file, text, columns);
  const json = parseJson(file, text);
  return isPlan(json) ? planLines(file, json) : geoJsonLines(file, json);
}

export function readLine(file: string, options: SourceOptions): SourceLine {
  const lines = linesIn(file, options).filter((line) => line.points.length >= 2);
  if (lines.length === 0)
    throw new InputError(`${file}: there is no line in it. A route is two or more points, in ${ROUTE_FORMATS}.`);
  const line = chosenLine(file, lines, options.line);
  checkCount(file, line.points.length);
  return line;
}
