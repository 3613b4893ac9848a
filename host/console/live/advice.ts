// The ECU's reports in words.
import { Avoidance } from "../../../assembly/boundary/avoid.js";
import { ManeuverPhase } from "../../../assembly/boundary/maneuver.js";
import { FixState, Gear, Reason, RoadAhead, RollState, State } from "../../../assembly/boundary/status.js";
import { inWords, type Reports } from "../../formats/can/protocol.js";
import { explainReason, fixQualityName } from "../../formats/can/reasons.js";
import type { Tile } from "../../planning/overlay.js";
import type { Advice } from "../messages.js";

/** The route's end is mentioned from this far. */
const STOP_NOTICE_M = 200;
const BEND_NOTICE_M = 250;
/** A release that was not asked for is an alarm for this long, and then a note. */
const ALARM_S = 15;
const ORDINARY = [Reason.Cancelled, Reason.RouteEnd, Reason.GoalReached];

const AVOIDANCE: Record<Avoidance, Advice | undefined> = {
  [Avoidance.Clear]: undefined,
  [Avoidance.Passing]: {
    tone: "plain",
    heading: "Detour",
    what: "It is steering round an obstacle.",
    cure: "Follow the advised speed.",
  },
  [Avoidance.Following]: {
    tone: "warning",
    heading: "Obstacle",
    what: "There is no way past what is ahead.",
    cure: "Follow the advised speed, which keeps behind it. It steers on when the way is clear.",
  },
  [Avoidance.Blind]: { tone: "alarm", heading: "Stop", ...explainReason(Reason.SensorLost) },
};

function whileSteering(ecu: Reports): Advice[] {
  const warning = (holds: unknown, heading: string, what: string, cure: string): Advice | undefined =>
    holds ? { tone: "warning", heading, what, cure } : undefined;
  const [gear, roll] = [inWords(Gear[ecu.WantedGear]), explainReason(Reason.NoRoll)];
  return [
    AVOIDANCE[ecu.Avoidance],
    warning(
      ecu.FixState !== FixState.Used,
      "No good fix",
      "It is steering by dead reckoning.",
      "Be ready to take the wheel.",
    ),
    warning(ecu.RollState === RollState.Lost, "No roll", roll.what, roll.cure),
    warning(
      ecu.Phase === ManeuverPhase.Shifting,
      "Gear",
      `The next leg is driven in ${gear} gear.`,
      "Take that gear, and follow the advised speed.",
    ),
    warning(
      ecu.TooMany,
      "Obstacles",
      "There are more obstacles than the ECU can hold.",
      "Follow the advised speed, which stops short of the rest.",
    ),
  ].filter((advice) => advice !== undefined);
}

function whileReleased(ecu: Reports, cause: Reason, sinceS: number): Advice[] {
  const tone = ORDINARY.includes(cause) || sinceS > ALARM_S ? "plain" : "alarm";
  if (ecu.State === State.Standby && cause === ecu.Blocker)
    return [
      {
        tone: tone === "alarm" ? tone : "warning",
        heading: "Released, and cannot engage",
        ...explainReason(cause, ecu.Image),
      },
    ];
  const now: Advice =
    ecu.State === State.Ready
      ? { tone: "plain", heading: "Ready", ...explainReason(Reason.AllClear) }
      : { tone: "warning", heading: "Cannot engage", ...explainReason(ecu.Blocker, ecu.Image) };
  if (cause === Reason.None) return [now];
  const release: Advice = { tone, heading: "Last release", ...explainReason(cause) };
  return tone === "alarm" ? [release, now] : [now, release];
}

/** `cause` is that of the last release, which was so long ago. */
export function adviceOn(ecu: Reports, cause: Reason, sinceS: number): Advice[] {
  if (ecu.State === State.Handover) return [{ tone: "alarm", heading: "Take the wheel", ...explainReason(ecu.Reason) }];
  return ecu.State === State.Standby || ecu.State === State.Ready
    ? whileReleased(ecu, cause, sinceS)
    : whileSteering(ecu);
}

function aheadOf(ecu: Reports): string {
  if (!ecu.HasPath) return "no path";
  if (ecu.Leg > 0) return `${inWords(Gear[ecu.WantedGear])}, ${ecu.ToCusp.toFixed(1)} m`;
  if (ecu.ToStop < STOP_NOTICE_M) return `stop in ${ecu.ToStop.toFixed(0)} m`;
  if (ecu.RoadAhead === RoadAhead.Straight || ecu.ToBend > BEND_NOTICE_M) return "straight";
  return inWords(RoadAhead[ecu.RoadAhead]) + (ecu.ToBend > 0 ? ` in ${ecu.ToBend} m` : "");
}

/** `quality` is the receiver's, or 0 if it is silent. */
export function factsOf(ecu: Reports, quality: number): Tile[] {
  const error = ecu.HasHeading && quality > 0 ? ` ±${(100 * ecu.PositionError).toFixed(0)} cm` : "";
  const place = ecu.HasPass
    ? { label: "Pass", value: String(ecu.Pass) }
    : { label: "Along the route", value: ecu.HasPath ? `${ecu.Station.toFixed(0)} m` : "–" };
  const last = ecu.IsAssisting ? { label: "The ECU's share", value: `${(100 * ecu.Share).toFixed(0)}%` } : place;
  return [{ label: "Fix", value: fixQualityName(quality) + error }, { label: "Ahead", value: aheadOf(ecu) }, last];
}
