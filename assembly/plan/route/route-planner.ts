import { Workspace } from "../../base/memory/workspace";
import { PlannerState } from "../../boundary/calls";
import { PassLines } from "../../image/pass-lines";
import { Route } from "../../image/route";
import { Vehicle } from "../../image/vehicle";
import { CorridorPlanner } from "../corridor/corridor-planner";
import { Path } from "../path/path";
import { PassPlace } from "./pass-matcher";
import { PassPath } from "./pass-path";
import { TaughtPath } from "./taught-path";

/** Makes path along the route: the smoothest in its lane, the one that was taught, or a parallel pass. */
@final
@unmanaged
export class RoutePlanner {
  readonly corridor: CorridorPlanner;
  readonly lines: PassLines;
  readonly pass: PassPath;
  isOnPass: bool = false;
  private readonly taught: TaughtPath;
  private repeats: bool = false;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly route: Route,
    path: Path,
    workspace: Workspace,
  ) {
    const corridor = new CorridorPlanner(vehicle, route, path, workspace);
    const lines = new PassLines(route.flash);
    this.corridor = corridor;
    this.lines = lines;
    this.pass = new PassPath(vehicle, lines, corridor.check, path);
    this.taught = new TaughtPath(vehicle, route, corridor.gaussNewton.window.lane, corridor.check, path);
  }

  get state(): PlannerState {
    if (this.isOnPass) return this.pass.state;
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
    if (this.isOnPass) return this.pass.isMidway;
    return this.repeats ? this.taught.isMidway : this.corridor.isMidway;
  }

  stop(): void {
    this.repeats = false;
    this.isOnPass = false;
    this.vehicle.travel(1);
    this.corridor.state = PlannerState.Waiting;
    this.corridor.isSuspended = false;
  }

  /** Drops the path and starts a new one for a vehicle at a station of a leg. Without `mayRepeat`, a taught path is smoothed. */
  restartAt(leg: i32, stationMm: i32, mayRepeat: bool): void {
    this.route.select(leg);
    this.vehicle.travel(this.route.direction);
    this.repeats = mayRepeat && this.route.pathSegments > 0;
    this.corridor.isSuspended = false;
    if (this.repeats) this.taught.restartAt(stationMm);
    else this.corridor.restartAt(stationMm);
  }

  /** The same for a vehicle on one of the route's passes. */
  restartOn(place: PassPlace, nudgeM: f32): void {
    this.isOnPass = true;
    this.pass.restartAt(place, nudgeM);
  }

  /** Does one slice of work towards the next span, and returns `Slice` flags. */
  advance(): i32 {
    if (this.isOnPass) return this.pass.advance();
    return this.repeats ? this.taught.advance() : this.corridor.advance();
  }
}
