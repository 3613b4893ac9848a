// The bare manoeuvre planner. boundary/maneuver.ts describes each call.
import { WORKSPACE_BYTES } from "../../base/capacity";
import { HUGE } from "../../base/math/scalar";
import { cos, wrapAngle } from "../../base/math/trig";
import { openArena, sealArena } from "../../base/memory/arena";
import { Floats } from "../../base/memory/floats";
import { MAILBOX } from "../../base/memory/mailbox";
import { Workspace } from "../../base/memory/workspace";
import { Setting } from "../../boundary/image";
import { Control, Outcome, Request, Result, Room } from "../../boundary/maneuver";
import { Vehicle } from "../../image/vehicle";
import { ManeuverPlanner } from "./planner";
import { Schedule } from "./schedule";
import { Task } from "./task";

/** Nothing tracks this plan, so its arcs need to keep back only enough of the lock to cover rounding. */
const LOCK_SHARE: f32 = 0.995;

let planner = changetype<ManeuverPlanner>(0);
let schedule = changetype<Schedule>(0);
let request = changetype<Floats>(0);

export function maneuverStart(): bool {
  const scale = memory.size() > 1 ? <i32>Room.WorkshopFactor : 1;
  openArena();
  const workspace = new Workspace(scale * WORKSPACE_BYTES);
  const task = new Task(new Vehicle(), scale * Room.Edges, workspace);
  planner = new ManeuverPlanner(task, scale * Room.Nodes, workspace);
  schedule = new Schedule(task, planner.best);
  request = new Floats(Request.Settings);
  sealArena();
  request.copy(changetype<Floats>(MAILBOX), Request.Settings);
  if (!task.vehicle.load(MAILBOX.from(4 * Request.Settings), Setting.RequiresSensor)) return false;
  task.start.set(0, 0, request[Request.StartHeading], request[Request.StartCurvature]);
  task.goal.set(
    request[Request.GoalX],
    request[Request.GoalY],
    request[Request.GoalHeading],
    request[Request.GoalCurvature],
  );
  task.limitSteering(request[Request.MaxCurvature], LOCK_SHARE);
  schedule.evenS = request[Request.DurationS];
  return task.maxCurvature > 0;
}

export function maneuverEdge(x0: f32, y0: f32, x1: f32, y1: f32): void {
  planner.task.obstacles.add(x0, y0, x1, y1);
}

export function maneuverPlan(): Outcome {
  if (planner.outcome == Outcome.None)
    planner.begin(<i32>request[Request.Method], request[Request.Reach], request[Request.Stretch]);
  else planner.advance();
  const result = changetype<Floats>(MAILBOX);
  result[Result.Method] = <f32>planner.method;
  result[Result.DurationS] = planner.outcome == Outcome.Planned ? schedule.seek(HUGE) : 0;
  result[Result.GoalScale] = planner.goalScale;
  result[Result.PeakCurvature] = planner.check.peakCurvature;
  result[Result.MarginM] = planner.task.marginM;
  result[Result.Nodes] = <f32>planner.search.trees.count;
  return planner.outcome;
}

export function maneuverAt(timeS: f32): void {
  const control = changetype<Floats>(MAILBOX);
  schedule.seek(timeS);
  control[Control.X] = schedule.pose.x;
  control[Control.Y] = schedule.pose.y;
  control[Control.HeadingRad] = wrapAngle(schedule.pose.headingRad);
  control[Control.SteerRad] = schedule.steerRad;
  control[Control.RearSpeedMps] = schedule.speedMps;
  control[Control.FrontSpeedMps] = schedule.speedMps / cos(schedule.steerRad);
  control[Control.SteerRateRadps] = schedule.steerRateRadps;
  control[Control.Direction] = schedule.direction;
}
