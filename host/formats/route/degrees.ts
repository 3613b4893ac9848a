// A table's latitudes and longitudes, whose hemispheres may be letters in the cell or in a column of their own.
import { InputError, quoted } from "../../base/errors.js";
import { angleIn } from "../../base/files/angles.js";
import { cellIn, isNumeric, numberIn, type Row } from "../../base/files/table.js";

interface Columns {
  lat: number;
  lon: number;
  northSouth?: number;
  eastWest?: number;
}

const LETTER = /^([NSEW])(orth|outh|ast|est)?$/i;

/** That of a column's angle: from the cell itself, the column that is named for it, or the next. */
export function hemisphereOf({ cells }: Row, column: number, named = column + 1): string | undefined {
  const own = isNumeric(cells[column] ?? "") ? undefined : angleIn(cells[column] ?? "")?.hemisphere;
  return own ?? (LETTER.exec(cells[named] ?? "") ?? LETTER.exec(cells[column + 1] ?? ""))?.[1].toUpperCase();
}

function degreesOf(
  file: string,
  row: Row,
  name: "lat" | "lon",
  column: number,
  named: number | undefined,
  isNmea: boolean,
): number {
  const [cell, letters] = [row.cells[column] ?? "", name === "lat" ? "NS" : "EW"];
  const written = (isNumeric(cell) ? undefined : angleIn(cell)?.degrees) ?? numberIn(file, row, column, name);
  const degrees = isNmea ? Math.trunc(written / 100) + (written % 100) / 60 : written;
  const other = cellIn(row, named);
  const hemisphere = hemisphereOf(row, column, named) ?? (isNumeric(other) ? "" : other);
  if (hemisphere === "") return degrees;
  if (hemisphere === letters[1]) return -Math.abs(degrees);
  if (hemisphere === letters[0] && degrees >= 0) return degrees;
  throw new InputError(
    `${file}, line ${row.line}: ${name} ${quoted(cell)} cannot be in the hemisphere ${quoted(hemisphere)}. Write ${letters[0]} or ${letters[1]} with no sign, or a sign alone.`,
  );
}

/** With a hemisphere, a latitude of four whole digits is degrees and minutes run together, as in NMEA. */
export function degreesIn(
  file: string,
  row: Row,
  { lat, lon, northSouth, eastWest }: Columns,
): { east: number; north: number } {
  const isNmea = /^\d{2}[0-5]\d[.,]\d+\s*[NS]?$/i.test(row.cells[lat] ?? "") && !!hemisphereOf(row, lat, northSouth);
  return {
    east: degreesOf(file, row, "lon", lon, eastWest, isNmea),
    north: degreesOf(file, row, "lat", lat, northSouth, isNmea),
  };
}
