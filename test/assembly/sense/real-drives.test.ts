// Recorded drives, replayed as NMEA. The ECU gets only GGA sentences and, where it was recorded, the wheel angle.
import { expect, it } from "vitest";
import { FixState } from "../../../assembly/boundary/status.js";
import { Projection } from "../../../host/base/geometry/projection.js";
import { formatEpoch } from "../../../host/bench/world/sentences.js";
import { encodeMessage } from "../../../host/formats/can/protocol.js";
import { readVehicle } from "../../../host/formats/vehicle/read.js";
import { routeOf } from "../../support/bench.js";
import { readRows } from "../../support/files.js";
import { describeWith, shared } from "../../support/needs.js";
import { Rig } from "../../support/rig.js";

const positionOf = (row) => ({ latDeg: row.lat_deg, lonDeg: row.lon_deg });

/** The route only has to put anchors along the drive. */
function rigFor(positions, changes, receiver) {
  const projection = new Projection(positions[0]);
  const corners = positions
    .map((position) => projection.toPlane(position))
    .filter((point, i) => i === 0 || (i % 100 === 0 && Math.hypot(point.x, point.y) > 20));
  const points = corners.filter(
    (point, i) => i === 0 || Math.hypot(point.x - corners[i - 1].x, point.y - corners[i - 1].y) > 10,
  );
  const vehicle = {
    ...readVehicle(),
    ...changes,
    receiver: { ...readVehicle().receiver, antenna_y_m: 0, latency_s: 0, ...receiver },
  };
  return new Rig(
    vehicle,
    routeOf(
      points.map(({ x, y }) => [x, y]),
      10,
      false,
      positions[0],
    ),
  );
}

describeWith(["shared"], "real drives", () => {
  // The recordings do not say where the position is measured. Regressing course less yaw on the curvature puts it 1.5 m
  // ahead of the rear axle in one and on the axle in the other; 0.5 m is a single setting for both.
  it.each([
    ["genesis-proving-ground-10hz.csv", 1.5],
    ["genesis-field-station-10hz.csv", 0],
    ["genesis-proving-ground-10hz.csv", 0.5],
    ["genesis-field-station-10hz.csv", 0.5],
  ])("%s, antenna %f m ahead: heading within 1.5° RMS", (name, aheadM) => {
    const rows = readRows(shared("drives", name));
    const rig = rigFor(rows.map(positionOf), { wheelbase_m: 3.01 }, { antenna_x_m: aheadM });
    const errors = [];
    rows.slice(0, -1).forEach((row, i) => {
      const between = (key, share) => row[key] + share * (rows[i + 1][key] - row[key]);
      const gga = formatEpoch(
        {
          ...positionOf(row),
          utcMs: 100 * i,
          quality: 4,
          satellites: 12,
          errorM: 0,
          speedMps: 0,
          courseDeg: 0,
          headingDeg: 0,
        },
        ["GGA"],
      );
      for (let k = 0; k < 10; k++)
        rig.tick(
          [encodeMessage("STEER_FEEDBACK", rig.ticks, { Angle: between("wheel_angle_rad", k / 10) })],
          k === 0 ? gga : "",
        );
      // The pose is reported on the seventh tick of the ten.
      const wrap = (angle) => Math.atan2(Math.sin(angle), Math.cos(angle));
      const yaw = row.yaw_rad + 0.6 * wrap(rows[i + 1].yaw_rad - row.yaw_rad);
      if (row.speed_mps > 2)
        errors.push(rig.reports.HasHeading ? (wrap(rig.reports.Heading - yaw) * 180) / Math.PI : NaN);
    });
    const known = errors.filter(Number.isFinite);
    const rms = Math.sqrt(known.reduce((sum, error) => sum + error ** 2, 0) / known.length);
    console.log(
      `${name}, antenna ${aheadM} m ahead: ${rms.toFixed(2)}° RMS, with a heading for ${known.length} of ${errors.length} epochs above 2 m/s`,
    );
    expect(known.length / errors.length).toBeGreaterThan(0.97);
    expect(rms).toBeLessThan(1.5);
  });

  it("Nagoya: most false fixes are not trusted, and most true ones are", () => {
    const rows = readRows(shared("drives", "nagoya-urban-rtk-5hz.csv"));
    const truthOf = (row) => ({ latDeg: row.ref_lat_deg, lonDeg: row.ref_lon_deg });
    const rig = rigFor(rows.map(truthOf), {}, { antenna_x_m: 0 });
    const counts = { right: 0, rightTrusted: 0, wrong: 0, wrongTrusted: 0, jumps: 0, jumpsCaught: 0, otherTrusted: 0 };
    let wasWrong = false;
    rows.forEach((row, i) => {
      const epoch = {
        ...positionOf(row),
        utcMs: 200 * i,
        quality: row.quality,
        satellites: row.satellites,
        errorM: 0,
        speedMps: 0,
        courseDeg: 0,
        headingDeg: 0,
      };
      for (let k = 0; k < 20; k++) rig.tick([], k === 0 && row.quality > 0 ? formatEpoch(epoch, ["GGA"]) : "");
      const isTrusted = rig.reports.FixState === FixState.Used && rig.reports.HasHeading === 1;
      if (row.quality !== 4) return void (counts.otherTrusted += Number(isTrusted && row.quality > 0));
      const { x, y } = new Projection(truthOf(row)).toPlane(positionOf(row));
      const isWrong = Math.hypot(x, y) > 0.5;
      counts[isWrong ? "wrong" : "right"]++;
      counts[isWrong ? "wrongTrusted" : "rightTrusted"] += Number(isTrusted);
      if (isWrong && !wasWrong) counts.jumps++;
      if (isWrong && !wasWrong && !isTrusted) counts.jumpsCaught++;
      wasWrong = isWrong;
    });
    console.log("Nagoya:", JSON.stringify(counts));
    expect(counts.otherTrusted).toBe(0);
    expect(counts.jumpsCaught / counts.jumps).toBeGreaterThan(0.8);
    expect(counts.wrongTrusted / counts.wrong).toBeLessThan(0.5);
    expect(counts.rightTrusted / counts.right).toBeGreaterThan(0.5);
  });
});
