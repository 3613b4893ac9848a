// Tells the formats of fields apart, by their content where that can be done.
import { statSync } from "node:fs";
import { basename, dirname } from "node:path";
import { InputError } from "../../base/errors.js";
import { type Bundle, folderBundle, isZip, siblingOf, zipBundle } from "../../base/files/bundle.js";
import { decodeText, MAX_TEXT_BYTES, readBytes } from "../../base/files/input.js";
import { parseJson } from "../../base/files/structured.js";
import { agOpenGpsField } from "./agopengps.js";
import { isIsoXml, isoXmlFields } from "./isoxml.js";
import { geoJsonFields, kmlFields } from "./maps.js";
import { isShapefile, shapefileFields } from "./shapefile.js";
import { type FieldContents, together } from "./source.js";

export const FIELD_FORMATS = "GeoJSON, KML, a shapefile, an AgOpenGPS field folder or ISOXML, zipped or not";

/** A card from a terminal has its TASKDATA folder one down, and AgOpenGPS's export is two down. */
const FOLDER_DEPTH = 2;
const HEAD_BYTES = 8192;

type Read = (bundle: Bundle, name: string) => FieldContents;

/** A bundle is read as the first of these that it holds, since one field is often there in several. */
const KINDS: [RegExp, Read][] = [
  [/(^|\/)field\.txt$/i, agOpenGpsField],
  [/taskdata\.xml$/i, isoXmlFields],
  [/\.shp$/i, shapefileFields],
  [/\.kml$/i, (bundle, name) => kmlFields(bundle.label(name), decodeText(bundle.read(name)))],
  [
    /\.(geo)?json$/i,
    (bundle, name) => geoJsonFields(bundle.label(name), parseJson(bundle.label(name), decodeText(bundle.read(name)))),
  ],
];

export function contentsOfBundle(bundle: Bundle): FieldContents | undefined {
  for (const [pattern, read] of KINDS) {
    const names = bundle.names.filter((name) => pattern.test(name));
    // A KMZ has one document, which may link to others.
    const chosen = pattern.test(".kml") ? [names.find((name) => /^doc\.kml$/i.test(name)) ?? names[0]] : names;
    if (names.length > 0) return together(chosen.map((name) => read(bundle, name)));
  }
  return undefined;
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

export function contentsOfFolder(folder: string): FieldContents {
  const contents = contentsOfBundle(folderBundle(folder, 0)) ?? contentsOfBundle(folderBundle(folder, FOLDER_DEPTH));
  if (contents) return contents;
  throw new InputError(`${folder}: this is a folder, with no field in it. Name a file.`);
}

/** What a file holds, if it is a format that only fields have. Some of those need the files beside it. */
export function contentsOfFile(file: string, bytes: Buffer): FieldContents | undefined {
  if (isZip(bytes)) return contentsOfBundle(zipBundle(file, bytes));
  const [name, head] = [basename(file), decodeText(bytes.subarray(0, HEAD_BYTES))];
  const beside = (): Bundle => folderBundle(dirname(file), 0);
  if (isShapefile(bytes)) return shapefileFields(beside(), name);
  if (isIsoXml(head)) return isoXmlFields(beside(), name);
  if (!/^\$(Boundary|TrackLines|CurveLines|FieldDir)\s*$/m.test(head)) return undefined;
  const folder = beside();
  const origin = siblingOf(folder, name, "Field.txt");
  if (origin !== undefined) return agOpenGpsField(folder, origin);
  throw new InputError(
    `${file}: AgOpenGPS keeps its origin in Field.txt, which is not beside it. Copy the whole folder.`,
  );
}

/** The same for any format that can hold a polygon. */
export function contentsOf(file: string): FieldContents | undefined {
  if (isFolder(file)) return contentsOfFolder(file);
  const bytes = readBytes(file, MAX_TEXT_BYTES);
  const contents = contentsOfFile(file, bytes);
  if (contents || isZip(bytes)) return contents ?? { fields: [], lines: [] };
  const text = decodeText(bytes);
  if (text.trim() === "") return { fields: [], lines: [] };
  if (/^\s*</.test(text)) return kmlFields(file, text);
  return /^\s*\{/.test(text) ? geoJsonFields(file, parseJson(file, text)) : undefined;
}
