import { basename } from "node:path";
import { placed } from "../base/geometry/plane.js";
import { RAD_PER_DEG, rms } from "../base/numbers.js";
import type { CaptureSample } from "../bench/capture.js";
import { estimateIn } from "../bench/estimate.js";
import type { Log } from "../ecu/recording/log.js";
import { isSteering } from "../formats/can/protocol.js";
import type { Route } from "../formats/route/route.js";
import { maxSteerRad, type Vehicle } from "../formats/vehicle/schema.js";
import { samplePath } from "../planning/path/spans.js";
import { chart, mapOf, Plotter } from "./compose.js";
import type { ReportData } from "./data.js";
import { stateEvents } from "./drive.js";
import { learntCharts } from "./estimate.js";

export function captureReport(route: Route, vehicle: Vehicle, log: Log, all: readonly CaptureSample[]): ReportData {
  const { antenna_x_m, antenna_y_m, max_error_m } = vehicle.receiver;
  const samples = all.flatMap((sample) => {
    if (!sample.antenna) return [];
    const antenna = { ...route.projection.toPlane(sample.antenna), heading: sample.Heading };
    return {
      ...sample,
      ...antenna,
      ...(sample.HasHeading ? placed(antenna, { x: -antenna_x_m, y: -antenna_y_m }) : {}),
    };
  });
  const onPath = samples.filter((sample) => sample.HasPath && sample.HasHeading);
  const steeredS = all.filter((sample) => isSteering(sample.State)).length / 10;
  const plot = new Plotter(samples);
  return {
    title: basename(route.name),
    subtitle:
      "A capture from the field, run through the firmware in open loop. The track is the receiver's, moved to the rear axle; the plots are the ECU's estimates.",
    verdict:
      onPath.length > 0
        ? `The ECU would have steered for ${steeredS.toFixed(1)} s.`
        : "The ECU never found the vehicle on the route.",
    isGood: onPath.length > 0,
    tiles: [
      { label: "Length of the capture", value: `${(all.at(-1)?.timeS ?? 0).toFixed(1)} s` },
      {
        label: "Estimated cross-track error, RMS",
        value: `${(100 * rms(onPath.map((sample) => sample.CrossTrack))).toFixed(1)} cm`,
      },
    ],
    ...mapOf(route, vehicle, samplePath(log.spans, route.points[0]), samples),
    ...plot.axis("time, s", (sample) => sample.timeS, route),
    charts: [
      chart(
        "Cross-track error, cm",
        plot.series("estimate", "actual", (sample) =>
          sample.HasPath && sample.HasHeading ? 100 * sample.CrossTrack : null,
        ),
      ),
      chart(
        "Position error, cm",
        plot.series("estimate", "actual", (sample) =>
          sample.HasHeading ? 100 * Math.min(sample.PositionError, 2 * max_error_m) : null,
        ),
        plot.series("limit", "limit", () => 100 * max_error_m),
      ),
      chart(
        "Road-wheel angle: the command, or when released the measurement, °",
        plot.series("angle", "planned", (sample) => sample.Command / RAD_PER_DEG),
        plot.limits(() => maxSteerRad(vehicle) / RAD_PER_DEG),
      ),
      chart(
        "Speed, m/s",
        plot.series("estimate", "actual", (sample) => sample.Speed),
        plot.series("advisory", "planned", (sample) => sample.AdvisorySpeed),
      ),
      ...learntCharts(plot, estimateIn),
    ],
    events: stateEvents(log.events(), route, samples),
  };
}
