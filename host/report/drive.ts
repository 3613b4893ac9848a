import { basename } from "node:path";
import type { Pose } from "../base/geometry/plane.js";
import { RAD_PER_DEG } from "../base/numbers.js";
import type { Summary } from "../bench/assess.js";
import { leastRoomM, type Sample } from "../bench/drive.js";
import type { BenchResult } from "../bench/run.js";
import { FAULT_KINDS } from "../bench/world/faults.js";
import type { Route } from "../formats/route/route.js";
import { maxSteerRad } from "../formats/vehicle/schema.js";
import { chart, mapOf, placeOn, Plotter } from "./compose.js";
import type { ReportData, ReportEvent } from "./data.js";
import { learntCharts } from "./estimate.js";

const WHERE: Record<string, string | undefined> = {
  node: "on Node",
  wamr: "under WAMR on Linux",
  "stm32-qemu": "under WAMR on an emulated STM32F405",
  "riscv-qemu": "under WAMR on an emulated RISC-V processor without an FPU",
};

export function tilesOf(summary: Summary): ReportData["tiles"] {
  const { crossTrackM, instructions, realTime, parking } = summary;
  const centimetres = (metres: number): string => `${(100 * metres).toFixed(1)} cm`;
  const tiles: [string, string][] = [
    ["Cross-track error, RMS", centimetres(crossTrackM.rms)],
    ["Cross-track error, worst", centimetres(crossTrackM.max)],
    ["Least room to the edge", centimetres(summary.minClearanceM)],
    ["Lateral acceleration, peak", `${summary.maxLateralAccelMps2.toFixed(2)} m/s²`],
  ];
  if (parking?.phase === "arrived")
    tiles.push(["From the goal", `${centimetres(parking.errorM)}, ${parking.headingErrorDeg}°`]);
  if (summary.obstacles) tiles.push(["Least room to an obstacle", centimetres(summary.obstacles.minRoomM)]);
  if (summary.assist)
    tiles.push(["Interventions", `${summary.assist.interventions}, for ${summary.assist.steeredS.toFixed(1)} s`]);
  if (instructions) {
    const counts = [instructions.tickMax, instructions.sliceMax, instructions.replanMax].map(
      (count) => `${Math.round(count / 1000)}k`,
    );
    tiles.push(["Worst tick, slice, replan (emulated instructions)", counts.join(", ")]);
  }
  if (realTime) {
    tiles.push(["Latency, median and worst", `${realTime.latencyMs.median}, ${realTime.latencyMs.max} ms`]);
    tiles.push(["Missed deadlines", String(realTime.missedDeadlines)]);
  }
  return tiles.map(([label, value]) => ({ label, value }));
}

/** The ECU's changes of state, placed on the map. */
export function stateEvents(
  events: Summary["events"],
  route: Route,
  samples: readonly (Pose & { timeS: number })[],
): ReportEvent[] {
  return events.map(({ timeS, state, reason }, index) => {
    const sample = samples.find((candidate) => candidate.timeS >= timeS);
    const wasSteering = ["engaged", "handover"].includes(events.at(index - 1)?.state ?? "") && index > 0;
    const text = state === "standby" && wasSteering ? `released: ${reason}` : `${state}: ${reason}`;
    return {
      at: timeS,
      text,
      isAlarm: wasSteering && !["route end", "goal reached", "all clear"].includes(reason),
      place: sample && placeOn(route, sample),
    };
  });
}

function eventsOf({ drive, summary }: BenchResult): ReportEvent[] {
  const { route } = drive.setup;
  const faults = summary.faults.map(({ kind, atS, durationS }): ReportEvent => {
    const sample = drive.samples.find(({ timeS }) => timeS >= atS);
    const text = `fault ${kind}: ${sample ? FAULT_KINDS[kind] : "the drive ended before it"}`;
    return {
      at: atS,
      until: atS + (durationS ?? summary.durationS),
      text,
      isAlarm: true,
      place: sample && placeOn(route, sample),
    };
  });
  const { blockage } = summary;
  const blocked = blockage
    ? [{ at: summary.durationS, text: "no feasible path here", isAlarm: true, place: placeOn(route, blockage) }]
    : [];
  return [...faults, ...stateEvents(summary.events, route, drive.samples), ...blocked].sort(
    (a, b) => (a.at ?? 0) - (b.at ?? 0),
  );
}

