import { readFileSync } from "node:fs";
import { zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { InputError } from "../../../host/base/errors.js";
import { Random } from "../../../host/bench/world/random.js";
import { withChecksum } from "../../../host/bench/world/sentences.js";
import { thin } from "../../../host/ecu/image/thin.js";
import { readRoute } from "../../../host/formats/route/read.js";
import { lengthOf } from "../../../host/formats/route/route.js";
import { readLine } from "../../../host/formats/route/source.js";
import { routeOf } from "../../support/bench.js";
import { readJson, scratch } from "../../support/files.js";
import { leastRoom } from "../../support/judge.js";
import { describeWith, shared } from "../../support/needs.js";

const read = (content, options?) => readRoute(scratch("route", content), options);
const flat = ({ points }) =>
  points.map(({ x, y, leftM, rightM }) => [x, y, leftM, rightM].map((value) => Number(value.toFixed(2)) + 0));

describe("a table of metres", () => {
  const EXPECTED = [
    [0, 0, 1.75, 1.75],
    [10.5, -2, 1.75, 1.75],
    [30, 4.25, 1.75, 1.75],
  ];
  const CLEAN = "x_m,y_m\n0,0\n10.5,-2\n30,4.25\n";

  it.each([
    ["plain", CLEAN],
    ["with a byte-order mark and CR LF", `\ufeff${CLEAN.replaceAll("\n", "\r\n")}`],
    ["in UTF-16", Buffer.from(`\ufeff${CLEAN}`, "utf16le")],
    ["in a Windows code page, under a title", Buffer.from(`Teststrecke Süd, 2026\n\n${CLEAN}`, "latin1")],
    ["with semicolons and decimal commas", "X;Y\n0;0\n10,5;-2\n30;4,25\n"],
    [
      "with tabs, other columns and another order",
      "note\tNorthing (m)\tEasting (m)\na\t0\t0\nb\t-2\t10.5\nc\t4.25\t30\n",
    ],
    ["with spaces", " x  y\n 0  0\n10.5 -2\n30 4.25\n"],
    ["with quotes, comments, blank rows and repeats", '# "x","y"\n"0","0"\n,\n# bend\n10.5,-2\n10.5,-2\n30,4.25'],
    ["with a row of units", CLEAN.replace("\n", "\n[m],[m]\n")],
    ["with no header", "0,0\n10.5,-2\n30,4.25\n"],
  ])("is read %s", (_, content) => expect(flat(read(content))).toEqual(EXPECTED));

  it("has its widths read, unless they are overridden", () => {
    const text = "# x_m,y_m,w_tr_right_m,w_tr_left_m\n0,0,1,2\n9,0,3,4\n";
    expect(flat(read(text))).toEqual([
      [0, 0, 2, 1],
      [9, 0, 4, 3],
    ]);
    expect(flat(read(text, { laneWidth: 5 }))[1]).toEqual([9, 0, 2.5, 2.5]);
    expect(flat(read("x,y,width\n0,0,6\n9,0,6\n"))[0]).toEqual([0, 0, 3, 3]);
  });

  it("has qualities read that are spelt out", () => {
    const text = `x,y,fix quality\n${["RTK Fixed", "RTK float", "DGPS", "3D fix", "No fix", "4"].map((word, i) => `${i},0,${word}`).join("\n")}`;
    expect(readLine(scratch("drive", text), {}).points.map(({ quality }) => quality)).toEqual([4, 5, 2, 1, 0, 4]);
  });

  it("does not repeat a lap's first point", () =>
    expect(read(`${CLEAN}0,0\n`, { closed: true }).points).toHaveLength(3));
});

describe("a geographic route", () => {
  // On WGS 84 at 45°, a degree is 111,132 m north and 78,847 m east.
  const EXPECTED = [
    [0, 0, 1.75, 1.75],
    [0, 111.13, 1.75, 1.75],
    [-78.85, 111.13, 1.75, 1.75],
  ];
  const POINTS = [
    [7, 45],
    [7, 45.001],
    [6.999, 45.001],
  ];
  const gpx = (tag, points = POINTS) => points.map(([lon, lat]) => `<${tag} lat="${lat}" lon="${lon}"/>`).join("");

  it.each([
    ["CSV", `Longitude,Latitude\n${POINTS.join("\n")}`],
    ["a GPX route", `<gpx><rte>${gpx("rtept")}</rte></gpx>`],
    [
      "a GPX track beside its turn list",
      `\n<?xml version="1.0"?><gpx><rte>${gpx("rtept", POINTS.slice(1))}</rte><trk><trkseg/><trkseg>${gpx("trkpt")}</trkseg></trk></gpx>`,
    ],
    [
      "KML",
      `<k:kml xmlns:k="urn:kml"><k:Placemark><k:LineString><k:coordinates>${POINTS.map((p) => `${p},0`).join("\n")}</k:coordinates></k:LineString></k:Placemark></k:kml>`,
    ],
    [
      "GeoJSON",
      JSON.stringify({
        type: "FeatureCollection",
        features: [{ type: "Feature", geometry: { type: "LineString", coordinates: POINTS } }],
      }),
    ],
    [
      "KMZ",
      zipSync({
        "files/icon.png": new Uint8Array(9),
        "doc.kml": Buffer.from(
          `<kml><Placemark><LineString><coordinates>${POINTS.join(" ")}</coordinates></LineString></Placemark></kml>`,
        ),
      }),
    ],
    [
      "an NMEA log with a lost fix",
      ["4500.00,N,00700.00,E,4", ",,,,0", "4500.06,N,00700.00,E,4", "4500.06,N,00659.94,E,4"]
        .map((fix, i) => withChecksum(`GNGGA,12000${i}.00,${fix},12,0.8,1,M,1,M,,`))
        .join(""),
    ],
    [
      "a mission, without its home and its speed command",
      `QGC WPL 110\n0\t1\t0\t16\t0\t0\t0\t0\t44\t6\t0\t1\n1\t0\t3\t178\t0\t2\t0\t0\t0\t0\t0\t1\n${POINTS.map(([lon, lat], i) => [i + 2, 0, 3, 16, 0, 0, 0, 0, lat, lon, 9, 1].join("\t")).join("\n")}`,
    ],
    [
      "a QGroundControl plan",
      JSON.stringify({
        fileType: "Plan",
        mission: {
          items: POINTS.map(([lon, lat]) => ({
            type: "SimpleItem",
            command: 16,
            frame: 3,
            params: [0, 0, 0, null, lat, lon, 9],
          })),
        },
      }),
    ],
  ])("is read from %s", (_, content) => expect(flat(read(content))).toEqual(EXPECTED));

  it("is read from bare columns once they are named", () =>
    expect(flat(read(POINTS.join("\n"), { columns: "lon,lat" }))).toEqual(EXPECTED));
});

describe("a route that cannot be read", () => {
  const twoLines = JSON.stringify({
    type: "MultiLineString",
    coordinates: [
      [
        [7, 45],
        [7, 45.1],
      ],
      [
        [8, 45],
        [8, 45.1],
      ],
    ],
  });
  it.each([
    ["", /no line in it/],
    ["x,y\n1,2\n", /no line in it/],
    ["x,y\n0,0\n5,abc\n9,9\n", /line 3: y is "abc"/],
    ["x,y\n0,0\n5,NaN\n9,9\n", /line 3: y is "NaN"/],
    ["x,y\n0,0\n#DIV/0!,5\n9,9\n", /line 3: x is "#DIV/],
    ["x,y,left\n0,0,1\n9,0,1\n", /one side only/],
    ["x,y\n0,0\n5,1e999\n", /line 3: y/],
    ["x,y\n0,0\n5,\n9,9\n", /line 3: y is empty/],
    ["x,y\n0,0,0,0\n10,5,2,5\n", /line 2: more values.*semicolons/],
    ["a,b\n0,0\n50,50\n", /line 1: no coordinates.*--columns/],
    ["45.0,7.0\n45.001,7.0\n", /no header.*--columns/],
    ["x,y\n3,3\n3,3\n", /only 0.00 m long/],
    ["x,y\n0,0\n1e7,0\n", /limit is 200 km/],
    ["x,y,left,right\n0,0,1,1\n9,0,-1,1\n", /line 3: -1 m/],
    ["lat,lon\n45,7\n120,45\n", /line 3: latitude 120.*swapped/],
    ['<gpx><trk><trkpt lat="45" lon="7"/>\n<trkpt lat="45"/></trk></gpx>', /line 2: the coordinate ""/],
    ["<gpx>\n<trk></gpx>", /not valid XML/],
    ['// Our route\n{"type": "LineString"}', /not valid JSON/],
    ["<svg/>", /neither GPX nor KML/],
    ['{"type": "LineString",\n "coordinates": [[7, 45] [7, 46]]}', /line 2: not valid JSON/],
    ['{"type": "LineString", "coordinates": [[7, 45], [7, null]]}', /coordinates.*1\.1/],
    [twoLines, /2 lines.*--line/],
    [Buffer.of(0x89, 0x50, 0x4e, 0x47, 0, 0, 1), /not a text file/],
  ])("%j is refused with its cause", (content, message) => {
    expect(() => read(content)).toThrow(InputError);
    expect(() => read(content)).toThrow(message);
  });
});

describe("a file past the limits", () => {
  it.each([
    ["too many rows", `x,y\n${"1,2\n".repeat(1000100)}`, /limit of 1000000 points/],
    ["deep XML", `<kml>${"<Folder>".repeat(100000)}`, /nested over the limit of 64/],
    [
      "deep JSON",
      `${'{"type":"GeometryCollection","geometries":['.repeat(5000)}${"]}".repeat(5000)}`,
      /nested over the limit of 64/,
    ],
    ["a zip bomb", zipSync({ "doc.kml": new Uint8Array(101 << 20) }, { level: 1 }), /limit of 100 MB/],
    [
      "entities that multiply",
      '<!DOCTYPE gpx [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]><gpx><trk><name>&b;</name></trk></gpx>',
      /not valid XML|no line/,
    ],
  ])("is refused for %s", (_, content, message) => expect(() => read(content)).toThrow(message));
});

describe("thinning", () => {
  it("fits a dense, noisy line to the ECU's window without widening its lane", () => {
    const random = new Random(1);
    const route = routeOf(
      Array.from({ length: 4000 }, (_, i) => [0.25 * i, 10 * Math.sin(i / 90) + random.normal(0.01)]),
    );
    const { points } = thin(route, 5, 16000);
    const edges = points.slice(1).flatMap((b, i) => {
      const [a, heading] = [points[i], Math.atan2(b.y - points[i].y, b.x - points[i].x)];
      const middle = { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, heading };
      return [
        leastRoom(route, [middle], [[0, (a.leftM + b.leftM) / 2]]),
        leastRoom(route, [middle], [[0, -(a.rightM + b.rightM) / 2]]),
      ];
    });
    expect(points.length).toBeLessThan(800);
    expect(Math.min(...edges)).toBeGreaterThan(-0.001);
    expect(Math.max(...edges)).toBeLessThan(0.12);
  });
});

describeWith(["shared"], "other programs' files", () => {
  const file = (name) => shared("routes", name);
  // The counts are those published with the files.
  const LINES = [
    ["formats/route.gpx", undefined, 55],
    ["formats/tour4-with-uturn.gpx", undefined, 5],
    ["formats/track-with-empty-segment.gpx", undefined, 9],
    ["formats/cerknicko-jezero.gpx", 2, 52],
    ["formats/gpx1.0_with_all_fields.gpx", 1, 3],
    ["formats/gxtrack.kml", undefined, 7],
    ["formats/linestring.kml", 2, 2],
    ["formats/ardurover-rover1.waypoints", undefined, 16],
    ["formats/qgroundcontrol_sample.plan", undefined, 4],
    ["roads/salford-roundabouts.geojson", undefined, 182],
    ["roads/north-bergen-ramps.kml", undefined, 118],
    ["roads/leipzig-cross-town.gpx", undefined, 264],
    ["roads/leipzig-block-loop.gpx", undefined, 12],
  ];
  it.each(LINES)("%s gives its line", (name, line, points) =>
    expect(readLine(file(name), { line }).points).toHaveLength(points),
  );

  it.each([
    ["formats/dc-line.geojson", undefined, ({ geometry }) => geometry.coordinates],
    ["formats/multi-linestring.geojson", 2, ({ geometry }) => geometry.coordinates[1]],
  ])("%s gives its coordinates", (name, line, coordinatesOf) =>
    expect(readLine(file(name), { line }).points.map(({ east, north }) => [east, north])).toEqual(
      coordinatesOf(readJson(file(name))),
    ),
  );

  it.each(Object.entries({ Norisring: 2.3, BrandsHatch: 3.9, Shanghai: 5.4, Monza: 5.8, Suzuka: 5.8, Spa: 7 }))(
    "%s and its race line are %f km",
    (name, km) => {
      for (const folder of ["tracks", "racelines"])
        expect(Math.abs(lengthOf(readRoute(file(`${folder}/${name}.csv`), { closed: true })) / 1000 - km)).toBeLessThan(
          0.12,
        );
    },
  );

  it.each([
    ["cerknicko-jezero.gpx", /7 lines.*--line/],
    ["gpx1.0_with_all_fields.gpx", /2 lines.*--line/],
    ["linestring.kml", /2 lines.*--line/],
    ["multigeometry.kml", /2 lines.*--line/],
    ["multi-linestring.geojson", /\d lines.*--line/],
    ["unicode_with_bom.gpx", /no line/],
    ["gpx_with_garmin_extension.gpx", /no line/],
  ])("%s gives its message", (name, message) => expect(() => readRoute(file(`formats/${name}`))).toThrow(message));

  it.each(LINES)("%s gives the same line however it is saved again", (name, line) => {
    const text = readFileSync(file(name), "utf8");
    const pointsOf = (content) =>
      readLine(scratch("again", content), { line }).points.map(({ east, north }) => [east, north]);
    const savings = [
      `\ufeff${text}`,
      text.replace(/\r?\n/g, "\r\n"),
      Buffer.from(`\ufeff${text}`, "utf16le"),
      Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
      Buffer.from(text, "latin1"),
    ];
    for (const content of savings) expect(pointsOf(content)).toEqual(pointsOf(text));
  });
});
