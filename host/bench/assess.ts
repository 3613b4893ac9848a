import { Outcome as ManeuverOutcome } from "../../assembly/boundary/maneuver.js";
import { Reason, State } from "../../assembly/boundary/status.js";
import { maxOf, minOf, rms, rounded } from "../base/numbers.js";
import type { Measurements } from "../ecu/targets/target.js";
import { inWords } from "../formats/can/protocol.js";
import { figuresOf, type PathFigures } from "../formats/path/figures.js";
import { Follower } from "../formats/route/follower.js";
import { lengthOf } from "../formats/route/route.js";
import type { Blockage } from "../planning/path/blockage.js";
import { type PathPoint, samplePath } from "../planning/path/spans.js";
import { type Drive, type Ending, leastRoomM, type Sample } from "./drive.js";
import { legsOf, type ParkingFigures, parkingOf, routeSpansOf } from "./parking.js";
import type { RealTimeFigures } from "./real-time.js";
import type { Fault } from "./world/faults.js";

export type Outcome = Exclude<Ending, "obstructed"> | "blocked" | "left-lane" | "collided";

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
  /** From the body to the edge of the lane, or to an obstacle. */
  minClearanceM: number;
  maxLateralAccelMps2: number;
  path: PathFigures;
  faults: Fault[];
  events: { timeS: number; state: string; reason: string }[];
  blockage?: Blockage;
  parking?: ParkingFigures;
  obstacles?: {
    minRoomM: number;
    detours?: number;
    /** Whether the ECU ever had more than it could hold. */ wereTooMany: boolean;
  };
  assist?: { interventions: number; steeredS: number; maxShare: number };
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

function trackingOf(drive: Drive, path: readonly PathPoint[], legs: readonly PathPoint[][]): Assessment["tracking"] {
  if (path.length < 2) return drive.samples.map(() => ({ offsetM: 0, curvature: 0 }));
  const follower = new Follower(path, drive.setup.conditions.motorist !== undefined && drive.setup.route.isClosed);
  let stationM = follower.locate(
    drive.samples[0],
    0,
    Math.min(START_REACH_M, 0.7 * lengthOf(drive.setup.route)),
  ).stationM;
  const legFollowers = legs.map((leg) => new Follower(leg, false));
  let onLeg = { leg: 0, stationM: 0 };
  return drive.samples.map((sample) => {
    const legFollower = sample.leg > 0 ? legFollowers.at(sample.leg - 1) : undefined;
    if (legFollower) {
      const { index, offsetM, stationM } = legFollower.locate(sample, sample.leg === onLeg.leg ? onLeg.stationM : 0, 1);
      onLeg = { leg: sample.leg, stationM };
      return { offsetM: offsetM * legFollower.line[index].direction, curvature: legFollower.line[index].curvature };
    }
    const foot = follower.locate(sample, stationM, 1 + sample.speedMps / 20);
    stationM = foot.stationM;
    return { offsetM: foot.offsetM, curvature: path[foot.index].curvature };
  });
}

/** One path after another, with the distance counting on. */
function chained(paths: readonly PathPoint[][]): PathPoint[] {
  return paths.reduce((all, path) => [
    ...all,
    ...path.map((point) => ({ ...point, s: point.s + (all.at(-1)?.s ?? 0) })),
  ]);
}

