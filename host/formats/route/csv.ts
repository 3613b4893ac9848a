import { InputError, quoted } from "../../base/errors.js";
import { cellIn, isNumeric, isValue, numberIn, readTable, type Row } from "../../base/files/table.js";
import { degreesIn, hemisphereOf } from "./degrees.js";
import { checkCount, secondsIn, type SourceLine, type SourcePoint } from "./line.js";
import { GGA_OF_Q } from "./rtklib.js";

/** Each column's spellings, after lower-casing and dropping all but letters. A unit may follow. */
const SPELLINGS = {
  x: /^(x|east|easting)(m|metres|meters)?$/,
  y: /^(y|north|northing)(m|metres|meters)?$/,
  lat: /^(lat|latitude)(deg|degrees|dd|dm|ddm|dms)?$/,
  lon: /^(lon|lng|long|longitude)(deg|degrees|dd|dm|ddm|dms)?$/,
  northSouth: /^(ns|northsouth|(lat|latitude)(ns|dir|direction|hem|hemisphere|ref))$/,
  eastWest: /^(ew|we|eastwest|(lon|lng|long|longitude)(ew|dir|direction|hem|hemisphere|ref))$/,
  left: /^(left|wtrleft|wleft|widthleft|leftwidth)(m|metres|meters)?$/,
  right: /^(right|wtrright|wright|widthright|rightwidth)(m|metres|meters)?$/,
  width: /^(width|lanewidth)(m|metres|meters)?$/,
  time: /^(t|time|timestamp|datetime|utc|gpstime|gpstow|tow)(s|sec|seconds|utc)?$/,
  quality: /^(gps|gga|fix)?quality$/,
  status: /^(fix|rtk|solution)(status|type)?$/,
  q: /^q$/,
  speed: /^((max|target|gps|ground)?(speed|velocity)(limit)?|v)(mps|ms|kmh|kph|kmph|mph|kn|kt|kts|knots)?$/,
  heading: /^headingrad$/,
  curvature: /^curvatureperm$/,
  direction: /^direction$/,
  working: /^working$/,
};

/** GGA qualities, as loggers spell them out. */
const QUALITY_WORDS: [RegExp, number][] = [
  [/^no|invalid/i, 0],
  [/float/i, 5],
  [/dgps|dgnss|diff/i, 2],
  [/single|auto|gps|3d/i, 1],
  [/fix/i, 4],
];

const SPEED_UNITS: [RegExp, number][] = [
  [/km.?h|kph/i, 1 / 3.6],
  [/mph/i, 0.44704],
  [/kn|kt/i, 1852 / 3600],
];

const FORWARDS = /^(|\+?1([.,]0*)?|[fd]|fwd|forwards?)$/i;
const REVERSE = /^([-\u2212]1([.,]0*)?|r|rev|reverse|back(wards?)?)$/i;
const WORKING = /^(1([.,]0*)?|true|yes|on|down)$/i;
const IDLE = /^(|0([.,]0*)?|false|no|off|up)$/i;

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
  return !isComment(row) && row.cells.filter(isValue).length >= 2;
}

/**
 * Hemisphere letters tell latitude from longitude. Two bare columns are x and y, if they cannot be degrees of a road:
 * some value is too large, or steps are long.
 */
function guessLayout(file: string, rows: readonly Row[], firstData: number): Layout {
  const cure = 'Add a header such as "x_m,y_m" or "lat,lon", or name the columns with --columns';
  const header = rows[firstData - 1];
  if (header && !isComment(header) && header.cells.length === rows[firstData].cells.length) {
    throw new InputError(
      `${file}, line ${header.line}: no coordinates among ${quoted(header.cells.join(","))}. ${cure}.`,
    );
  }
  const data = rows.slice(firstData).filter(isData);
  const [lat, lon] = [/[NS]/, /[EW]/].map((letters) =>
    data[0].cells.findIndex((cell, index) => isValue(cell) && letters.test(hemisphereOf(data[0], index) ?? "")),
  );
  if (lat >= 0 && lon >= 0) return { lat, lon };
  if (data.every((row) => row.cells.length === 2)) {
    const values = data.map((row) => [numberIn(file, row, 0, "x"), numberIn(file, row, 1, "y")]);
    const isFarFromFirst = (value: number, axis: number): boolean => Math.abs(value - values[0][axis]) > 5;
    if (values.some((pair) => pair.some(isFarFromFirst))) return { x: 0, y: 1 };
  }
  throw new InputError(`${file}: there is no header, and the columns could be x,y or lat,lon or lon,lat. ${cure}.`);
}

