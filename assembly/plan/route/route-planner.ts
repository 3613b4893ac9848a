import { Workspace } from "../../base/memory/workspace";
import { PlannerState } from "../../boundary/calls";
import { Route } from "../../image/route";
import { Vehicle } from "../../image/vehicle";
import { CorridorPlanner } from "../corridor/corridor-planner";
import { Path } from "../path/path";
import { TaughtPath } from "./taught-path";

/** Makes path along the route: the smoothest in its lane, or the one that was taught. */
@final
@unmanaged
export class RoutePlanner {
  readonly corridor: CorridorPlanner;
  private readonly taught: TaughtPath;
  private repeats: bool = false;

  constructor(vehicle: Vehicle, route: Route, path: Path, workspace: Workspace) {
    const corridor = new CorridorPlanner(vehicle, route, path, workspace);
    this.corridor = corridor;
    this.taught = new TaughtPath(vehicle, route, corridor.gaussNewton.window.lane, corridor.check, path);
  }

  get state(): PlannerState {
    return this.repeats ? this.taught.state : this.corridor.state;
  }

  get blockedAtMm(): i32 {
    return this.repeats ? this.taught.blockedAtMm : this.corridor.blockedAtMm;
  }

  /** Whether it is for this planner to carry the path on, and not for a detour. */
  get isRolling(): bool {
    return this.state == PlannerState.Planning && !this.corridor.isSuspended;
  }

  /** Whether a replan has been started and not finished. */
  get isMidway(): bool {
    return this.repeats ? this.taught.isMidway : this.corridor.isMidway;
  }

  stop(): void {
    this.repeats = false;
    this.corridor.state = PlannerState.Waiting;
    this.corridor.isSuspended = false;
  }

  /** Drops the path and starts a new one for a vehicle at a station. */
  restartAt(stationMm: i32, repeats: bool): void {
    this.repeats = repeats;
    if (repeats) this.taught.restartAt(stationMm);
    else this.corridor.restartAt(stationMm);
  }

  /** Does one slice of work, and returns `Slice` flags. Without `wantsSpan`, a replan only improves the corridor's window. */
  advance(wantsSpan: bool): i32 {
    if (!this.repeats) return this.corridor.advance(wantsSpan);
    return wantsSpan || this.taught.isMidway ? this.taught.advance() : 0;
  }
}
