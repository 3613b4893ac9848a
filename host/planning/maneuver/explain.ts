import { Method, Outcome, Room } from "../../../assembly/boundary/maneuver.js";
import { degrees, RAD_PER_DEG } from "../../base/numbers.js";
import { type Maneuver, type ManeuverRequest, planManeuver, steerLimitRad } from "./plan.js";

const NEARLY_SQUARE_RAD = 89.99 * RAD_PER_DEG;

/** The curve of one of the paper's methods, whatever steering it needs and whatever is in its way. */
export function unhindered(request: ManeuverRequest): Maneuver {
  return planManeuver({ ...request, maxSteerRad: NEARLY_SQUARE_RAD, obstacles: [], stretch: 0 });
}

function steeringTrouble(request: ManeuverRequest): string {
  const { from, to, method = Method.Auto } = request;
  const limit = `the steering limit of ${degrees(steerLimitRad(request))}`;
  const endRad = Math.max(Math.abs(from.steerRad), Math.abs(to.steerRad));
  if (method !== Method.Symmetric && endRad > steerLimitRad(request))
    return `An end's steering angle of ${degrees(endRad)} is over ${limit}. Lessen it, or raise --max-steer.`;
  if (method === Method.Auto) return `No manoeuvre was found within ${limit}.`;
  const free = unhindered(request);
  const needed = free.outcome === Outcome.Planned ? degrees(free.peakSteerRad) : "90° (it comes to a cusp)";
  return `The curve needs ${needed}, which is over ${limit}. Use --method auto, or move the goal out with --stretch 1.1.`;
}

/** Which limit was in the way, and the cure. */
export function explainRefusal({ request, outcome, method }: Maneuver): string {
  const obstacle =
    method === Method.Auto
      ? `Obstacles are in the way: no manoeuvre was found that keeps clear of them within the steering limit of ${degrees(steerLimitRad(request))}. Make more room, or lessen --margin.`
      : "The curve runs into an obstacle. Use --method auto, which goes round them.";
  const messages: Partial<Record<Outcome, string>> = {
    [Outcome.Obstacle]: obstacle,
    [Outcome.StartBlocked]: "At the start, the body touches an obstacle. Move the start.",
    [Outcome.GoalBlocked]: "At the goal, the body touches an obstacle. Move the goal.",
    [Outcome.TooManyEdges]: `The obstacles have over ${Room.Edges * Room.WorkshopFactor} edges. Leave out those far away.`,
    [Outcome.TooFar]: `The goal is too far: a manoeuvre reaches ${Room.DistanceM} m. Plan a route to near it.`,
    [Outcome.Cusp]: "The curve comes to a cusp, where no steering angle can follow it. Use --method auto.",
    [Outcome.SteeringRate]: "The curve needs more than the steering rate allows.",
    [Outcome.NoFrame]:
      "This method needs both headings within 90° of one axis, and the goal ahead or behind along it. Use --method auto.",
  };
  return messages[outcome] ?? steeringTrouble(request);
}
