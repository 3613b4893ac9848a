import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { packageFile } from "../../../host/base/package-files.js";
import { readLine } from "../../../host/formats/route/source.js";
import { CLI, execute, LAP, readJson, readRows, scratch, steerline } from "../../support/files.js";

const FARM = packageFile("examples", "routes", "farm-track.gpx");
const SQUARE = scratch("square.csv", "x,y\n0,0\n60,0\n60,60\n");
const out = scratch("drive");
let driven;
beforeAll(
  async () => void (driven = await steerline("drive", LAP, "--closed", "--distance", 150, "--out", out, "--json")),
);

describe("drive", () => {
  it("writes its files, and prints the summary", () => {
    expect(driven.code).toBe(0);
    expect(readdirSync(out).sort()).toEqual([
      "can.log",
      "gps.nmea",
      "path.csv",
      "recording.bin",
      "report.html",
      "summary.json",
      "trace.csv",
    ]);
    expect(JSON.parse(driven.stdout)).toEqual(readJson(join(out, "summary.json")));
    expect(readFileSync(join(out, "trace.csv"), "utf8")).toMatch(
      /^t_s,x_m,y_m,heading_rad,speed_mps,steer_rad,command_rad,engaged\n0.00,/,
    );
  });

  it("exits with 1 when a fault ends it, and still writes the report", async () => {
    const { code, stderr } = await steerline(
      "drive",
      LAP,
      "--closed",
      "--fault",
      "can-loss@10",
      "--out",
      scratch("fault"),
    );
    expect([code, stderr]).toEqual([1, expect.stringMatching(/let go at 10.0\d s \(feedback lost\)/)]);
    expect(readFileSync(scratch("fault/report.html"), "utf8")).toContain("fault can-loss");
  });

  it("says what is missing for a board", async () => {
    const { code, stderr } = await execute(
      process.execPath,
      [CLI, "drive", LAP, "--target", "stm32-qemu", "--out", scratch("none")],
      { env: { PATH: "" } },
    );
    expect([code, stderr]).toEqual([2, expect.stringMatching(/needs .*qemu-system-arm.*scripts\/setup/)]);
  });
});

describe("plan", () => {
  it("writes points at most 0.25 m apart in the input's own coordinates, which are a route again", async () => {
    const file = scratch("path.csv");
    await steerline(
      "plan",
      scratch("far.csv", "x,y\n500000,4000000\n500060,4000000\n500060,4000060\n"),
      "--lane-width",
      7,
      "--out",
      file,
    );
    const rows = readRows(file);
    expect(Object.keys(rows[0])).toEqual(["s_m", "x_m", "y_m", "heading_rad", "curvature_per_m", "direction"]);
    expect(rows[0]).toMatchObject({
      s_m: 0,
      x_m: expect.closeTo(500000, 2),
      y_m: expect.closeTo(4000000, 2),
      direction: 1,
    });
    rows.slice(1).forEach((row, i) => {
      const apart = Math.hypot(row.x_m - rows[i].x_m, row.y_m - rows[i].y_m);
      expect(apart).toBeLessThanOrEqual(0.25);
      expect(apart).toBeCloseTo(row.s_m - rows[i].s_m, 3);
    });
    expect((await steerline("drive", file, "--out", scratch("again"))).code).toBe(0);
  });

  it("adds latitude and longitude for a geographic route", async () => {
    await steerline("plan", FARM, "--lane-width", 6, "--out", scratch("farm.csv"));
    expect(readRows(scratch("farm.csv"))[0]).toMatchObject({
      x_m: expect.closeTo(0, 2),
      lat_deg: expect.closeTo(52.5, 7),
      lon_deg: expect.closeTo(5.6, 7),
    });
  });

  it("exits with 1 at an impossible corner, and leaves an earlier path as it was", async () => {
    const { code, stderr } = await steerline("plan", SQUARE, "--out", scratch("kept.csv", "earlier"));
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/square.csv: no feasible path 60 m along.*x = 60, y = 0.*--lane-width 4\.\d/),
    ]);
    expect(readFileSync(scratch("kept.csv"), "utf8")).toBe("earlier");
  });
});

describe("bad input", () => {
  const target = scratch("never");
  it.each([
    [["drive", scratch("absent.csv")], /absent.csv: no such file/],
    [["drive", scratch("bad.csv", "x,y\n0,0\n1,z\n")], /bad.csv, line 3/],
    [["drive", LAP, "--speed", "fast"], /--speed.*number from 0.3 to 40/],
    [["drive", LAP, "--fault", "gremlins@3"], /no such fault/],
    [["drive", LAP, "--fault", "gps-loss"], /KIND@SECONDS/],
    [["drive", LAP, "--target", "z80"], /choose node, wamr/],
    [["drive", LAP, "--target", `serial:${scratch("no-port")}`], /cannot open the serial port/],
    [["drive", LAP, "--vehicle", "boat"], /presets are car/],
    [["plan", LAP, "--footprint", "wheel"], /body, point/],
    [["plan", LAP, "--report", join(SQUARE, "report.html")], /a file, not a folder/],
    [["pack", FARM, "--origin", "1,2"], /Leave out --origin/],
  ])("%j exits with 2 and writes nothing", async (args, message) => {
    const { code, stdout, stderr } = await steerline(...args, "--out", target);
    expect([code, stdout, stderr]).toEqual([2, "", expect.stringMatching(message)]);
    expect(existsSync(target)).toBe(false);
  });

  it("will not overwrite the route with its path", async () => {
    expect((await steerline("plan", SQUARE, "--lane-width", 7, "--out", SQUARE)).code).toBe(2);
    expect(readFileSync(SQUARE, "utf8")).toMatch(/^x,y/);
  });
});

