// boundary/link-turn.ts describes each call.
import { WORKSPACE_BYTES } from "../base/capacity";
import { openArena, sealArena } from "../base/memory/arena";
import { Floats } from "../base/memory/floats";
import { MAILBOX } from "../base/memory/mailbox";
import { Workspace } from "../base/memory/workspace";
import { LinkPiece } from "../boundary/link-turn";
import { Vehicle } from "../image/vehicle";
import { LINK_PIECES, SteeringFunction } from "../plan/maneuver/steering-function";
import { Task } from "../plan/maneuver/task";
import { Trajectory } from "../plan/maneuver/trajectory";

let task = changetype<Task>(0);
let turn = changetype<Trajectory>(0);
let steering = changetype<SteeringFunction>(0);
let sharpness: f32 = 0;

export function linkStart(curvature: f32, curvatureRate: f32): bool {
  openArena();
  const workspace = new Workspace(WORKSPACE_BYTES);
  task = new Task(new Vehicle(), 1, workspace);
  turn = new Trajectory(LINK_PIECES, workspace);
  steering = new SteeringFunction(task, turn);
  sealArena();
  sharpness = curvatureRate;
  if (!task.vehicle.load(MAILBOX)) return false;
  task.limitSteering(curvature, 1);
  return true;
}

export function linkBegin(fromRad: f32, fromCurvature: f32, x: f32, y: f32, toRad: f32, toCurvature: f32): void {
  task.start.set(0, 0, fromRad, fromCurvature);
  task.goal.set(x, y, toRad, toCurvature);
  steering.begin(task.start, 1, task.goal, 1, sharpness);
}

export function linkNext(mostM: f32, mayReverse: bool): i32 {
  while (steering.nextWord(mostM)) {
    while (steering.isSolving && (mayReverse || !steering.reverses)) if (steering.refine()) return publish();
  }
  return 0;
}

function publish(): i32 {
  for (let i = 0; i < turn.count; i++) {
    const out = changetype<Floats>(MAILBOX).from(i * LinkPiece.Count);
    const piece = turn.piece(i);
    out[LinkPiece.DistanceM] = piece.distanceM;
    out[LinkPiece.Curvature] = piece.curvature;
    out[LinkPiece.EndCurvature] = piece.endCurvature;
  }
  return turn.count;
}
