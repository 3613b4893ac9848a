// Runs the ECU's planner over a whole route in advance, so that the ECU only repeats what has been proven.
import { PlannerState, SpanRecord } from "../../../assembly/boundary/calls.js";
import { Checkpoint } from "../../../assembly/boundary/image.js";
import { clamp } from "../../base/numbers.js";
import { openWorkshop, startOn } from "../../base/wasm/workshop.js";
import { withCheckpoints, withKnots } from "../../ecu/image/checkpoints.js";
import { knotSpacingM } from "../../ecu/image/settings.js";
import { legsOf } from "../../formats/route/legs.js";
import { lengthOf } from "../../formats/route/route.js";
import { tightMarginM } from "../../formats/vehicle/schema.js";
import { crossesLapLine, type PathPoint, samplePath } from "./spans.js";
import { firstFault, type Setting } from "./verify.js";

export interface Plan {
  /** With what the ECU needs to come by the same path from any place on it. */
  image: Uint8Array;
  /** The whole route or one lap; if it is blocked, as far as is safe. */
  path: PathPoint[];
  /** Where along the route the planner found no way on. */
  blockedAtM?: number;
  /** Whether a lap ends otherwise than it began, so that the next is another path. That has been planned too. */
  isOpenLap?: boolean;
  /** Whether it has less room somewhere than the planner meant to keep. */
  isCramped?: boolean;
}

/** Shares of the usual spacing, and of the scaled one. */
interface Knots {
  scale: number;
  shift: number;
}

interface LegPlan {
  spans: Buffer[];
  checkpoints: Buffer[];
  isOpenLap: boolean;
  blockedAtM?: number;
}

/** A vehicle that starts on the way waits for up to this many replans more. */
const CHECKPOINT_SPANS = 64;
/** The planner is a local search, and a corner that defeats it may yield to knots that fall elsewhere. */
const OTHER_KNOTS: Knots[] = [
  { scale: 0.85, shift: 0 },
  { scale: 1, shift: 0.5 },
  { scale: 0.7, shift: 0 },
  { scale: 0.85, shift: 0.5 },
  { scale: 0.55, shift: 0 },
  { scale: 1.2, shift: 0 },
  { scale: 1.2, shift: 0.5 },
];
/** Closing a lap is more a matter of luck, and worth more tries. */
const LAP_KNOTS: Knots[] = [1, 0.9, 0.8, 0.65, 1.1, 0.5].flatMap((scale) =>
  [0.25, 0.75].map((shift) => ({ scale, shift })),
);
/** The planner looks at fewer points of the body than the gauge does. */
const UNSEEN_M = 0.02;
/** They are not tried on a route that is blocked after more spans than this. */
const RETRIED_SPANS = 2000;
/** What the firmware takes. */
const SPACINGS_M = [0.25, 20] as const;

function planLeg({ route, vehicle }: Setting, image: Uint8Array, leg: number): LegPlan {
  const { calls, mailbox } = openWorkshop(image);
  startOn(calls.planStart(image.length));
  calls.planFrom(leg, 0);
  const plan: LegPlan = { spans: [], checkpoints: [], isOpenLap: false };
  // No path is this long, unless it circles in the lane and gets nowhere.
  const mostSpans = 100 + (10 * lengthOf(route)) / knotSpacingM(vehicle) + 100 * (route.taught?.length ?? 0);
  let crossings = 0;
  while (crossings < (plan.isOpenLap ? 3 : 2) && plan.spans.length < mostSpans && calls.planNext()) {
    const span = Buffer.from(mailbox.subarray(0, SpanRecord.Bytes));
    plan.spans.push(span);
    if (crossesLapLine(span)) crossings++;
    plan.isOpenLap ||= crossings === 2 && !route.taught && !calls.planHasClosedLap();
    if (crossings >= 2) continue;
    const isFirst = plan.checkpoints.length === 0;
    if (route.taught || (isFirst ? route.isClosed && crossings === 0 : plan.spans.length % CHECKPOINT_SPANS !== 0))
      continue;
    calls.planCheckpoint();
    plan.checkpoints.push(Buffer.from(mailbox.subarray(0, Checkpoint.Bytes)));
  }
  if (calls.planState() === PlannerState.Blocked) plan.blockedAtM = calls.planBlockedAtMm() / 1000;
  else if (plan.spans.length >= mostSpans)
    plan.blockedAtM = plan.spans[plan.spans.length - 1].readInt32LE(SpanRecord.StationMm) / 1000;
  return plan;
}

/** Plans every leg with some knots, until one is blocked. */
function planWith(setting: Setting, packed: Uint8Array, { scale, shift }: Knots): Plan {
  const { route, vehicle } = setting;
  const image = withKnots(packed, clamp(scale * knotSpacingM(vehicle), ...SPACINGS_M), shift);
  const count = legsOf(route).length;
  const legs: LegPlan[] = [];
  while (legs.length < count && legs.at(-1)?.blockedAtM === undefined) legs.push(planLeg(setting, image, legs.length));
  const spans = legs.flatMap((leg) => leg.spans);
  const path = samplePath(spans, route.points[0], route.isClosed ? 1 : undefined);
  // Where a lane's width varies, its edge has steps, which a corner of the body can pass between two of the planner's looks.
  const leastM = tightMarginM(vehicle) / 2;
  const isCramped = firstFault(setting, path, Math.max(2 * leastM - UNSEEN_M, leastM)) !== undefined;
  const fault = isCramped ? firstFault(setting, path, leastM) : undefined;
  const isPathAtFault = fault !== undefined && fault.index < path.length;
  return {
    image: withCheckpoints(
      image,
      legs.flatMap((leg) => leg.checkpoints),
    ),
    path: isPathAtFault ? path.slice(0, fault.index) : path,
    blockedAtM: isPathAtFault ? fault.stationM : (legs.at(-1)?.blockedAtM ?? fault?.stationM),
    isOpenLap: legs[0].isOpenLap,
    isCramped,
  };
}

/** The best that any knots give: a sound path; or else a lap that does not close, a cramped path, or what the usual knots gave. */
export function planRoute(setting: Setting, image: Uint8Array): Plan {
  const rankOf = ({ blockedAtM, isCramped, isOpenLap }: Plan): number =>
    blockedAtM !== undefined ? 3 : isCramped ? 2 : Number(isOpenLap);
  let best = planWith(setting, image, { scale: 1, shift: 0 });
  const triedSpans = (best.path.at(-1)?.s ?? 0) / knotSpacingM(setting.vehicle);
  for (const knots of setting.route.taught || triedSpans > RETRIED_SPANS ? [] : [...OTHER_KNOTS, ...LAP_KNOTS]) {
    if (rankOf(best) === 0 || (rankOf(best) > 1 && LAP_KNOTS.includes(knots))) break;
    const plan = planWith(setting, image, knots);
    if (rankOf(plan) < rankOf(best)) best = plan;
  }
  return best;
}
