// ISO 11783-10 task data, versions 3 and 4: partfields (PFD) with their boundaries and guidance lines.
import { InputError, quoted } from "../../base/errors.js";
import { type Bundle, siblingOf } from "../../base/files/bundle.js";
import { decodeText } from "../../base/files/input.js";
import { Projection } from "../../base/geometry/projection.js";
import { RAD_PER_DEG } from "../../base/numbers.js";
import { checkCount, type SourcePoint } from "../route/line.js";
import { type Element, walk } from "../route/xml.js";
import { type FieldContents, numberAt, type SourceField, together } from "./source.js";

const ROOTS = ["ISO11783_TaskData", "XFC"];
/** Of a polygon (PLN). Water, buildings, roads and obstacles are all kept out of. */
const BOUNDARY = "1";
const KEPT_OUT = ["3", "4", "5", "6"];
/** Of a line string (LSG), and of a guidance pattern (GPN). */
const [EXTERIOR, INTERIOR, GUIDANCE] = ["1", "2", "5"];
const [A_PLUS, PIVOT] = ["2", "4"];
const A_PLUS_LENGTH_M = 100;

export function isIsoXml(text: string): boolean {
  return /<(\w+:)?ISO11783_TaskData[\s>]/.test(text.slice(0, 4096));
}

/** An A+ line is one point and a heading. */
function withHeading(a: SourcePoint, headingDeg: number): SourcePoint[] {
  const { latDeg, lonDeg } = new Projection({ latDeg: a.north, lonDeg: a.east }).toEarth({
    x: A_PLUS_LENGTH_M * Math.sin(headingDeg * RAD_PER_DEG),
    y: A_PLUS_LENGTH_M * Math.cos(headingDeg * RAD_PER_DEG),
  });
  return [a, { ...a, east: lonDeg, north: latDeg }];
}

function contentsOf(file: string, text: string): FieldContents & { external: string[] } {
  const found = { fields: [], lines: [], warnings: [], external: [] } as Required<ReturnType<typeof contentsOf>>;
  let [outsides, holes]: SourcePoint[][][] = [[], []];
  let count = 0;
  const takeLine = ({ attributes, points, line }: Element, open: readonly Element[]): void => {
    const parent = open[open.length - 1];
    const kind = parent.name === "PLN" && open.at(-2)?.name === "PFD" ? parent.attributes.A : undefined;
    if (kind === BOUNDARY && attributes.A === EXTERIOR) outsides.push(points);
    if (kind === BOUNDARY ? attributes.A === INTERIOR : KEPT_OUT.includes(kind ?? "") && attributes.A === EXTERIOR)
      holes.push(points);
    if (attributes.A !== GUIDANCE) return;
    const pattern = parent.name === "GPN" ? parent.attributes : {};
    const name = quoted(pattern.B ?? attributes.B ?? open.find(({ name }) => name === "GGP")?.attributes.B ?? "a line");
    if (pattern.C === PIVOT) found.warnings.push(`${file}, line ${line}: ${name} is a pivot, which is left out.`);
    else if (pattern.C !== A_PLUS || points.length !== 1) found.lines.push({ name, isGeographic: true, points });
    else
      found.lines.push({ name, isGeographic: true, points: withHeading(points[0], numberAt(file, name, pattern.G)) });
  };
  walk(file, text, ROOTS, (element, open) => {
    const { name, attributes } = element;
    const place = `line ${element.line}`;
    if (name === "XFR" && open.length === 1) found.external.push(attributes.A ?? "");
    if (!open.some((parent) => parent.name === "PFD") && name !== "PFD") return;
    if (name === "PNT" && open[open.length - 1].name === "LSG") {
      if (attributes.C === undefined && attributes.J !== undefined)
        throw new InputError(`${file}, ${place}: its points are in a binary file. Export them as XML.`);
      const [north, east] = [attributes.C, attributes.D].map((degrees) => numberAt(file, place, degrees));
      open[open.length - 1].points.push({ east, north, place });
      checkCount(file, ++count);
    }
    if (name === "LSG") takeLine(element, open);
    if (name !== "PFD") return;
    const field = { name: quoted(attributes.C ?? attributes.A ?? "a field"), isGeographic: true, holes };
    found.fields.push(...outsides.map((outside): SourceField => ({ ...field, outside })));
    [outsides, holes] = [[], []];
  });
  return found;
}

/** `name` is that of the TASKDATA.XML. Of the files that it pulls in, those of partfields are read. */
export function isoXmlFields(bundle: Bundle, name: string): FieldContents {
  const read = (file: string): ReturnType<typeof contentsOf> =>
    contentsOf(bundle.label(file), decodeText(bundle.read(file)));
  const main = read(name);
  const parts = [...new Set(main.external)]
    .filter((external) => /^PFD/i.test(external))
    .map((external) => {
      const file = siblingOf(bundle, name, `${external}.XML`);
      if (file !== undefined) return read(file);
      throw new InputError(
        `${bundle.label(name)}: its fields are in ${quoted(`${external}.XML`)}, which is not beside it. Give the whole folder or zip archive.`,
      );
    });
  return together([main, ...parts]);
}
