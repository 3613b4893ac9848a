import { parse } from "csv-parse/sync";
import { InputError, messageOf, quoted } from "../errors.js";
import { isAngle } from "./angles.js";

export interface Row {
  line: number;
  cells: string[];
}

const DELIMITERS = ["\t", ";", ",", "|", " "];
const NUMBER = /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i;
const SNIFFED_LINES = 60;

function plain(cell: string): string {
  return cell.replace(/^\u2212/, "-").replace(/°$/, "");
}

export function isNumeric(cell: string): boolean {
  return NUMBER.test(cell) || (cell !== "" && NUMBER.test(plain(cell)));
}

/** A number, or an angle with its marks or its hemisphere. */
export function isValue(cell: string): boolean {
  return isNumeric(cell) || isAngle(cell);
}

/** Empty if the row has no such column. */
export function cellIn({ cells }: Row, column: number | undefined): string {
  return column !== undefined && column >= 0 && column < cells.length ? cells[column] : "";
}

/** A number with a decimal point or a decimal comma. */
export function numberIn(file: string, row: Row, column: number, name: string): number {
  const cell = cellIn(row, column);
  const value = isNumeric(cell) ? Number(cell) || Number(plain(cell).replace(",", ".")) : NaN;
  if (Number.isFinite(value)) return value;
  const found = cell === "" ? "is empty" : `is ${quoted(cell)}`;
  throw new InputError(
    `${file}, line ${row.line}: ${name} ${found}. Write a plain number such as 12.5, or delete the row.`,
  );
}

function split(text: string, delimiter: string): Row[] {
  const rows: Row[] = [];
  parse(delimiter === " " ? text.replace(/[ \t]+/g, " ").replace(/^ | $/gm, "") : text, {
    delimiter,
    relax_column_count: true,
    relax_quotes: true,
    on_record: (record: string[], { lines }) => {
      const cells = record.map((cell) => (cell.includes('"') ? cell.trim().replace(/^"(.*)"$/, "$1") : cell.trim()));
      if (cells.some((cell) => cell !== "")) rows.push({ line: lines, cells });
      return null;
    },
  });
  return rows;
}

/** How many of the lines hold at least two numbers when split this way. */
function score(lines: readonly string[], delimiter: string): number {
  const cellsOf = (line: string): string[] => line.split(delimiter).map((cell) => cell.replaceAll('"', "").trim());
  return lines.filter((line) => cellsOf(line).filter(isValue).length >= 2).length;
}

/** The non-blank rows of a table, with whichever separator makes numbers of it. */
export function readTable(file: string, text: string): Row[] {
  const lines = text
    .slice(0, 1 << 16)
    .split("\n")
    .slice(0, SNIFFED_LINES);
  const scores = DELIMITERS.map((delimiter) => score(lines, delimiter));
  const best = Math.max(...scores);
  const delimiter = best === 0 ? "," : DELIMITERS[scores.findIndex((count) => count >= best / 2)];
  try {
    return split(text, delimiter);
  } catch (error) {
    throw new InputError(`${file}: not a readable table (${messageOf(error)}). Check its quotation marks.`);
  }
}
