// The experiment of Gim 2014, section 4.
import fili from "fili";
import { distance, type PlanePoint } from "../../host/base/geometry/plane.js";
import { clamp, fixed, lerp, maxOf, RAD_PER_DEG, wrapAngle } from "../../host/base/numbers.js";
import type { PathRow } from "../../host/formats/path/row.js";
import { Follower } from "../../host/formats/route/follower.js";
import { readVehicle } from "../../host/formats/vehicle/read.js";
import { teach } from "../../host/planning/teach/teach.js";
import { recordingOf, type Stint, truthOf } from "./made-drive.js";
import { percent, printTable } from "./table.js";

const WHEELBASE_M = 1.5;
const STEP_S = 0.01;
const LAG_S = 0.1;
const RATE_RADPS = 45 * RAD_PER_DEG;
/** The paper's greatest errors are below those that it starts with, so it must leave the approach out. */
const APPROACH_M = 10;
const CUTOFFS_HZ = [0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 1];
const SEEDS = [1, 2, 3, 4, 5];
const bend = (curvature: number, arcM: number, thenM: number): Stint[] => [
  [4, curvature],
  [arcM, curvature],
  [4, 0],
  [thenM, 0],
];
const COURSE: Stint[] = [
  [20, 0],
  ...bend(0.2, 3.85, 14),
  ...bend(-0.15, 1, 3),
  ...bend(0.15, 1, 18),
  ...bend(0.25, 2.3, 16),
  ...bend(-0.1, 6, 15),
];

/** The columns of the paper's Table 1, and the mean distance from the line that was really driven. */
const HEAD = [
  "p max, cm",
  "p mean, cm",
  "θ max, °",
  "θ mean, °",
  "κ max, 1/m",
  "∫κ ds, rad",
  "α max, 1/m²",
  "α mean, 1/m²",
  "From truth, cm",
];
const PAPER = ["-2.6%", "54.4%", "21.7%", "42.6%", "-14.3%", "41.0%", "30.5%", "46.5%", ""];
const mean = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Second order, forwards and then backwards so that it has no lag, on ends that are mirrored so that they do not droop. */
function butterworth(values: readonly number[], cutoffHz: number): number[] {
  const design = new fili.CalcCascades().lowpass({ order: 1, characteristic: "butterworth", Fs: 10, Fc: cutoffHz });
  const pass = (input: number[]): number[] => new fili.IirFilter(design).multiStep(input).reverse();
  const mirrored = (end: number): number[] => values.map((value) => 2 * end - value).reverse();
  const padded = [...mirrored(values[0]).slice(0, -1), ...values, ...mirrored(values[values.length - 1]).slice(1)];
  return pass(pass(padded)).slice(values.length - 1, 2 * values.length - 1);
}

function filtered(fixes: readonly PlanePoint[], cutoffHz: number): PathRow[] {
  const [xs, ys] = [fixes.map(({ x }) => x), fixes.map(({ y }) => y)].map((axis) => butterworth(axis, cutoffHz));
  const points = xs.map((x, index) => ({ x, y: ys[index] }));
  const headingOf = (a: PlanePoint, b: PlanePoint): number => Math.atan2(b.y - a.y, b.x - a.x);
  return points.slice(1, -1).map((point, index) => {
    const [before, after] = [points[index], points[index + 2]];
    const curvature = (2 * wrapAngle(headingOf(point, after) - headingOf(before, point))) / distance(before, after);
    return { ...point, s: 0, heading: headingOf(before, after), curvature, direction: 1 };
  });
}

