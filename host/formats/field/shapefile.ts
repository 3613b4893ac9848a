import { createRequire } from "node:module";
import { join } from "node:path";
import { InputError, messageOf } from "../../base/errors.js";
import { type Bundle, siblingOf } from "../../base/files/bundle.js";
import { decodeText } from "../../base/files/input.js";
import { geoJsonFields } from "./maps.js";
import type { FieldContents } from "./source.js";

interface Shpjs {
  parseShp(shp: Buffer, prj?: string): unknown[];
  parseDbf(dbf: Buffer, cpg?: string): Record<string, unknown>[];
}

const FILE_CODE = 9994;
/** Datums that are within a metre or two of WGS 84, or that say how to get there. */
const NEAR_WGS84 = /WGS[_ ]?(19)?84|GRS[_ ]?(19)?80|CGCS2000/i;

export function isShapefile(bytes: Buffer): boolean {
  return bytes.length >= 100 && bytes.readInt32BE(0) === FILE_CODE;
}

/** Loaded when needed, as its projections would slow every command's start. The build that `require` finds is a browser's. */
function shpjs(): Shpjs {
  const require = createRequire(import.meta.url);
  return require(join(require.resolve("shpjs"), "../../lib/index.js")) as Shpjs;
}

function nameIn(record: Record<string, unknown> = {}): unknown {
  const texts = Object.entries(record).filter(([, value]) => typeof value === "string" && value !== "");
  return (texts.find(([key]) => /name|naam|nom|field/i.test(key)) ?? texts.at(0))?.[1];
}

/** `name` is that of the .shp. The .prj beside it has its coordinate system, and the .dbf its names. */
export function shapefileFields(bundle: Bundle, name: string): FieldContents {
  const file = bundle.label(name);
  const [dbf, prj, cpg] = ["dbf", "prj", "cpg"].map((ending) => {
    const found = siblingOf(bundle, name, name.replace(/^.*\//, "").replace(/(\.[^.]*)?$/, `.${ending}`));
    return found === undefined ? undefined : bundle.read(found);
  });
  const [shp, system] = [bundle.read(name), prj && decodeText(prj).trim()];
  let features: object[];
  try {
    if (!isShapefile(shp) || 2 * shp.readInt32BE(24) > shp.length) throw new Error("it is not whole");
    const records = dbf ? shpjs().parseDbf(dbf, cpg && decodeText(cpg).trim()) : [];
    features = shpjs()
      .parseShp(shp, system)
      .map((geometry, index) => ({ type: "Feature", geometry, properties: { name: nameIn(records[index]) } }));
  } catch (error) {
    throw new InputError(`${file}: a damaged shapefile (${messageOf(error)}). Export it again.`);
  }
  const contents = geoJsonFields(file, { type: "FeatureCollection", features });
  const first = contents.fields.at(0)?.outside.at(0) ?? contents.lines.at(0)?.points.at(0);
  if (first && (Math.abs(first.east) > 180 || Math.abs(first.north) > 90))
    throw new InputError(
      `${file}: its coordinates are not degrees, and ${system ? "its .prj names a system that is not known" : "there is no .prj beside it to say what they are"}. Export it in WGS 84.`,
    );
  if (system && !NEAR_WGS84.test(system))
    throw new InputError(
      `${file}: its .prj names a local datum, which can be 100 m from the receiver's. Export it in WGS 84 or ETRS89.`,
    );
  return contents;
}
