import { Reason, State } from "../../assembly/boundary/status.js";
import { inWords } from "../can/protocol.js";
import { maxOf, minOf, rms, rounded } from "../numbers.js";
import type { Blockage } from "../path/blockage.js";
import { figuresOf, type PathFigures } from "../path/figures.js";
import { samplePath, type PathPoint } from "../path/spans.js";
import { Follower } from "../route/follower.js";
import { lengthOf } from "../route/route.js";
import type { Measurements } from "../targets/target.js";
import type { Drive, Ending } from "./drive.js";
import type { Fault } from "./faults.js";
import type { RealTimeFigures } from "./real-time.js";

export type Outcome = Ending | "blocked" | "left-lane";

export interface Summary extends Measurements {
  route: string;
  target: string;
  seed: number;
  outcome: Outcome;
  message: string;
  distanceM: number;
  durationS: number;
  /** The simulator's truth against the ECU's own path, while engaged. */
  crossTrackM: { rms: number; max: number };
  /** From the body to the edge of the lane. */
  minClearanceM: number;
  maxLateralAccelMps2: number;
  path: PathFigures;
  faults: Fault[];
  events: { timeS: number; state: string; reason: string }[];
  blockage?: Blockage;
  realTime?: RealTimeFigures;
}

export interface Assessment {
  /** The plan as driven. */
  path: PathPoint[];
  /** For each sample: its offset from that path, and the path's curvature there. */
  tracking: { offsetM: number; curvature: number }[];
  summary: Summary;
}

/** The published path starts a little behind the vehicle, and never this far. */
const START_REACH_M = 100;

function trackingOf(drive: Drive, path: readonly PathPoint[]): Assessment["tracking"] {
  if (path.length < 2) return drive.samples.map(() => ({ offsetM: 0, curvature: 0 }));
  const follower = new Follower(path, false);
  let stationM = follower.locate(
    drive.samples[0],
    0,
    Math.min(START_REACH_M, 0.7 * lengthOf(drive.setup.route)),
  ).stationM;
  return drive.samples.map((sample) => {
    const foot = follower.locate(sample, stationM, 1 + sample.speedMps / 20);
    stationM = foot.stationM;
    return { offsetM: foot.offsetM, curvature: path[foot.index].curvature };
  });
}

function verdictOf(drive: Drive, blockage: Blockage | undefined): Pick<Summary, "outcome" | "message"> {
  const { samples, log, ending = "stalled", setup } = drive;
  const outside = samples.find((sample) => sample.clearanceM < 0);
  const release = log.changes.findLast((change) => change.state === State.Standby);
  const where = `${drive.stationM.toFixed(0)} m along the route`;
  if (outside) {
    const who = outside.isEngaged ? "the ECU" : "the driver";
    return {
      outcome: "left-lane",
      message: `The body left the lane ${outside.stationM.toFixed(0)} m along the route, with ${who} steering.`,
    };
  }
  if (ending === "finished")
    return {
      outcome: ending,
      message: `Drove ${drive.stationM.toFixed(0)} m in ${drive.world.timeS.toFixed(0)} s, inside the lane.`,
    };
  if (
    blockage &&
    setup.conditions.faults.length === 0 &&
    (ending !== "released" || release?.reason === Reason.RoadBlocked)
  ) {
    return { outcome: "blocked", message: `${blockage.message} The vehicle stopped ${where}.` };
  }
  const messages = {
    released: `The ECU let go at ${release?.timeS.toFixed(2)} s (${inWords(Reason[release?.reason ?? Reason.None])}). The driver stopped ${where}, inside the lane.`,
    "never-engaged": `The ECU never engaged (${inWords(Reason[log.reports.Blocker])}).`,
    stalled: `The vehicle came to a stop ${where} and did not go on.`,
  };
  return { outcome: ending, message: messages[ending] };
}

export function assess(
  drive: Drive,
  target: string,
  extras: Pick<Summary, "blockage" | "realTime" | keyof Measurements>,
): Assessment {
  const { samples, log, setup } = drive;
  const { route, conditions } = setup;
  const published = samplePath(log.spans, route.points[0]);
  const path = route.isClosed
    ? samplePath(log.spans, route.points[0], Math.ceil(drive.goalM / lengthOf(route)))
    : published;
  const tracking = trackingOf(drive, published);
  const errors = tracking.filter((_, index) => samples[index].isEngaged).map(({ offsetM }) => offsetM);
  const summary: Summary = {
    route: route.name,
    target,
    seed: conditions.seed,
    ...verdictOf(drive, extras.blockage),
    distanceM: rounded(drive.stationM, 1),
    durationS: rounded(samples[samples.length - 1].timeS, 2),
    crossTrackM: { rms: rounded(rms(errors), 4), max: rounded(Math.max(maxOf(errors, Math.abs), 0), 4) },
    minClearanceM: rounded(
      minOf(samples, (sample) => sample.clearanceM),
      3,
    ),
    maxLateralAccelMps2: rounded(
      maxOf(samples, (sample) => Math.abs(sample.speedMps * sample.yawRateRadps)),
      2,
    ),
    path: figuresOf(path),
    faults: conditions.faults,
    events: log.events(),
    ...extras,
  };
  return { path, tracking, summary };
}