/** A kinematic bicycle at 1 m/s under a Lyapunov controller, with V = (y² / L² + θ²) / 2. */
function follow(path: readonly PathRow[], truth: readonly PathRow[]): number[] {
  const [line, trueLine] = [new Follower(path, false), new Follower(truth, false)];
  const pose = { x: 0, y: 0.1, heading: 10 * RAD_PER_DEG };
  const log: number[][] = [];
  for (let steerRad = 0, stationM = 0, trueM = 0; stationM < line.lengthM - 1;) {
    const [foot, trueFoot] = [line.locate(pose, stationM, 0.5), trueLine.locate(pose, trueM, 0.1)];
    const [a, b, offsetM] = [path[foot.index], path[foot.index + 1], foot.offsetM];
    const errorRad = wrapAngle(pose.heading - a.heading - foot.share * wrapAngle(b.heading - a.heading));
    const curvature = lerp(a.curvature, b.curvature, foot.share);
    const pull = (offsetM * (Math.sin(errorRad) / errorRad || 1)) / WHEELBASE_M ** 2 + (2 * errorRad) / WHEELBASE_M;
    const wanted = (curvature * Math.cos(errorRad)) / (1 - curvature * offsetM) - pull;
    const before = Math.tan(steerRad) / WHEELBASE_M;
    steerRad += STEP_S * clamp((Math.atan(wanted * WHEELBASE_M) - steerRad) / LAG_S, -RATE_RADPS, RATE_RADPS);
    const driven = Math.tan(steerRad) / WHEELBASE_M;
    pose.x += STEP_S * Math.cos(pose.heading + (STEP_S * driven) / 2);
    pose.y += STEP_S * Math.sin(pose.heading + (STEP_S * driven) / 2);
    pose.heading += STEP_S * driven;
    [stationM, trueM] = [foot.stationM, trueFoot.stationM];
    if (stationM > APPROACH_M)
      log.push([100 * offsetM, errorRad / RAD_PER_DEG, driven, (driven - before) / STEP_S, 100 * trueFoot.offsetM]);
  }
  const [p, theta, kappa, alpha, fromTruth] = log[0].map((_, column) => log.map((row) => Math.abs(row[column])));
  const most = (values: number[]): number => maxOf(values, Number);
  return [
    most(p),
    mean(p),
    most(theta),
    mean(theta),
    most(kappa),
    mean(kappa) * log.length * STEP_S,
    most(alpha),
    mean(alpha),
    mean(fromTruth),
  ];
}

export function benchGim(): void {
  const truth = truthOf(COURSE);
  const vehicle = {
    ...readVehicle("rover"),
    wheelbase_m: WHEELBASE_M,
    min_radius_m: 3,
    steer_rate_radps: RATE_RADPS,
    top_speed_mps: 1,
  };
  vehicle.receiver.antenna_x_m = 0;
  const recordings = SEEDS.map((seed) => recordingOf(truth, 0.1, 0.02, seed));
  const averaged = (paths: PathRow[][]): number[] => {
    const runs = paths.map((path) => follow(path, truth));
    return HEAD.map((_, column) => mean(runs.map((run) => run[column])));
  };
  const taught = averaged(recordings.map((recording) => teach(recording, vehicle).stretches[0].rows));
  const baselines = CUTOFFS_HZ.map((cutoffHz) => averaged(recordings.map(({ fixes }) => filtered(fixes, cutoffHz))));
  const figures = (values: number[]): string[] =>
    values.map((value, column) => fixed(value, column < 4 || column === 8 ? 2 : 3));
  printTable(
    "Gim 2014, Table 1",
    `A made-up ${Math.round(truth[truth.length - 1].s)} m course, recorded at 1 m/s and 10 Hz with 2 cm of noise; the mean of ${SEEDS.length} recordings. ` +
      `A 1.5 m kinematic bicycle with 0.1 s of lag starts 0.1 m and 10° off, and the first ${APPROACH_M} m are left out. ` +
      "p and θ are errors from the path that is followed. The baseline is the recording through a zero-phase Butterworth filter.",
    ["Path", ...HEAD],
    [
      ["The true line", ...figures(follow(truth, truth))],
      ["Taught", ...figures(taught)],
      ...baselines.map((values, index) => [`Filtered at ${CUTOFFS_HZ[index]} Hz`, ...figures(values)]),
      ...baselines.map((values, index) => [
        `Gain over ${CUTOFFS_HZ[index]} Hz`,
        ...values.map((value, column) => percent(1 - taught[column] / value)),
      ]),
      ["Gain in the paper", ...PAPER],
    ],
  );
}
