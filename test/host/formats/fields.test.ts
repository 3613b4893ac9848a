import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { distanceTo, edgesOf } from "../../../host/base/geometry/polygon.js";
import { areaOf } from "../../../host/base/geometry/region.js";
import { readField } from "../../../host/formats/field/read.js";
import { readRoute } from "../../../host/formats/route/read.js";
import { box } from "../../support/fields.js";
import { scratch } from "../../support/files.js";
import { describeWith, shared } from "../../support/needs.js";

// At the equator a thousandth of a degree is 111.319 m east and 110.574 m north.
const [EAST_M, NORTH_M] = [111.319, 110.574];
const OUTSIDE = box(9, 0, 0.002, 0.001);
const HOLE = box(9.0005, 0.0002, 0.0005, 0.0004);
const LINE = [OUTSIDE[0], OUTSIDE[2]];
const AREA_M2 = (2 - 0.2) * EAST_M * NORTH_M;

const closed = (ring) => [...ring, ring[0]];
const zipped = (files) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, Buffer.from(text as string)])));
function folder(name, files) {
  for (const [file, content] of Object.entries(files)) {
    mkdirSync(dirname(scratch(`${name}/${file}`)), { recursive: true });
    writeFileSync(scratch(`${name}/${file}`), content as string);
  }
  return scratch(name);
}

const feature = (name, type, coordinates) => ({
  type: "Feature",
  properties: { name },
  geometry: { type, coordinates },
});
const geoJson = (...features) => JSON.stringify({ type: "FeatureCollection", features });
const GEOJSON = geoJson(
  feature("Home", "Polygon", [closed(OUTSIDE), closed(HOLE)]),
  feature("Diagonal", "LineString", LINE),
);

const ring = (points) => `<LinearRing><coordinates>${closed(points).join(" ")}</coordinates></LinearRing>`;
const KML_LINE = `<Placemark><name>Diagonal</name><LineString><coordinates>${LINE.join(" ")}</coordinates></LineString></Placemark>`;
const KML = `<kml><Placemark><Polygon><outerBoundaryIs>${ring(OUTSIDE)}</outerBoundaryIs><innerBoundaryIs>${ring(HOLE)}</innerBoundaryIs></Polygon></Placemark>${KML_LINE}</kml>`;
const polygon = (points) =>
  `<Placemark><Polygon><outerBoundaryIs>${ring(points)}</outerBoundaryIs></Polygon></Placemark>`;
const AGOPENGPS_KML = `<kml><Folder><name>Field Stats</name></Folder><Folder><name>Boundaries</name>${polygon(OUTSIDE)}${polygon(HOLE)}</Folder>${KML_LINE}<Folder><name>Sections</name>${polygon(HOLE)}</Folder></kml>`;

const lsg = (kind, points, more = "") =>
  `<LSG A="${kind}" ${more}>${points.map(([lon, lat]) => `<PNT A="2" C="${lat}" D="${lon}"/>`).join("")}</LSG>`;
const partfield = (lines) => `<PFD A="PFD1" C="Home"><PLN A="1">${lsg(1, OUTSIDE)}${lsg(2, HOLE)}</PLN>${lines}</PFD>`;
const taskData = (body) => `<?xml version="1.0"?><ISO11783_TaskData VersionMajor="4">${body}</ISO11783_TaskData>`;
const VERSION_4 = partfield(`<GGP A="GGP1"><GPN A="GPN1" B="Diagonal" C="1">${lsg(5, LINE)}</GPN></GGP>`);
const SPLIT = {
  "TASKDATA/TASKDATA.XML": taskData('<XFR A="PFD00001" B="1"/><XFR A="TSK00001" B="1"/>'),
  "TASKDATA/pfd00001.xml": `<XFC>${VERSION_4}</XFC>`,
};

const local = (points) =>
  points.map(([lon, lat]) => `${((lon - 9) * 1000 * EAST_M).toFixed(3)},${(lat * 1000 * NORTH_M).toFixed(3)}`);
const counted = (points) => [points.length, ...local(points).map((point) => `${point},0`)].join("\r\n");
const AGOPENGPS = {
  "FIELD.TXT": "2024-May-01\r\n$FieldDir\r\nHome\r\n$Offsets\r\n0,0\r\nConvergence\r\n0\r\nStartFix\r\n0,9\r\n",
  "Boundary.Txt": `$Boundary\r\nFalse\r\n${counted(OUTSIDE)}\r\nTrue\r\n${counted(HOLE)}\r\n`,
  "TrackLines.txt": `$TrackLines\r\nDiagonal\r\n1.11\r\n${local(LINE).join("\r\n")}\r\n0\r\n2\r\nTrue\r\n0\r\n`,
};