function chartsOf({ drive, summary, tracking }: BenchResult, plot: Plotter<Sample>): ReportData["charts"] {
  const { route, vehicle } = drive.setup;
  const { samples } = drive;
  const steerRate = (index: number): number =>
    index === 0
      ? 0
      : (samples[index].steerRad - samples[index - 1].steerRad) / (samples[index].timeS - samples[index - 1].timeS);
  return [
    ...(summary.assist
      ? [
          chart(
            "The ECU's share of the steering, %",
            plot.series("share", "actual", (sample) => 100 * sample.share),
          ),
        ]
      : []),
    chart(
      "Cross-track error while engaged, cm",
      plot.series("error", "actual", (sample, index) => (sample.isEngaged ? 100 * tracking[index].offsetM : null)),
      plot.limits(() => 100 * vehicle.margin_m).map((series) => ({ ...series, label: series.label && "margin" })),
    ),
    chart(
      route.scene ? "Room between body and lane edge or obstacle, m" : "Room between body and lane edge, m",
      plot.series("room", "actual", (sample) => (leastRoomM(sample) < Infinity ? leastRoomM(sample) : null)),
      plot.series("edge", "limit", () => 0),
    ),
    chart(
      "Curvature, 1/m",
      plot.series("driven", "actual", (sample) =>
        Math.abs(sample.speedMps) > 0.3 ? sample.yawRateRadps / sample.speedMps : null,
      ),
      plot.series("path", "planned", (_, index) => tracking[index].curvature),
      plot.limits(() => 1 / vehicle.min_radius_m),
    ),
    chart(
      "Road-wheel angle, °",
      plot.series("wheels", "actual", (sample) => sample.steerRad / RAD_PER_DEG),
      plot.series("command", "planned", (sample) => (sample.isEngaged ? sample.commandRad / RAD_PER_DEG : null)),
      plot.limits(() => maxSteerRad(vehicle) / RAD_PER_DEG),
    ),
    chart(
      "Steering rate, °/s",
      plot.series("wheels", "actual", (_, index) => steerRate(index) / RAD_PER_DEG),
      plot.limits(() => vehicle.steer_rate_radps / RAD_PER_DEG),
    ),
    chart(
      "Speed, m/s",
      plot.series("driven", "actual", (sample) => sample.speedMps),
      plot.series("advisory", "planned", (sample) => (sample.speedMps < 0 ? -sample.advisoryMps : sample.advisoryMps)),
      plot.series("top speed", "limit", () => vehicle.top_speed_mps),
    ),
    chart(
      "Lateral acceleration, m/s²",
      plot.series("driven", "actual", (sample) => sample.speedMps * sample.yawRateRadps),
      plot
        .limits(() => vehicle.lateral_accel_mps2)
        .map((series) => ({ ...series, label: series.label && "planned for" })),
    ),
  ];
}

function estimateChartsOf({ tracking }: BenchResult, plot: Plotter<Sample>): ReportData["charts"] {
  return [
    chart(
      "Error of the ECU's own estimate, cm",
      plot.series("error", "actual", ({ isEngaged, estimate }, index) =>
        isEngaged ? 100 * (estimate.crossTrackM - tracking[index].offsetM) : null,
      ),
      [1, -1].map((side) =>
        plot.series(side > 0 ? "reported two sigma" : "", "limit", ({ isEngaged, estimate }) =>
          isEngaged ? side * 100 * estimate.errorM : null,
        ),
      ),
    ),
    ...learntCharts(
      plot,
      (sample) => sample.estimate,
      (sample) => sample.rollRad,
    ),
  ];
}

export function driveReport(result: BenchResult): ReportData {
  const { drive, summary } = result;
  const { route, vehicle } = drive.setup;
  const { samples } = drive;
  const { motorist, assists } = drive.setup.conditions;
  const who = motorist ? ` a model of a driver (${motorist}) ${assists ? "with" : "without"} help from` : "";
  const plot = new Plotter(samples);
  return {
    title: basename(route.name),
    subtitle: `A simulated vehicle, steered by${who} the firmware ${WHERE[summary.target] ?? `on the board at ${summary.target}`}. Seed ${summary.seed}.`,
    verdict: summary.message,
    isGood: summary.outcome === "finished",
    tiles: tilesOf(summary),
    ...mapOf(route, vehicle, result.path, samples),
    ...plot.axis("time, s", (sample) => sample.timeS, route),
    movers: plot.movers(drive.world.surroundings, (sample) => sample.timeS, route),
    charts: [...chartsOf(result, plot), ...estimateChartsOf(result, plot)],
    events: eventsOf(result),
  };
}
