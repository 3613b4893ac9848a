// The `rehearse` calls of boundary/avoid.ts.
import { WORKSPACE_BYTES } from "../base/capacity";
import { Pose } from "../base/geometry/pose";
import { atan2, cos, sin } from "../base/math/trig";
import { openArena, sealArena } from "../base/memory/arena";
import { Floats } from "../base/memory/floats";
import { MAILBOX } from "../base/memory/mailbox";
import { Workspace } from "../base/memory/workspace";
import { Detection, Detections, GraphNode, Need, Rehearsed } from "../boundary/avoid";
import { Slice, Timing } from "../boundary/calls";
import { Grid, ImageState } from "../boundary/image";
import { Reason } from "../boundary/status";
import { Flash } from "../image/flash";
import { ImageCheck } from "../image/image-check";
import { Route } from "../image/route";
import { Vehicle } from "../image/vehicle";
import { Mode } from "../plan/avoid/avoider";
import { LocalPlanner } from "../plan/local-planner";
import { Cursor } from "../plan/path/cursor";
import { Ego } from "../sense/pose/ego";

/** Long enough for another detour to be tried, and too short for the obstacles to expire. */
const STEP_US: i32 = Detections.LifeUs;

let vehicle = changetype<Vehicle>(0);
let localPlanner = changetype<LocalPlanner>(0);
let ego = changetype<Ego>(0);
let ahead = changetype<Cursor>(0);
let reported: i32 = 0;
let seconds: f64 = 0;
let isSighted: bool = false;
let waits: i32 = 0;

export function rehearseStart(imageBytes: i32, fromPose: bool): ImageState {
  openArena();
  const flash = new Flash(imageBytes);
  const route = new Route(flash);
  vehicle = new Vehicle();
  const check = new ImageCheck(flash, route, vehicle);
  ego = new Ego(new Pose());
  localPlanner = new LocalPlanner(
    vehicle,
    route,
    ego,
    Detections.HeldInWorkshop,
    new Workspace(WORKSPACE_BYTES),
    new Workspace(WORKSPACE_BYTES),
  );
  ahead = new Cursor(localPlanner.path);
  sealArena();
  reported = 0;
  seconds = 0;
  isSighted = false;
  waits = 0;
  while (check.state == ImageState.Checking) check.advance();
  ego.pose.x = MAILBOX.read<f32>(0);
  ego.pose.y = MAILBOX.read<f32>(4);
  ego.pose.headingRad = MAILBOX.read<f32>(8);
  ego.pose.speedMps = vehicle.topSpeedMps;
  ego.hasPosition = true;
  ego.hasHeading = true;
  localPlanner.avoider.mode = fromPose ? Mode.Rehearse : localPlanner.modeFor(false);
  return check.state;
}

export function rehearseSight(id: i32): void {
  const seen = localPlanner.avoider.obstacles.seen;
  const headingRad = <f32>MAILBOX.read<f64>(8 * Detection.HeadingRad);
  seen.id = id;
  seen.x = 0;
  seen.y = 0;
  seen.originX = <i32>Math.round(MAILBOX.read<f64>(8 * Detection.X) * Grid.UnitsPerMetre);
  seen.originY = <i32>Math.round(MAILBOX.read<f64>(8 * Detection.Y) * Grid.UnitsPerMetre);
  seen.headingX = cos(headingRad);
  seen.headingY = sin(headingRad);
  seen.halfLengthM = <f32>MAILBOX.read<f64>(8 * Detection.LengthM) / 2;
  seen.halfWidthM = <f32>MAILBOX.read<f64>(8 * Detection.WidthM) / 2;
  seen.speedMps = <f32>MAILBOX.read<f64>(8 * Detection.SpeedMps);
  localPlanner.avoider.obstacles.admit(true);
}

export function rehearseNext(): Rehearsed {
  const avoider = localPlanner.avoider;
  while (true) {
    if (localPlanner.hasPath && !isSighted) return askForObstacles();
    if (avoider.taken > reported) {
      reported = avoider.taken;
      changetype<Floats>(MAILBOX)[Need.Curvature] = avoider.authority.curvature;
      changetype<Floats>(MAILBOX)[Need.Share] = avoider.authority.share;
      return Rehearsed.Revised;
    }
    const hadPath = localPlanner.hasPath;
    const flags = localPlanner.plan(MAILBOX);
    if (flags & Slice.Published) return Rehearsed.Published;
    if (!hadPath) localPlanner.tick(Timing.TickUs);
    if (flags != 0 || (!hadPath && localPlanner.hasPath)) continue;
    if (!hadPath || (avoider.mode == Mode.Rehearse && avoider.taken == 0) || waits > 1) return Rehearsed.Stopped;
    if (localPlanner.trouble != Reason.None)
      return localPlanner.trouble == Reason.RouteEnd ? Rehearsed.Finished : Rehearsed.Stopped;
    moveOn();
  }
}

function askForObstacles(): Rehearsed {
  const pose = ego.pose;
  MAILBOX.write<f64>(0, <f64>pose.originX / Grid.UnitsPerMetre + pose.x);
  MAILBOX.write<f64>(8, <f64>pose.originY / Grid.UnitsPerMetre + pose.y);
  MAILBOX.write<f64>(16, seconds);
  MAILBOX.write<i32>(24, localPlanner.cursor.span.sequence);
  isSighted = true;
  return Rehearsed.Moved;
}

/** Goes a knot spacing on, or as far as is advised. */
function moveOn(): void {
  const pose = ego.pose;
  const stepM = max(min(vehicle.knotSpacingM, localPlanner.toStopM), 0);
  waits = stepM < 0.01 ? waits + 1 : 0;
  ahead.copyFrom(localPlanner.cursor);
  ahead.move(stepM);
  pose.originX = ahead.span.originX;
  pose.originY = ahead.span.originY;
  pose.x = ahead.at.x;
  pose.y = ahead.at.y;
  pose.headingRad = atan2(ahead.at.tangentY, ahead.at.tangentX);
  ego.isSteering = true;
  seconds += vehicle.knotSpacingM / vehicle.topSpeedMps;
  localPlanner.tick(STEP_US);
  isSighted = false;
}

export function rehearseNode(index: i32): bool {
  const detour = localPlanner.avoider.detour;
  if (index >= detour.graph.count) return false;
  const out = changetype<Floats>(MAILBOX);
  const node = detour.graph.node(index);
  out[GraphNode.Kind] = <f32>node.kind;
  out[GraphNode.AlongM] = node.alongM;
  out[GraphNode.OffsetM] = node.offsetM;
  out[GraphNode.Next] = -1;
  for (let i = detour.search.end; i > 0; i = detour.graph.node(i).parent) {
    if (detour.graph.node(i).parent == index) out[GraphNode.Next] = <f32>i;
  }
  return true;
}

export function rehearseEdge(from: i32, to: i32): bool {
  const graph = localPlanner.avoider.detour.graph;
  return graph.mayLink(from, to) && graph.isVisible(from, to);
}

export function rehearsePoint(alongM: f32, offsetM: f32): void {
  const frenet = localPlanner.avoider.snapshot.frenet;
  frenet.place(alongM, offsetM);
  MAILBOX.write<f64>(0, <f64>frenet.originX / Grid.UnitsPerMetre + frenet.at.x);
  MAILBOX.write<f64>(8, <f64>frenet.originY / Grid.UnitsPerMetre + frenet.at.y);
}