/** One record, laid out as in ESRI's technical description. Type 5 is a polygon, whose outside runs clockwise. */
function shp(type, parts) {
  const points = parts.flat();
  const bytes = Buffer.alloc(152 + 4 * parts.length + 16 * points.length);
  for (const [at, value] of [
    [0, 9994],
    [24, bytes.length / 2],
    [100, 1],
    [104, (bytes.length - 108) / 2],
  ])
    bytes.writeInt32BE(value, at);
  for (const [at, value] of [
    [28, 1000],
    [32, type],
    [108, type],
    [144, parts.length],
    [148, points.length],
  ])
    bytes.writeInt32LE(value, at);
  parts.forEach((_, index) => bytes.writeInt32LE(parts.slice(0, index).flat().length, 152 + 4 * index));
  points.flat().forEach((value, index) => bytes.writeDoubleLE(value, 152 + 4 * parts.length + 8 * index));
  return bytes;
}
// Zone 32's central meridian is 9° east, and the grid's scale there is 0.9996.
const utm = (points) => points.map(([lon, lat]) => [500000 + 999.6 * EAST_M * (lon - 9), 999.6 * NORTH_M * lat]);
const UTM_PRJ =
  'PROJCS["WGS_1984_UTM_Zone_32N",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",9.0],PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]';
const RINGS = [closed(OUTSIDE).reverse(), closed(HOLE)];
const IN_UTM = {
  "home.shp": shp(5, RINGS.map(utm)),
  "home.PRJ": UTM_PRJ,
  "ab.shp": shp(3, [utm(LINE)]),
  "ab.prj": UTM_PRJ,
};

describe("a field's file", () => {
  it.each([
    ["GeoJSON", () => scratch("a.geojson", GEOJSON)],
    ["GeoJSON in UTF-16", () => scratch("b.geojson", Buffer.from(`\ufeff${GEOJSON}`, "utf16le"))],
    ["zipped GeoJSON", () => scratch("a.zip", zipped({ "x/a.geojson": GEOJSON }))],
    ["KML", () => scratch("a.kml", KML)],
    ["KMZ", () => scratch("a.kmz", zipped({ "doc.kml": KML }))],
    ["AgOpenGPS's KML", () => scratch("b.kml", AGOPENGPS_KML)],
    ["ISOXML 3", () => scratch("three.xml", taskData(partfield(lsg(5, LINE, 'B="Diagonal"'))))],
    ["ISOXML 4", () => scratch("four.xml", taskData(VERSION_4))],
    ["ISOXML in several files", () => folder("card", SPLIT)],
    ["the same, zipped", () => scratch("card.zip", zipped(SPLIT))],
    ["an AgOpenGPS folder", () => folder("home", AGOPENGPS)],
    ["one file of that", () => `${folder("home", AGOPENGPS)}/Boundary.Txt`],
    ["that folder, zipped", () => scratch("home.zip", zipped(AGOPENGPS))],
    ["zipped shapefiles in UTM", () => scratch("utm.zip", zipped(IN_UTM))],
  ])("gives its boundary, its hole and its line as %s", (_, file) => {
    const { region, lines, projection } = readField(file());
    expect(region).toHaveLength(2);
    expect(areaOf(region) / AREA_M2).toBeCloseTo(1, 4);
    expect(projection.centre.lonDeg).toBeCloseTo(9, 7);
    expect(lines).toHaveLength(1);
    for (const end of [lines[0].points[1], readRoute(file()).points[1]])
      expect(Math.hypot(end.x - 2 * EAST_M, end.y - NORTH_M)).toBeLessThan(0.005);
  });

  it("may be a bare shapefile in degrees, a closed line, or a table of corners", () => {
    expect(areaOf(readField(scratch("bare.shp", shp(5, RINGS))).region) / AREA_M2).toBeCloseTo(1, 4);
    const drawn = scratch("drawn.geojson", geoJson(feature("Round", "LineString", closed(OUTSIDE))));
    expect(areaOf(readField(drawn).region) / (EAST_M * NORTH_M)).toBeCloseTo(2, 4);
    expect(areaOf(readField(scratch("corners.csv", "x,y\n0,0\n0,30\n40,0\n")).region)).toBe(600);
  });

  it("may be a drive round the field, which stands, loses its fix and runs on over its start", () => {
    const round = (angle, wobbleM) => [Math.cos, Math.sin].map((part) => (50 + wobbleM) * part(angle));
    const rows = Array.from({ length: 700 }, (_, i) =>
      i === 300 ? "0,0,0" : `${round(Math.max(i - 20, 0) / 100 + 0.0005 * Math.sin(i * i), 0.02 * Math.sin(i))},4`,
    );
    const { region } = readField(scratch("driven.csv", `x,y,quality\n${rows.join("\n")}`));
    expect(region).toHaveLength(1);
    expect(areaOf(region) / (Math.PI * 50 ** 2)).toBeCloseTo(1, 3);
  });

  it("has lines that are a point and a heading", () => {
    const aPlus = partfield(`<GGP A="GGP1"><GPN A="GPN1" C="2" G="90">${lsg(5, [OUTSIDE[0]])}</GPN></GGP>`);
    const older = { ...AGOPENGPS, "TrackLines.txt": "", "ABLines.txt": "East,90,0,0\r\n" };
    for (const file of [scratch("plus.xml", taskData(aPlus)), folder("older", older)])
      expect(readField(file).lines[0].points[1]).toEqual({ x: expect.closeTo(100, 2), y: expect.closeTo(0, 2) });
  });

  it("lists several fields, and several lines, by name", () => {
    const file = scratch(
      "two.geojson",
      geoJson(feature("Top", "Polygon", [HOLE]), feature("Low", "MultiPolygon", [[OUTSIDE]])),
    );
    expect(() => readField(file)).toThrow(/--field N:\n {2}1: "Top", 4 points\n {2}2: "Low"/);
    expect(areaOf(readField(file, { field: 2 }).region) / (EAST_M * NORTH_M)).toBeCloseTo(2, 4);
    const lines = taskData(partfield(lsg(5, LINE, 'B="Up"') + lsg(5, HOLE, 'B="Round"')));
    expect(() => readRoute(scratch("lines.xml", lines))).toThrow(/--line N:\n {2}1: "Up", 2 points\n {2}2: "Round"/);
  });

  const bowTie = geoJson(feature("Tie", "Polygon", [[0, 1, 3, 2].map((corner) => OUTSIDE[corner])]));
  const declaring = (bytes) => {
    const zip = Buffer.from(zipped({ "TASKDATA.XML": taskData(VERSION_4) }));
    zip.writeUInt32LE(bytes, zip.indexOf("PK\x01\x02") + 24);
    return zip;
  };
  it.each([
    [
      "a boundary that crosses itself",
      () => scratch("tie.geojson", bowTie),
      /crosses itself at x = 111.3, y = 55.3 \(0.000500, 9.001000\), on the edges from point 2 .* point 4/,
    ],
    ["an open line", () => scratch("open.kml", `<kml>${KML_LINE}</kml>`), /no boundary in it/],
    ["a grid with no .prj", () => scratch("grid.shp", IN_UTM["home.shp"]), /no .prj beside it/],
    [
      "a local datum",
      () => scratch("old.zip", zipped({ ...IN_UTM, "ab.prj": UTM_PRJ.replaceAll("WGS_1984", "Bessel_1841") })),
      /local datum/,
    ],
    ["half a shapefile", () => scratch("half.shp", shp(5, RINGS).subarray(0, 200)), /damaged shapefile/],
    [
      "a missing part",
      () => scratch("part.xml", SPLIT["TASKDATA/TASKDATA.XML"]),
      /"PFD00001.XML", which is not beside it/,
    ],
    [
      "a boundary with no origin",
      () => `${folder("lost", { "Boundary.txt": "$Boundary\n" })}/Boundary.txt`,
      /Field.txt, which is not beside it/,
    ],
    [
      "a list that is cut short",
      () => folder("cut", { ...AGOPENGPS, "Boundary.Txt": "$Boundary\nFalse\n9\n1,2,0\n" }),
      /Boundary.Txt, line 4: it ends too soon/,
    ],
    [
      "an archive that unpacks to too much",
      () => scratch("big.zip", zipSync({ "TASKDATA.XML": Buffer.alloc(101 << 20) }, { level: 1 })),
      /larger than the limit of 100 MB/,
    ],
    ["an archive that understates its size", () => scratch("liar.zip", declaring(100)), /not valid XML|damaged zip/],
  ])("names the cause for %s", (_, file, message) => expect(() => readField(file())).toThrow(message));
});

