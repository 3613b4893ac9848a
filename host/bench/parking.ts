// Judges the manoeuvre at the end of a drive.
import { SpanRecord } from "../../assembly/boundary/calls.js";
import { ManeuverPhase, Outcome } from "../../assembly/boundary/maneuver.js";
import { distance } from "../base/geometry/plane.js";
import { RAD_PER_DEG, rounded, wrapAngle } from "../base/numbers.js";
import { inWords } from "../formats/can/protocol.js";
import { type PathPoint, samplePath } from "../planning/path/spans.js";
import type { Drive } from "./drive.js";

export interface ParkingFigures {
  /** The ECU's last word on it. */
  phase: string;
  outcome: string;
  legs: number;
  /** From the goal, in the simulator's truth. */
  errorM: number;
  headingErrorDeg: number;
}

/** The route's spans are those before the goal was named. */
export function routeSpansOf({ log, spansBeforeGoal }: Drive): Buffer[] {
  return log.spans.slice(0, spansBeforeGoal);
}

/** The path of each leg that the ECU published for its last plan. */
export function legsOf({ log, spansBeforeGoal, setup }: Drive): PathPoint[][] {
  const spans = log.spans.slice(spansBeforeGoal ?? log.spans.length);
  const directionOf = (span: Buffer): number => span.readFloatLE(SpanRecord.Direction);
  const legs: Buffer[][] = [];
  for (const span of spans) {
    if (span.readInt32LE(SpanRecord.Sequence) === 0) legs.length = 0;
    const leg = legs.at(-1);
    if (leg && directionOf(leg[0]) === directionOf(span)) leg.push(span);
    else legs.push([span]);
  }
  return legs.map((leg) => samplePath(leg, setup.route.points[0]));
}

export function parkingOf({ world, setup, spansBeforeGoal }: Drive, legs: number): ParkingFigures | undefined {
  const goal = setup.route.scene?.goal;
  if (!goal || spansBeforeGoal === undefined) return undefined;
  return {
    phase: inWords(ManeuverPhase[world.ecu.Phase]),
    outcome: inWords(Outcome[world.ecu.Outcome]),
    legs,
    errorM: rounded(distance(world.body, goal), 4),
    headingErrorDeg: rounded(wrapAngle(world.body.heading - goal.heading) / RAD_PER_DEG, 2),
  };
}
