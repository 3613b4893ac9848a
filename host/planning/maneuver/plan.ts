import { Control, Method, Outcome, Request, Result } from "../../../assembly/boundary/maneuver.js";
import type { PlanePoint } from "../../base/geometry/plane.js";
import { edgesOf, type Polygon } from "../../base/geometry/polygon.js";
import { wrapAngle } from "../../base/numbers.js";
import { instantiate, type ModuleName } from "../../base/wasm/module.js";
import { settingsOf } from "../../ecu/image/settings.js";
import type { SteeredPose } from "../../formats/scene/read.js";
import { maxSteerRad, type Vehicle } from "../../formats/vehicle/schema.js";

/** assembly/boundary/maneuver.ts describes the calls. */
interface ManeuverCalls {
  maneuverStart(): number;
  maneuverEdge(x0: number, y0: number, x1: number, y1: number): void;
  maneuverPlan(): Outcome;
  maneuverAt(timeS: number): void;
}

export interface ManeuverRequest {
  vehicle: Vehicle;
  from: SteeredPose;
  to: SteeredPose;
  method?: Method;
  /** In place of the vehicle's lock. */
  maxSteerRad?: number;
  obstacles?: readonly Polygon[];
  /** For the paper's methods: the symmetric one's k, the factor that moves the goal out, and an even run's time. */
  reachM?: number;
  stretch?: number;
  durationS?: number;
}

/** The state and the controls at one moment. Speeds are along the ground, and negative in reverse. */
export interface Moment extends SteeredPose {
  timeS: number;
  rearSpeedMps: number;
  frontSpeedMps: number;
  steerRateRadps: number;
  direction: number;
}

export interface Maneuver {
  request: ManeuverRequest;
  /** Unless this is `Planned`, the rest means nothing. */
  outcome: Outcome;
  method: Method;
  /** The request's, or where stretching has moved it. */
  goal: SteeredPose;
  goalScale: number;
  durationS: number;
  peakSteerRad: number;
  /** What it took: poses kept by the search, and slices. */
  nodes: number;
  slices: number;
  at(timeS: number): Moment;
}

export function steerLimitRad(request: ManeuverRequest): number {
  return request.maxSteerRad ?? maxSteerRad(request.vehicle);
}

function encodeRequest(request: ManeuverRequest): Uint8Array {
  const { vehicle, from, to } = request;
  const curvatureOf = (steerRad: number): number => Math.tan(steerRad) / vehicle.wheelbase_m;
  const values: Record<Exclude<Request, Request.Settings>, number> = {
    [Request.Method]: request.method ?? Method.Auto,
    [Request.StartHeading]: wrapAngle(from.heading),
    [Request.StartCurvature]: curvatureOf(from.steerRad),
    [Request.GoalX]: to.x - from.x,
    [Request.GoalY]: to.y - from.y,
    [Request.GoalHeading]: wrapAngle(to.heading),
    [Request.GoalCurvature]: curvatureOf(to.steerRad),
    [Request.MaxCurvature]: curvatureOf(steerLimitRad(request)),
    [Request.Reach]: request.reachM ?? 0,
    [Request.Stretch]: request.stretch ?? 0,
    [Request.DurationS]: request.durationS ?? 0,
  };
  const head = Float32Array.from({ ...values, length: Request.Settings });
  return new Uint8Array(Float32Array.of(...head, ...settingsOf(vehicle, "body")).buffer);
}

/** Runs the ECU's manoeuvre planner. The two modules differ only in how many edges and nodes they have room for. */
export function planManeuver(request: ManeuverRequest, module: ModuleName = "workshop"): Maneuver {
  const { from, to, vehicle, obstacles = [] } = request;
  const { calls, mailbox } = instantiate<ManeuverCalls>(module);
  const read = (index: Result | Control): number => mailbox.readFloatLE(4 * index);
  const local = ({ x, y }: PlanePoint): [number, number] => [x - from.x, y - from.y];
  mailbox.set(encodeRequest(request));
  if (!calls.maneuverStart()) throw new RangeError("The firmware refused the vehicle's settings.");
  for (const [a, b] of obstacles.flatMap(edgesOf)) calls.maneuverEdge(...local(a), ...local(b));
  let [outcome, slices] = [Outcome.Working, 0];
  for (; outcome === Outcome.Working; slices++) outcome = calls.maneuverPlan();

  const goalScale = read(Result.GoalScale);
  return {
    request,
    outcome,
    method: read(Result.Method),
    goal: { ...to, x: from.x + goalScale * (to.x - from.x), y: from.y + goalScale * (to.y - from.y) },
    goalScale,
    durationS: read(Result.DurationS),
    peakSteerRad: Math.atan(read(Result.PeakCurvature) * vehicle.wheelbase_m),
    nodes: read(Result.Nodes),
    slices,
    at(timeS) {
      calls.maneuverAt(timeS);
      return {
        timeS,
        x: from.x + read(Control.X),
        y: from.y + read(Control.Y),
        heading: read(Control.HeadingRad),
        steerRad: read(Control.SteerRad),
        rearSpeedMps: read(Control.RearSpeedMps),
        frontSpeedMps: read(Control.FrontSpeedMps),
        steerRateRadps: read(Control.SteerRateRadps),
        direction: read(Control.Direction),
      };
    },
  };
}
