import { Outcome as ManeuverOutcome } from "../../assembly/boundary/maneuver.js";
import { Reason } from "../../assembly/boundary/status.js";
import { rounded } from "../base/numbers.js";
import type { Measurements } from "../ecu/targets/target.js";
import { inWords } from "../formats/can/protocol.js";
import { explainReason } from "../formats/can/reasons.js";
import { figuresOf, type PathFigures } from "../formats/path/figures.js";
import { lengthOf } from "../formats/route/route.js";
import type { Blockage } from "../planning/path/blockage.js";
import { chained, type PathPoint, samplePath } from "../planning/path/spans.js";
import type { Drive, Ending } from "./drive.js";
import { legsOf, type ParkingFigures, parkingOf, routeSpansOf } from "./parking.js";
import { type PassFigures, passFiguresOf } from "./passes.js";
import type { RealTimeFigures } from "./real-time.js";
import { review, Tally } from "./tally.js";
import { trackerOf, type Tracking } from "./tracking.js";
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
  /** From the body to the edge of the lane. */
  minClearanceM: number;
  maxLateralAccelMps2: number;
  path: PathFigures;
  faults: Fault[];
  events: { timeS: number; state: string; reason: string }[];
  blockage?: Blockage;
  parking?: ParkingFigures;
  passes?: PassFigures;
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
  /** For each of the drive's `samples`. */
  tracking: Tracking[];
  summary: Summary;
}

function verdictOf(
  drive: Drive,
  { outside, contact }: Tally,
  blockage: Blockage | undefined,
  parking: ParkingFigures | undefined,
): Pick<Summary, "outcome" | "message"> {
  const { log, ending = "stalled", setup } = drive;
  const { release } = log;
  const where = `${drive.stationM.toFixed(0)} m along the route`;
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
  const letGo = release
    ? `The ECU let go at ${release.timeS.toFixed(2)} s (${inWords(Reason[release.reason])})`
    : "The wheel was taken from the ECU";
  const messages = {
    released: `${letGo}. The driver stopped ${parking ? "short of the goal" : `${where}, inside the lane`}.`,
    refused:
      log.reports.Outcome === ManeuverOutcome.NoGearSignal
        ? "The ECU refused the goal, as nothing tells it the gear. Give bus.gear in the vehicle file, or send the gear in DRIVER_REQUEST."
        : `The ECU found no manoeuvre to the goal (in the way: ${parking?.outcome}).`,
    "never-engaged": `The ECU never engaged (${inWords(Reason[log.reports.Blocker])}). ${explainReason(log.reports.Blocker, log.reports.Image).what}`,
    stalled: `The vehicle came to a stop ${where} and did not go on.`,
  };
  return ending === "obstructed"
    ? { outcome: "stalled", message: messages.stalled }
    : { outcome: ending, message: messages[ending] };
}

export function assess(
  drive: Drive,
  target: string,
  extras: Pick<Summary, "blockage" | "realTime" | keyof Measurements>,
): Assessment {
  const { log, setup } = drive;
  const { route, conditions } = setup;
  const spans = routeSpansOf(drive);
  // Passes are judged against where they should be, and not against what the ECU made of them.
  const published =
    conditions.motorist || setup.visits ? [...setup.plan] : samplePath(spans, route.points[0], undefined, setup.plan);
  const legs = legsOf(drive);
  const parking = parkingOf(drive, legs.length);
  const path =
    route.isClosed && !conditions.motorist
      ? samplePath(spans, route.points[0], Math.ceil(drive.goalM / lengthOf(route)))
      : chained([published, ...legs]);
  const tally = new Tally();
  const tracking = review(drive, trackerOf(setup, published, legs), tally);
  const durationS = tally.last?.timeS ?? 0;
  const summary: Summary = {
    route: route.name,
    target,
    seed: conditions.seed,
    ...verdictOf(drive, tally, extras.blockage, parking),
    distanceM: rounded(drive.stationM, 1),
    durationS: rounded(durationS, 2),
    crossTrackM: { rms: rounded(Math.sqrt(tally.squaresM2 / (tally.engaged || 1)), 4), max: rounded(tally.worstM, 4) },
    minClearanceM: rounded(tally.clearanceM, 3),
    maxLateralAccelMps2: rounded(tally.lateralMps2, 2),
    path: figuresOf(path),
    faults: conditions.faults,
    events: log.events(),
    parking,
    passes:
      setup.visits &&
      passFiguresOf(
        setup.visits,
        drive.samples,
        tracking.map(({ offsetM }) => offsetM),
      ),
    obstacles:
      tally.roomM < Infinity
        ? {
            minRoomM: rounded(tally.roomM, 3),
            detours: conditions.assists ? undefined : log.reports.Detours,
            wereTooMany: log.wasOverfull,
          }
        : undefined,
    assist: conditions.assists
      ? {
          interventions: tally.interventions,
          steeredS: rounded((tally.engaged * durationS) / (drive.trace.length - 1 || 1), 2),
          maxShare: rounded(tally.share, 3),
        }
      : undefined,
    ...extras,
  };
  return { path, tracking, summary };
}