describeWith(["shared"], "one real field in four formats", () => {
  const path = (name) => shared("fields", name);
  it.each(["agopengps-field/Field.kml", "agopengps-v3-TASKDATA.xml", "agopengps-v4-TASKDATA.xml"])(
    "has the folder's boundary and curves within 1 cm in %s",
    (name) => {
      const [ours, theirs] = [readField(path("agopengps-field")), readField(path(name))];
      const moved = (points) => points.map((point) => ours.projection.toPlane(theirs.projection.toEarth(point)));
      const apartM = (points, edges) =>
        Math.max(...points.map((point) => Math.min(...edges.map((edge) => distanceTo(edge, point)))));
      const boundary = moved(theirs.region[0]);
      const gapsM = [apartM(boundary, edgesOf(ours.region[0])), apartM(ours.region[0], edgesOf(boundary))];
      expect(ours.lines).toHaveLength(3);
      // The exports also have a straight for each curve, before them.
      for (const [index, { name, points }] of theirs.lines.slice(3).entries()) {
        const own = ours.lines[index];
        expect([name, points.length]).toEqual([own.name, own.points.length]);
        gapsM.push(
          Math.max(...moved(points).map(({ x, y }, at) => Math.hypot(x - own.points[at].x, y - own.points[at].y))),
        );
      }
      expect(gapsM).toHaveLength(5);
      // The ISOXML files keep 67 of the 741 corners. Those that they drop are up to 19 mm off their edges.
      expect(gapsM.splice(1, 1)[0]).toBeLessThan(name.endsWith(".xml") ? 0.02 : 0.01);
      expect(Math.max(...gapsM)).toBeLessThan(0.01);
    },
  );

  it("has the area that AgOpenGPS wrote", () => {
    const [, areaM2] = /<PFD [^>]*D="(\d+)"/.exec(readFileSync(path("agopengps-v4-TASKDATA.xml"), "utf8"));
    expect(areaOf(readField(path("agopengps-field")).region) / Number(areaM2)).toBeCloseTo(1, 3);
  });
});