describe("solve", () => {
  it("prints the answer", async () => {
    const { status, x, objective } = JSON.parse((await steerline("solve", packageFile("examples", "qp.json"))).stdout);
    expect({ status, x, objective }).toEqual({ status: "optimal", x: [0.5, 1.5], objective: 0.5 });
  });

  it("exits with 1 when there is none, and with 2 for a malformed problem", async () => {
    const infeasible = await steerline(
      "solve",
      scratch("qp.json", '{"H": [[1]], "f": [0], "xLower": [1], "xUpper": [0]}'),
    );
    expect([infeasible.code, JSON.parse(infeasible.stdout).status]).toEqual([1, "infeasible"]);
    expect(await steerline("solve", scratch("qp.json", '{"H": [[1]], "f": [0, 1]}'))).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/f has 2 values/),
    });
  });
});

describe("replay", () => {
  const copy = (name, change) => {
    cpSync(out, scratch(name), { recursive: true });
    change((file) => join(scratch(name), file));
    return scratch(name);
  };

  it("finds a drive identical, with or without its NMEA log", async () => {
    expect((await steerline("replay", out)).code).toBe(0);
    expect(
      (
        await steerline(
          "replay",
          copy("alone", (file) => rmSync(file("gps.nmea"))),
        )
      ).code,
    ).toBe(0);
  });

  it("reports a changed fix at the first frame that it changes", async () => {
    const folder = copy("changed", (file) =>
      writeFileSync(
        file("gps.nmea"),
        readFileSync(file("gps.nmea"), "latin1").replace("GNGGA,120010.00", "GNGGA,120010.01"),
      ),
    );
    const { code, stdout, stderr } = await steerline("replay", folder, "--json");
    // The fix of 10.00 s arrives at 10.11 s.
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/frame \d+ differs, at 10.1\d s.*recorded \w+#\w+, replayed \w+#\w+/),
    ]);
    expect(JSON.parse(stdout).identical).toBe(false);
  });

  it.each([
    ["cut short", (bytes) => bytes.subarray(0, 5000), /should have/],
    ["of a newer format", (bytes) => Object.assign(bytes, { 4: 2 }), /newer Steerline/],
  ])("refuses a recording %s", async (name, damage, message) => {
    const folder = copy(name, (file) =>
      writeFileSync(file("recording.bin"), damage(readFileSync(file("recording.bin")))),
    );
    expect(await steerline("replay", folder)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  });

  it("turns a field capture into a report", async () => {
    const args = [
      "replay",
      copy("field", (file) => rmSync(file("recording.bin"))),
      "--route",
      LAP,
      "--closed",
      "--report",
      scratch("field.html"),
      "--json",
    ];
    expect(JSON.parse((await steerline(...args)).stdout).events).toEqual(JSON.parse(driven.stdout).events);
    expect(readFileSync(scratch("field.html"), "utf8")).toContain("would have steered");
    expect((await steerline(...args, "--clock-offset", 500)).stderr).toMatch(/different times.*--clock-offset -?0.00/);
  });
});

describe("suite", () => {
  it("passes the example", async () => {
    expect(await steerline("suite", packageFile("examples", "suite.yaml"), "--out", scratch("suite"))).toMatchObject({
      code: 0,
    });
    expect(readFileSync(scratch("suite/junit.xml"), "utf8")).toContain('<testsuites tests="5" failures="0"');
  });

  it("fails a scenario that misses a criterion, and says which", async () => {
    const scenarios = [
      { name: "strict", route: LAP, distance_m: 40, expect: { rms_cross_track_m: 0.0001, release_reason: "bus off" } },
    ];
    expect(
      (await steerline("suite", scratch("strict.json", JSON.stringify({ scenarios })), "--out", scratch("strict")))
        .code,
    ).toBe(1);
    expect(readFileSync(scratch("strict/junit.xml"), "utf8")).toMatch(
      /<failure message="rms_cross_track_m was .*; release_reason was none/,
    );
  });
});

describe("flash --dry-run", () => {
  it.each([
    ["feather", /^dfu-util .*0x08000000:leave .*feather\.bin$/m],
    ["discovery", /^openocd .*discovery\.elf\} verify reset exit/],
    ["esp32s3", /^idf\.py .*IDF_TARGET=esp32s3 .* flash$/m],
  ])("prints the command for the %s", async (board, command) => {
    expect(await steerline("flash", "--board", board, "--dry-run")).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(command),
    });
  });
});

describe("a path's export", () => {
  it("gives GeoJSON and GPX that lie where the CSV says, and keeps the file's name as text", async () => {
    const route = scratch("a&<b>.gpx", readFileSync(FARM));
    const [csv, geojson, gpx] = ["csv", "geojson", "gpx"].map((ending) => scratch(`exported.${ending}`));
    await steerline(
      "plan",
      route,
      "--vehicle",
      "tractor",
      "--lane-width",
      6,
      "--out",
      csv,
      "--export",
      geojson,
      "--export",
      gpx,
    );
    const end = readRows(csv).at(-1);
    for (const file of [geojson, gpx])
      expect(readLine(file, {}).points.at(-1)).toMatchObject({
        east: expect.closeTo(end.lon_deg, 8),
        north: expect.closeTo(end.lat_deg, 8),
      });
    expect(readFileSync(gpx, "utf8")).toContain("a&amp;&lt;b&gt;");
  });

  it("is refused for a route that is nowhere on Earth", async () =>
    expect(await steerline("plan", LAP, "--out", scratch("nowhere.gpx"))).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("--origin"),
    }));
});
