// The ECU's route planner by itself, with no vehicle to wait for.
import { WORKSPACE_BYTES } from "../base/capacity";
import { openArena, sealArena } from "../base/memory/arena";
import { Bytes } from "../base/memory/bytes";
import { MAILBOX } from "../base/memory/mailbox";
import { Workspace } from "../base/memory/workspace";
import { PlannerState } from "../boundary/calls";
import { Checkpoint, ImageState } from "../boundary/image";
import { Flash } from "../image/flash";
import { ImageCheck } from "../image/image-check";
import { Route } from "../image/route";
import { Vehicle } from "../image/vehicle";
import { Path } from "../plan/path/path";
import { RoutePlanner } from "../plan/route/route-planner";

let route = changetype<Route>(0);
let path = changetype<Path>(0);
let planner = changetype<RoutePlanner>(0);
let checkpoint = changetype<Bytes>(0);

/** Starts at the beginning of an image's route. */
export function planStart(imageBytes: i32): ImageState {
  openArena();
  const flash = new Flash(imageBytes);
  const vehicle = new Vehicle();
  route = new Route(flash);
  const check = new ImageCheck(flash, route, vehicle);
  path = new Path(vehicle);
  planner = new RoutePlanner(vehicle, route, path, new Workspace(WORKSPACE_BYTES));
  checkpoint = new Bytes(Checkpoint.Bytes);
  sealArena();
  while (check.state == ImageState.Checking) check.advance();
  if (check.state == ImageState.Good) planFrom(0, 0);
  return check.state;
}

/** Starts again, as for a vehicle at a station of a leg. */
export function planFrom(leg: i32, stationMm: i32): void {
  planner.restartAt(leg, stationMm, true);
}

/** Plans until a span is in the mailbox. Returns false when the leg has no more; `planState` says why. */
export function planNext(): bool {
  while (planner.state == PlannerState.Planning) {
    const end = path.end;
    path.forgetBefore(end - 1);
    if (route.pathSegments == 0 && !planner.isMidway) planner.corridor.writeCheckpoint(checkpoint);
    planner.advance();
    if (path.end == end) continue;
    path.span(path.end - 1).writeTo(MAILBOX);
    return true;
  }
  return false;
}

/** Leaves in the mailbox the checkpoint from which the corridor planner's last span comes next. */
export function planCheckpoint(): void {
  for (let i = 0; i < Checkpoint.Bytes; i++) MAILBOX[i] = checkpoint[i];
}

export function planState(): PlannerState {
  return planner.state;
}

/** From the start of the whole route. */
export function planBlockedAtMm(): i32 {
  return route.startMm + planner.blockedAtMm;
}

export function planHasClosedLap(): bool {
  return planner.corridor.hasClosedLap;
}
