import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { readVehicle } from "../../../host/formats/vehicle/read.js";
import { LAP, scratch, steerline } from "../../support/files.js";

const [drive, out] = [scratch("drive"), scratch("new.yaml")];
const logOf = (name) => readFileSync(`${drive}/${name}`, "latin1");
const calibrate = (folder, ...more) => steerline("calibrate", folder, "--vehicle", "car", ...more);

function capture(name, can, nmea = logOf("gps.nmea")) {
  mkdirSync(scratch(name));
  scratch(`${name}/can.log`, can);
  scratch(`${name}/gps.nmea`, nmea);
  return scratch(name);
}

/** The CAN log with its clock put forward. */
const later = (seconds) =>
  logOf("can.log").replace(/^\((\S+)\)/gm, (_, time) => `(${(Number(time) + seconds).toFixed(6)})`);

beforeAll(() =>
  steerline(
    "drive",
    LAP,
    "--closed",
    "--out",
    drive,
    "--conditions",
    scratch("off.yaml", "steering: {zero_deg: 1.5, scale: 1.1}"),
  ),
);

describe("steerline calibrate", () => {
  it("writes the file with its comments, a table and a report, from a recording", async () => {
    const { code, stdout } = await calibrate(drive, "--out", out, "--report", scratch("report.html"));
    expect(code).toBe(0);
    expect(stdout).toMatch(/steering.sensor_zero_deg +\| 0 +\| 1\.[45]\d* +\| [\d.]+ ± /);
    expect(readVehicle(out).steering.sensor_scale).toBeCloseTo(1.1, 1);
    expect(readVehicle(out).steering.sensor_zero_deg).toBeCloseTo(1.5, 0);
    expect(readFileSync(out, "utf8")).toContain("# ahead of the front axle");
    expect(readFileSync(scratch("report.html"), "utf8")).toContain("old file");
  });

  it("takes a capture whose clocks are a second apart, and leaves the latency alone", async () => {
    const { stdout, stderr } = await calibrate(capture("apart", later(1)), "--out", scratch("apart.yaml"), "--json");
    const found = Object.fromEntries(JSON.parse(stdout).findings.map((finding) => [finding.key, finding]));
    expect(stderr).toMatch(/clock was taken to be a further (0\.9|1\.[01]) s ahead/);
    expect(found["steering.sensor_zero_deg"].new).toBeCloseTo(1.5, 0);
    expect(found["receiver.latency_s"].verdict).toBe("not shown");
  });

  it("changes nothing and exits with 1 if the steering does not explain the track", async () => {
    const result = await calibrate(capture("unrelated", later(12)), "--out", scratch("none.yaml"));
    expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining("does not explain") });
    expect(existsSync(scratch("none.yaml"))).toBe(false);
  });

  it.each([
    ["a missing log", () => [scratch("nowhere")], /gps.nmea: no such file/],
    ["logs of different times", () => [capture("hours", later(7200))], /cover different times/],
    ["another vehicle's log", () => [drive, "--vehicle", "tractor"], /none of its frames is a steering angle/],
  ])("exits with 2 for %s", async (_, args, message) => {
    expect(await calibrate(...args(), "--out", scratch("none.yaml"))).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(message),
    });
  });
});
