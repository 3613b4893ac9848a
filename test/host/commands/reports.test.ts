// Files that once went wrong, each with the result that is published beside it.
import { expect, it } from "vitest";
import { readRoute } from "../../../host/formats/route/read.js";
import { readRows, scratch, steerline } from "../../support/files.js";
import { describeWith, shared } from "../../support/needs.js";

async function run(command, name, ...options) {
  const out = scratch(command === "drive" ? "drive" : "path.csv");
  const { code, stdout, stderr } = await steerline(
    command,
    shared("reports", name),
    ...options,
    "--out",
    out,
    "--json",
  );
  expect(code, stderr).toBe(0);
  return { ...JSON.parse(stdout), stderr, rows: readRows(command === "drive" ? `${out}/trace.csv` : out) };
}

describeWith(["shared"], "the reported routes and recordings", () => {
  it.each([
    "switchback-a.csv --vehicle tractor --lane-width 11.73",
    "stripes-1m.waypoints --vehicle rover --speed 1",
    "switchback-b.csv --lane-width 13.22 --speed 4.165",
    "switchback-c.csv --vehicle shuttle --lane-width 14.7 --speed 1.75",
    "reverse.waypoints --vehicle rover",
  ])("drive %s finishes", async (line) => expect((await run("drive", ...line.split(" "))).outcome).toBe("finished"));

  it.each([
    ["plan", "parked-start-a.nmea --vehicle rover", 40],
    ["plan", "parked-start-b.nmea --vehicle tractor", 40],
    ["teach", "rtklib-float.pos", 80],
    ["teach", "queue-1hz.csv", 131],
  ])("%s %s is a straight of about %d m", async (command, line, lengthM) => {
    const result = await run(command, ...line.split(" "));
    expect(result.lengthM).toBeCloseTo(lengthM, 0);
    expect(result.maxCurvaturePerM).toBeLessThan(0.001);
  });

  it.each(["panda", "paogi", "ksxt", "rmc-only", "gns-only"])("teaches %s.nmea", async (name) =>
    expect(await run("teach", `${name}.nmea`)).toMatchObject({ fixes: 150, lengthM: expect.closeTo(61, 0) }),
  );

  it("keeps the margin in a bend from a parked start", async () =>
    expect((await run("plan", "parked-start-bend.csv", "--vehicle", "rover")).minClearanceM).toBeGreaterThan(0.15));

  it("teaches a slalom that is too tight as a path that can be packed", async () => {
    const { maxCurvaturePerM } = await run("teach", "tight-slalom.csv", "--vehicle", "rover", "--antenna", "0,0");
    const packing = ["--vehicle", "rover", "--follow", "path", "--out", scratch("image")];
    expect(maxCurvaturePerM).toBeLessThan(0.833);
    expect((await steerline("pack", scratch("path.csv"), ...packing)).code).toBe(0);
  });

  it("reads hemispheres, minutes and seconds, loose waypoints and arc waypoints", async () => {
    const counts = ["dms.csv", "waypoints-only.gpx", "arc-waypoint.waypoints"].map(
      (name) => readRoute(shared("reports", name)).points.length,
    );
    expect(counts).toEqual([4, 3, 4]);
    expect((await run("plan", "arc-waypoint.waypoints")).stderr).toMatch(/line 5: the arc/);
    expect((await run("plan", "hemispheres.csv")).rows[0]).toMatchObject({
      lat_deg: expect.closeTo(-34.5, 7),
      lon_deg: expect.closeTo(-60.2, 7),
    });
  });

  it("keeps to a mission's speed and direction", async () => {
    const { rows } = await run("drive", "slow.waypoints", "--vehicle", "rover");
    expect(Math.max(...rows.map(({ speed_mps }) => speed_mps))).toBe(0.5);
    const reverse = await run("plan", "reverse.waypoints", "--vehicle", "rover");
    expect(new Set(reverse.rows.map(({ direction }) => direction))).toEqual(new Set([-1]));
  });
});