/** A column named Q is RTKLIB's if its count of satellites, ns, follows. */
function qualityIn(cell: (name: Column) => string, layout: Layout): number | undefined {
  if (isNumeric(cell("quality"))) return Number(cell("quality").replace(",", "."));
  if (isNumeric(cell("q")) && layout.northSouth === (layout.q ?? NaN) + 1) return GGA_OF_Q.at(Number(cell("q")));
  return QUALITY_WORDS.find(([word]) => word.test(cell("quality") || cell("status")))?.[1];
}

function pointIn(file: string, row: Row, layout: Layout, speedUnitMps: number): SourcePoint {
  const value = (name: Column): number => numberIn(file, row, layout[name] ?? -1, name);
  const side = (name: Column): number | undefined => {
    if (name in layout) return value(name);
    return "width" in layout ? value("width") / 2 : undefined;
  };
  const cell = (name: Column): string => cellIn(row, layout[name]);
  const isPath = (["x", "y", "heading", "curvature"] as const).every((name) => isNumeric(cell(name)));
  if (!WORKING.test(cell("working")) && !IDLE.test(cell("working")))
    throw new InputError(`${file}, line ${row.line}: working is ${quoted(cell("working"))}. Write 1 or 0.`);
  const { lat, lon, northSouth, eastWest } = layout;
  const { east, north } =
    lat !== undefined && lon !== undefined
      ? degreesIn(file, row, { lat, lon, northSouth, eastWest })
      : { east: value("x"), north: value("y") };
  return {
    timeS: secondsIn(cell("time")),
    quality: qualityIn(cell, layout),
    speedMps: /^(|-|nan|n\/a|null)$/i.test(cell("speed")) ? undefined : speedUnitMps * Math.abs(value("speed")),
    direction: REVERSE.test(cell("direction")) ? -1 : undefined,
    isWorking: WORKING.test(cell("working")),
    path: isPath
      ? {
          x: value("x"),
          y: value("y"),
          heading: value("heading"),
          curvature: value("curvature"),
        }
      : undefined,
    east,
    north,
    leftM: side("left"),
    rightM: side("right"),
    place: `line ${row.line}`,
  };
}

/** Other programs' direction is a compass bearing, and is taken out of the layout. Warns if it looked like a gear. */
function settleDirection(file: string, data: readonly Row[], layout: Layout): string[] {
  const { direction: column } = layout;
  if (column === undefined) return [];
  const given = data.filter((row) => row.cells[column]);
  const others = given.filter((row) => !FORWARDS.test(row.cells[column]) && !REVERSE.test(row.cells[column]));
  if (others.length === 0) return [];
  delete layout.direction;
  if (others.length > given.length / 2) return [];
  const [{ line, cells }] = others;
  return [`${file}, line ${line}: direction is ${quoted(cells[column])}, not 1 or -1, so the column is left out.`];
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
  const hasUnits = rows
    .at(headerAt + 1)
    ?.cells.every((cell) => /^[[(]?(m|deg|°|s|m\/s|km\/h|kph|mph|kn|-|)[\])]?$/.test(cell));
  const data = rows
    .slice(header ? headerAt + (hasUnits ? 2 : 1) : firstData)
    .filter(
      (row) => !isComment(row) && !isBlank(row) && (isNumeric(cellIn(row, layout[east])) || !layoutOf(row.cells)),
    );
  const overlong = header && !named && data.find((row) => row.cells.slice(header.cells.length).some(isNumeric));
  if (overlong) {
    throw new InputError(
      `${file}, line ${overlong.line}: more values than the header has columns. If commas are decimal marks, separate the columns with semicolons.`,
    );
  }
  const warnings = settleDirection(file, data, layout);
  const labels = [columns?.split(",") ?? header?.cells, hasUnits ? rows[headerAt + 1].cells : undefined];
  const speedLabel = labels.map((cells) => cells?.[layout.speed ?? -1] ?? "").join(" ");
  const speedUnitMps = SPEED_UNITS.find(([unit]) => unit.test(speedLabel))?.[1] ?? 1;
  return [
    { name: "the table", isGeographic, points: data.map((row) => pointIn(file, row, layout, speedUnitMps)), warnings },
  ];
}
