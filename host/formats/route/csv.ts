import { InputError, quoted } from "../../base/errors.js";
import { isNumeric, numberIn, readTable, type Row } from "../../base/files/table.js";
import { checkCount, secondsIn, type SourceLine, type SourcePoint } from "./line.js";

/** Each column's spellings, after lower-casing and dropping all but letters. A unit may follow. */
const SPELLINGS = {
  x: /^(x|east|easting)(m|metres|meters)?$/,
  y: /^(y|north|northing)(m|metres|meters)?$/,
  lat: /^(lat|latitude)(deg|degrees|dd)?$/,
  lon: /^(lon|lng|long|longitude)(deg|degrees|dd)?$/,
  left: /^(left|wtrleft|wleft|widthleft|leftwidth)(m|metres|meters)?$/,
  right: /^(right|wtrright|wright|widthright|rightwidth)(m|metres|meters)?$/,
  width: /^(width|lanewidth)(m|metres|meters)?$/,
  time: /^(t|time|timestamp|datetime|utc|gpstime|gpstow|tow)(s|sec|seconds|utc)?$/,
  quality: /^(gps|gga|fix)?quality$/,
  heading: /^headingrad$/,
  curvature: /^curvatureperm$/,
  direction: /^direction$/,
};

/** GGA qualities, as loggers spell them out. */
const QUALITY_WORDS: [RegExp, number][] = [
  [/^no|invalid/i, 0],
  [/float/i, 5],
  [/dgps|dgnss|diff/i, 2],
  [/single|auto|gps|3d/i, 1],
  [/fix/i, 4],
];

type Column = keyof typeof SPELLINGS;
type Layout = Partial<Record<Column, number>>;

/** Titles and notes may come first, but the header must be among this many rows. */
const HEADER_ROWS = 50;
const NAMES = Object.keys(SPELLINGS) as Column[];

function columnNamed(cell: string): Column | undefined {
  const letters = cell.toLowerCase().replace(/[^a-z0-9]/g, "");
  return NAMES.find((name) => SPELLINGS[name].test(letters));
}

function layoutOf(cells: readonly string[]): Layout | undefined {
  const layout: Layout = {};
  cells.forEach((cell, index) => {
    const name = columnNamed(cell);
    if (name) layout[name] ??= index;
  });
  return ("lat" in layout && "lon" in layout) || ("x" in layout && "y" in layout) ? layout : undefined;
}

/** A spreadsheet's error, such as #N/A or #DIV/0!, is no comment. */
function isComment(row: Row): boolean {
  return /^(#|\/\/)/.test(row.cells[0]) && !/^#(N\/[AV]|[A-Z/0]+[!?])$/.test(row.cells[0]);
}

function isData(row: Row): boolean {
  return !isComment(row) && row.cells.filter(isNumeric).length >= 2;
}

/** Two bare columns are x and y, if they cannot be degrees of a road: some value is too large, or steps are long. */
function guessLayout(file: string, rows: readonly Row[], firstData: number): Layout {
  const cure = 'Add a header such as "x_m,y_m" or "lat,lon", or name the columns with --columns';
  const header = rows[firstData - 1];
  if (header && !isComment(header) && header.cells.length === rows[firstData].cells.length) {
    throw new InputError(
      `${file}, line ${header.line}: no coordinates among ${quoted(header.cells.join(","))}. ${cure}.`,
    );
  }
  const data = rows.slice(firstData).filter(isData);
  if (data.every((row) => row.cells.length === 2)) {
    const values = data.map((row) => [numberIn(file, row, 0, "x"), numberIn(file, row, 1, "y")]);
    const isFarFromFirst = (value: number, axis: number): boolean => Math.abs(value - values[0][axis]) > 5;
    if (values.some((pair) => pair.some(isFarFromFirst))) return { x: 0, y: 1 };
  }
  throw new InputError(`${file}: there is no header, and the columns could be x,y or lat,lon or lon,lat. ${cure}.`);
}

function pointIn(file: string, row: Row, layout: Layout, east: Column, north: Column): SourcePoint {
  const value = (name: Column): number => numberIn(file, row, layout[name] ?? -1, name);
  const side = (name: Column): number | undefined => {
    if (name in layout) return value(name);
    return "width" in layout ? value("width") / 2 : undefined;
  };
  const cell = (name: Column): string => row.cells[layout[name] ?? -1] ?? "";
  const isPath = (["x", "y", "heading", "curvature"] as const).every((name) => isNumeric(cell(name)));
  return {
    timeS: secondsIn(cell("time")),
    quality: isNumeric(cell("quality"))
      ? value("quality")
      : QUALITY_WORDS.find(([word]) => word.test(cell("quality")))?.[1],
    path: isPath
      ? {
          x: value("x"),
          y: value("y"),
          heading: value("heading"),
          curvature: value("curvature"),
          direction: cell("direction") === "-1" ? -1 : 1,
        }
      : undefined,
    east: value(east),
    north: value(north),
    leftM: side("left"),
    rightM: side("right"),
    place: `line ${row.line}`,
  };
}

/** Reads a table of points. `columns` names the columns in order, in place of a header. */
export function readCsvLine(file: string, text: string, columns?: string): SourceLine[] {
  checkCount(file, (text.match(/[^\n]\n/g)?.length ?? 0) - HEADER_ROWS);
  const rows = readTable(file, text);
  const firstData = rows.findIndex(isData);
  const headerAt = rows.slice(0, HEADER_ROWS).findIndex((row) => layoutOf(row.cells));
  if (firstData < 0 && headerAt < 0) return [];

  const named = columns === undefined ? undefined : layoutOf(columns.split(","));
  if (columns !== undefined && !named) {
    throw new InputError(
      `--columns ${quoted(columns)} needs both x and y, or both lat and lon, as in --columns time,lat,lon.`,
    );
  }
  const header = headerAt < 0 ? undefined : rows[headerAt];
  const layout = named ?? (header && layoutOf(header.cells)) ?? guessLayout(file, rows, firstData);
  if ("left" in layout !== "right" in layout) {
    throw new InputError(
      `${file}: it gives the lane's width on one side only. Name both left_m and right_m, or width_m.`,
    );
  }
  const isGeographic = "lat" in layout && "lon" in layout;
  const [east, north]: Column[] = isGeographic ? ["lon", "lat"] : ["x", "y"];
  const isBlank = (row: Row): boolean => !row.cells[layout[east] ?? -1] && !row.cells[layout[north] ?? -1];
  const hasUnits = rows.at(headerAt + 1)?.cells.every((cell) => /^[[(]?(m|deg|°|s|-|)[\])]?$/.test(cell));
  const data = rows
    .slice(header ? headerAt + (hasUnits ? 2 : 1) : firstData)
    .filter((row) => !isComment(row) && !isBlank(row) && !layoutOf(row.cells));
  const overlong = header && !named && data.find((row) => row.cells.slice(header.cells.length).some(isNumeric));
  if (overlong) {
    throw new InputError(
      `${file}, line ${overlong.line}: more values than the header has columns. If commas are decimal marks, separate the columns with semicolons.`,
    );
  }
  return [{ name: "the table", isGeographic, points: data.map((row) => pointIn(file, row, layout, east, north)) }];
}
