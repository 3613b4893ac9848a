import { DOMParser, type Element } from "@xmldom/xmldom";
import { InputError, messageOf, quoted } from "../errors.js";
import type { SourceLine, SourcePoint } from "./line.js";

function parseXml(file: string, text: string): Element {
  try {
    const parser = new DOMParser({
      onError: (level, message) => {
        if (level === "fatalError") throw new Error(message);
      },
    });
    // Leading blank lines are common and harmless, but XML forbids them before its declaration.
    const root = parser.parseFromString(text.replace(/<\?xml[^>]*>/, ""), "text/xml").documentElement;
    if (root) return root;
    throw new Error("it has no root element");
  } catch (error) {
    const line = (error as { locator?: { lineNumber?: number } }).locator?.lineNumber;
    const cause = messageOf(error).replace(/^Reporting fatalError "|" caused.*/gs, "");
    throw new InputError(
      `${file}${line ? `, line ${line}` : ""}: not valid XML (${cause.slice(0, 120)}). Export it again.`,
    );
  }
}

function descendants(parent: Element, name: string): Element[] {
  return Array.from(parent.getElementsByTagNameNS("*", name));
}

function nameOf(element: Element | null, fallback: string): string {
  const name = Array.from(element?.children ?? [])
    .find((child) => child.localName === "name")
    ?.textContent?.trim();
  return name ? quoted(name) : fallback;
}

function pointAt(file: string, element: Element, longitude?: string | null, latitude?: string | null): SourcePoint {
  const place = `line ${element.lineNumber}`;
  const [east, north] = [longitude, latitude].map((text) => {
    if (text?.trim() && Number.isFinite(Number(text))) return Number(text);
    throw new InputError(
      `${file}, ${place}: the coordinate ${quoted(text ?? "")} is not a number. Mend or delete the point.`,
    );
  });
  return { east, north, place };
}

/** A track's segments are joined. Tracks win over routes, which often hold only the turn instructions. */
function gpxLines(file: string, root: Element): SourceLine[] {
  const linesOf = (tag: string, kind: string): SourceLine[] =>
    descendants(root, tag).map((element) => ({
      name: nameOf(element, kind),
      isGeographic: true,
      points: descendants(element, `${tag}pt`).map((point) =>
        pointAt(file, point, point.getAttribute("lon"), point.getAttribute("lat")),
      ),
    }));
  const tracks = linesOf("trk", "a track");
  return tracks.some((track) => track.points.length >= 2) ? tracks : linesOf("rte", "a route");
}

function kmlPoints(file: string, geometry: Element): SourcePoint[] {
  const pointIn = (element: Element, tuple: string, separator: string | RegExp): SourcePoint => {
    const [longitude, latitude] = tuple.trim().split(separator);
    return pointAt(file, element, longitude, latitude);
  };
  if (geometry.localName === "Track") {
    return descendants(geometry, "coord").map((coord) => pointIn(coord, coord.textContent ?? "", /\s+/));
  }
  return descendants(geometry, "coordinates").flatMap((list) => {
    const tuples = (list.textContent ?? "").replace(/,\s+/g, ",").match(/\S+/g) ?? [];
    return tuples.map((tuple) => pointIn(list, tuple, ","));
  });
}

function kmlLines(file: string, root: Element): SourceLine[] {
  return descendants(root, "Placemark").flatMap((placemark) =>
    [...descendants(placemark, "LineString"), ...descendants(placemark, "Track")].map((geometry) => ({
      name: nameOf(placemark, "a placemark"),
      isGeographic: true,
      points: kmlPoints(file, geometry),
    })),
  );
}

/** The lines of a GPX or KML file. */
export function xmlLines(file: string, text: string): SourceLine[] {
  const root = parseXml(file, text);
  if (root.localName === "gpx") return gpxLines(file, root);
  if (["kml", "Document", "Folder"].includes(root.localName ?? "")) return kmlLines(file, root);
  throw new InputError(
    `${file}: XML whose root is ${quoted(root.tagName)}, so neither GPX nor KML. Export it as one of those.`,
  );
}
