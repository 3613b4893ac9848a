import { PlannerState } from "../boundary/calls";
import { Path } from "../path/path";
import { Route } from "../route/route";
import { Vehicle } from "../route/vehicle";
import { CorridorPlanner } from "./corridor-planner";
import { Repeater } from "./repeater";

/** Makes path along the route: the smoothest in its lane, or the one that was taught. */
@final
@unmanaged
export class RoutePlanner {
  readonly corridor: CorridorPlanner;
  private readonly repeater: Repeater;
  private repeats: bool = false;

  constructor(vehicle: Vehicle, route: Route, path: Path) {
    const corridor = new CorridorPlanner(vehicle, route, path);
    this.corridor = corridor;
    this.repeater = new Repeater(vehicle, route, corridor.descent.window.lane, corridor.check, path);
  }

  get state(): PlannerState {
    return this.repeats ? this.repeater.state : this.corridor.state;
  }

  get blockedAtMm(): i32 {
    return this.repeats ? this.repeater.blockedAtMm : this.corridor.blockedAtMm;
  }

  /** Whether it is for this planner to carry the path on, and not for a detour. */
  get isRolling(): bool {
    return this.state == PlannerState.Planning && !this.corridor.isSuspended;
  }

  /** Whether a replan has been started and not finished. */
  get isMidway(): bool {
    return this.repeats ? this.repeater.isMidway : this.corridor.isMidway;
  }

  stop(): void {
    this.repeats = false;
    this.corridor.state = PlannerState.Waiting;
    this.corridor.isSuspended = false;
  }

  /** Drops the path and starts a new one for a vehicle at a station. */
  restartAt(stationMm: i32, repeats: bool): void {
    this.repeats = repeats;
    if (repeats) this.repeater.restartAt(stationMm);
    else this.corridor.restartAt(stationMm);
  }

  /** Does one slice of work, and returns `Slice` flags. Without `wantsSpan`, a replan only improves the corridor's window. */
  advance(wantsSpan: bool): i32 {
    if (!this.repeats) return this.corridor.advance(wantsSpan);
    return wantsSpan || this.repeater.isMidway ? this.repeater.advance() : 0;
  }
}
