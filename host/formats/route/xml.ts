import sax from "sax";
import { InputError, quoted } from "../../base/errors.js";
import { checkCount, checkNesting, secondsIn, type SourceLine, type SourcePoint } from "./line.js";

/** An element that has been read to its end. Names are without their prefixes. */
export interface Element {
  name: string;
  attributes: Record<string, string | undefined>;
  text: string;
  line: number;
  /** What its children have left for it. */
  title?: string;
  timeS?: number;
  points: SourcePoint[];
  lines: SourceLine[];
}

export const MAP_ROOTS = ["gpx", "kml", "Document", "Folder"];

/** Reads as a stream, so that a large file needs no tree. */
export function walk(
  file: string,
  text: string,
  roots: readonly string[],
  onClose: (element: Element, open: readonly Element[]) => void,
): void {
  const parser = sax.parser(true, { position: true });
  const open: Element[] = [];
  const fail = (cause: string): never => {
    throw new InputError(
      `${file}, line ${parser.line + 1}: not valid XML (${cause.split("\n")[0].slice(0, 120)}). Export it again.`,
    );
  };
  // Descriptions often hold a bare & or an entity of HTML's, and an entity of the file's own is never expanded.
  parser.onerror = ({ message }) => (/entity|Unencoded </i.test(message) ? parser.resume() : fail(message));
  parser.onopentag = (tag) => {
    const name = tag.name.replace(/^.*:/, "");
    if (open.length === 0 && !roots.includes(name))
      throw new InputError(
        `${file}: XML whose root is ${quoted(tag.name)}, so neither GPX nor KML, nor ISOXML. Export it as one of those.`,
      );
    checkNesting(
      file,
      open.push({
        name,
        attributes: tag.attributes as Element["attributes"],
        text: "",
        line: parser.line + 1,
        points: [],
        lines: [],
      }),
    );
  };
  parser.ontext = parser.oncdata = (part) => {
    const element = open.at(-1);
    if (element && /^(name|time|coord|coordinates)$/.test(element.name)) element.text += part;
  };
  parser.onclosetag = () => onClose(open.pop() as Element, open);
  parser.write(text).close();
}

export function pointAt(file: string, { line }: Element, longitude?: string, latitude?: string): SourcePoint {
  const place = `line ${line}`;
  const [east, north] = [longitude, latitude].map((text) => {
    if (text?.trim() && Number.isFinite(Number(text))) return Number(text);
    throw new InputError(
      `${file}, ${place}: the coordinate ${quoted(text ?? "")} is not a number. Mend or delete the point.`,
    );
  });
  return { east, north, place };
}

export function tuplesIn({ name, text }: Element): string[][] {
  if (name === "coord") return [text.trim().split(/\s+/)];
  return (text.replace(/,\s+/g, ",").match(/\S+/g) ?? []).map((tuple) => tuple.split(","));
}

/**
 * The lines of a GPX or KML file. A track's segments are joined. Tracks win over routes, which often hold only the turn instructions,
 * and routes over loose waypoints, which are taken in order.
 */
export function xmlLines(file: string, text: string): SourceLine[] {
  const found: Record<"trk" | "rte" | "Placemark", SourceLine[]> = { trk: [], rte: [], Placemark: [] };
  const waypoints: (() => SourcePoint)[] = [];
  let count = 0;
  walk(file, text, MAP_ROOTS, (element, open) => {
    const { name, attributes, points, title } = element;
    const within = (...names: string[]): Element | undefined => open.findLast((parent) => names.includes(parent.name));
    const add = (owner: Element | undefined, point: () => SourcePoint): void =>
      checkCount(file, (count += owner?.points.push(point()) ? 1 : 0));
    const parent = open.at(-1);
    if (name === "name" && parent && element.text.trim()) parent.title = quoted(element.text.trim());
    if (name === "time" && parent) parent.timeS = secondsIn(element.text.trim());
    if (name === "trkpt" || name === "rtept")
      add(within(name.slice(0, 3)), () => ({
        ...pointAt(file, element, attributes.lon, attributes.lat),
        timeS: element.timeS,
      }));
    if (name === "wpt")
      checkCount(
        file,
        waypoints.push(() => pointAt(file, element, attributes.lon, attributes.lat)),
      );
    if (name === "coord" || name === "coordinates")
      for (const [longitude, latitude] of tuplesIn(element))
        add(within("LineString", "Track"), () => pointAt(file, element, longitude, latitude));
    if (name === "trk" || name === "rte")
      found[name].push({ name: title ?? (name === "trk" ? "a track" : "a route"), isGeographic: true, points });
    if (name === "LineString" || name === "Track")
      within("Placemark")?.lines.push({ name: "", isGeographic: true, points });
    if (name === "Placemark")
      for (const line of element.lines) found[name].push({ ...line, name: title ?? "a placemark" });
  });
  const lines = [found.trk, found.rte, found.Placemark].find((kind) => kind.some(({ points }) => points.length >= 2));
  return lines ?? [{ name: "the waypoints", isGeographic: true, points: waypoints.map((point) => point()) }];
}