function verdictOf(
  drive: Drive,
  blockage: Blockage | undefined,
  parking: ParkingFigures | undefined,
): Pick<Summary, "outcome" | "message"> {
  const { samples, log, ending = "stalled", setup } = drive;
  const outside = samples.find((sample) => sample.clearanceM < 0);
  const release = log.changes.findLast((change) => change.state === State.Standby);
  const where = `${drive.stationM.toFixed(0)} m along the route`;
  const contact = samples.find((sample) => sample.roomM === 0);
  if (contact)
    return { outcome: "collided", message: `The body touched an obstacle at ${contact.timeS.toFixed(1)} s.` };
  if (outside) {
    const who = outside.isEngaged ? "the ECU" : "the driver";
    return {
      outcome: "left-lane",
      message: `The body left the lane ${outside.stationM.toFixed(0)} m along the route, with ${who} steering.`,
    };
  }
  if (ending === "finished" && parking) {
    const off = `${(100 * parking.errorM).toFixed(1)} cm and ${Math.abs(parking.headingErrorDeg).toFixed(1)}°`;
    return {
      outcome: ending,
      message: `Parked ${off} from the goal after ${drive.world.timeS.toFixed(0)} s, touching nothing.`,
    };
  }
  if (ending === "finished")
    return {
      outcome: ending,
      message: `Drove ${drive.stationM.toFixed(0)} m in ${drive.world.timeS.toFixed(0)} s, inside the lane.`,
    };
  if (ending === "obstructed" && !blockage)
    return { outcome: "blocked", message: `The road is blocked. The vehicle stopped behind an obstacle, ${where}.` };
  if (
    blockage &&
    setup.conditions.faults.length === 0 &&
    (ending !== "released" || release?.reason === Reason.RoadBlocked)
  ) {
    return { outcome: "blocked", message: `${blockage.message} The vehicle stopped ${where}.` };
  }
  const messages = {
    released: `The ECU let go at ${release?.timeS.toFixed(2)} s (${inWords(Reason[release?.reason ?? Reason.None])}). The driver stopped ${parking ? "short of the goal" : `${where}, inside the lane`}.`,
    refused:
      log.reports.Outcome === ManeuverOutcome.NoGearSignal
        ? "The ECU refused the goal, as nothing tells it the gear. Give bus.gear in the vehicle file, or send the gear in DRIVER_REQUEST."
        : `The ECU found no manoeuvre to the goal (in the way: ${parking?.outcome}).`,
    "never-engaged": `The ECU never engaged (${inWords(Reason[log.reports.Blocker])}).`,
    stalled: `The vehicle came to a stop ${where} and did not go on.`,
  };
  return ending === "obstructed"
    ? { outcome: "stalled", message: messages.stalled }
    : { outcome: ending, message: messages[ending] };
}

function assistOf(samples: readonly Sample[]): Summary["assist"] {
  return {
    interventions: samples.filter((sample, index) => sample.isEngaged && !samples[index - 1]?.isEngaged).length,
    steeredS: rounded(samples.filter((sample) => sample.isEngaged).length * (samples.at(1)?.timeS ?? 0), 2),
    maxShare: rounded(
      maxOf(samples, (sample) => sample.share),
      3,
    ),
  };
}

export function assess(
  drive: Drive,
  target: string,
  extras: Pick<Summary, "blockage" | "realTime" | keyof Measurements>,
): Assessment {
  const { samples, log, setup } = drive;
  const { route, conditions } = setup;
  const spans = routeSpansOf(drive);
  const published = conditions.motorist ? [...setup.plan] : samplePath(spans, route.points[0]);
  const legs = legsOf(drive);
  const parking = parkingOf(drive, legs.length);
  const path =
    route.isClosed && !conditions.motorist
      ? samplePath(spans, route.points[0], Math.ceil(drive.goalM / lengthOf(route)))
      : chained([published, ...legs]);
  const tracking = trackingOf(drive, published, legs);
  const errors = tracking.filter((_, index) => samples[index].isEngaged).map(({ offsetM }) => offsetM);
  const summary: Summary = {
    route: route.name,
    target,
    seed: conditions.seed,
    ...verdictOf(drive, extras.blockage, parking),
    distanceM: rounded(drive.stationM, 1),
    durationS: rounded(samples[samples.length - 1].timeS, 2),
    crossTrackM: { rms: rounded(rms(errors), 4), max: rounded(Math.max(maxOf(errors, Math.abs), 0), 4) },
    minClearanceM: rounded(minOf(samples, leastRoomM), 3),
    maxLateralAccelMps2: rounded(
      maxOf(samples, (sample) => Math.abs(sample.speedMps * sample.yawRateRadps)),
      2,
    ),
    path: figuresOf(path),
    faults: conditions.faults,
    events: log.events(),
    parking,
    obstacles: samples.some((sample) => sample.roomM < Infinity)
      ? {
          minRoomM: rounded(
            minOf(samples, (sample) => sample.roomM),
            3,
          ),
          detours: conditions.assists ? undefined : log.reports.Detours,
          wereTooMany: log.wasOverfull,
        }
      : undefined,
    assist: conditions.assists ? assistOf(samples) : undefined,
    ...extras,
  };
  return { path, tracking, summary };
}
