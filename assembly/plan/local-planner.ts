import { PATH_SPANS } from "../base/capacity";
import { FOREVER_US, older } from "../base/math/age";
import { HUGE, hypot, lesser, square } from "../base/math/scalar";
import { mmToMetres, usToSeconds } from "../base/math/units";
import { Bytes } from "../base/memory/bytes";
import { Workspace } from "../base/memory/workspace";
import { PlannerState, Slice } from "../boundary/calls";
import { Reason } from "../boundary/status";
import { Route } from "../image/route";
import { Vehicle } from "../image/vehicle";
import { WorkZones } from "../image/work-zones";
import { Ego } from "../sense/pose/ego";
import { Avoider, Mode } from "./avoid/avoider";
import { PassKeeper } from "./pass-keeper";
import { Cursor } from "./path/cursor";
import { Path } from "./path/path";
import { SpeedAdvisor } from "./path/speed-advisor";
import { Matcher } from "./route/matcher";
import { RoutePlanner } from "./route/route-planner";

/** The path is kept this far ahead at top speed, on top of the braking distance and a few spans. */
const LEAD_S: f32 = 3;
const LEAD_SPANS: f32 = 4;
const KEPT_BEHIND_SPANS: i32 = 2;
/** While the vehicle is off the path and not being steered, the route is searched this often. */
const SEARCH_US: i32 = 2000000;
/** In knot spacings: what counts as off the path, and as another place on the route. */
const ASTRAY: f32 = 0.3;
const ELSEWHERE: f32 = 3;
const ASTRAY_RAD: f32 = 1;
/** The path has ended when this little is left of it; or a little more, once the vehicle has stopped. */
const ARRIVED_M: f32 = 0.05;
const STOPPED_SHORT_M: f32 = 0.3;
const STOPPED_MPS: f32 = 0.1;
/** Behind an obstacle it waits, engaged, unless the vehicle uses up this share of the gap that was to be kept. */
const OVERRUN: f32 = 0.4;

/** Keeps a path under and ahead of the vehicle: finds it on the route, and decides when the planner works. */
@final
@unmanaged
export class LocalPlanner {
  readonly path: Path;
  readonly planner: RoutePlanner;
  /** The vehicle's place on the path. Valid while `hasPath`. */
  readonly cursor: Cursor;
  readonly advisor: SpeedAdvisor;
  readonly avoider: Avoider;
  readonly passes: PassKeeper;
  readonly zones: WorkZones;
  /** Whether the first plan is complete, and the cursor is on it. */
  hasPath: bool = false;
  headingErrorRad: f32 = 0;
  private readonly matcher: Matcher;
  private isPlaced: bool = false;
  private wantsNextLeg: bool = false;
  private astrayUs: i32 = FOREVER_US;

  /** It holds so many `obstacles`. A detour's graph outlives its smoothing only in a workspace of its own. */
  constructor(
    private readonly vehicle: Vehicle,
    readonly route: Route,
    private readonly ego: Ego,
    obstacles: i32,
    workspace: Workspace,
    graphWorkspace: Workspace = workspace,
  ) {
    const path = new Path(vehicle);
    const planner = new RoutePlanner(vehicle, route, path, workspace);
    const cursor = new Cursor(path);
    this.path = path;
    this.planner = planner;
    this.cursor = cursor;
    this.avoider = new Avoider(vehicle, route, ego, planner.corridor, path, cursor, obstacles, graphWorkspace);
    this.advisor = new SpeedAdvisor(vehicle, path);
    this.matcher = new Matcher(route.flash);
    this.passes = new PassKeeper(vehicle, planner.lines, ego, planner.pass, path, cursor);
    this.zones = new WorkZones(route.flash);
  }

  /** Call once the image has been checked. Returns false if its passes are malformed. */
  openField(): bool {
    this.zones.open();
    return this.planner.lines.open();
  }

  /** Why there is no path to follow, or `None`. */
  get trouble(): Reason {
    const cursor = this.cursor;
    const state = this.planner.state;
    if (!this.hasPath) return state == PlannerState.Blocked ? Reason.RoadBlocked : Reason.NoPath;
    const isStopped = abs(this.ego.pose.speedMps) < STOPPED_MPS;
    const isOnLastSpan = cursor.spanNumber + 1 == this.path.end;
    if (!isOnLastSpan || cursor.toSpanEndM - cursor.aheadM > (isStopped ? STOPPED_SHORT_M : ARRIVED_M)) {
      return abs(cursor.aheadM) < cursor.at.pace ? Reason.None : Reason.OffPath;
    }
    if (state == PlannerState.Finished) return Reason.RouteEnd;
    if (this.avoider.isHeld)
      return cursor.aheadM < OVERRUN * this.vehicle.followingM ? Reason.None : Reason.RoadBlocked;
    return state == PlannerState.Blocked ? Reason.RoadBlocked : Reason.NoPath;
  }

  /** The distance to the route's end, or to where the road is blocked. */
  get toStopM(): f32 {
    if (!this.hasPath) return Infinity;
    const stopM = this.avoider.stopM < HUGE / 4 ? this.avoider.stopM : Infinity;
    if (this.planner.state != PlannerState.Planning || this.avoider.isHeld) return lesser(stopM, this.leadM());
    if (this.planner.isOnPass) return stopM;
    return this.route.isClosed ? stopM : lesser(stopM, mmToMetres(this.route.lengthMm - this.cursor.stationMm));
  }

  /** From the vehicle to the end of what has been planned; negative beyond it. */
  get toPathEndM(): f32 {
    return this.leadM() - this.cursor.aheadM;
  }

  /** Neither a taught path nor a route that reverses is left for an obstacle. */
  modeFor(isAssisting: bool): Mode {
    return isAssisting ? Mode.Assist : this.route.pathSegments > 0 || this.route.reverses ? Mode.Stop : Mode.Detour;
  }

  /** Drops the path. The next slices look for the vehicle on the route afresh. */
  forget(): void {
    this.planner.stop();
    this.matcher.isSearching = false;
    this.passes.matcher.isSearching = false;
    this.astrayUs = FOREVER_US;
    this.path.clear();
    this.losePlace();
  }

  /** Drops the path, and plans for a vehicle at a station of a leg. */
  restartAt(leg: i32, stationMm: i32): void {
    this.matcher.isSearching = false;
    this.planner.restartAt(leg, stationMm, this.avoider.mode == Mode.Stop);
    this.losePlace();
  }

  /** Drops the path. Starting on the next leg is too much for a tick, so the next slice does that. */
  leaveLeg(): void {
    this.path.clear();
    this.losePlace();
    this.wantsNextLeg = true;
  }

  tick(elapsedUs: i32): void {
    const ego = this.ego;
    const cursor = this.cursor;
    this.astrayUs = older(this.astrayUs, elapsedUs);
    this.passes.elapse(elapsedUs);
    const aheadMps = this.route.direction * ego.pose.speedMps;
    this.avoider.elapse(elapsedUs, aheadMps * usToSeconds(elapsedUs));
    if (this.path.isEmpty) return;
    if (!this.isPlaced) cursor.rewind();
    this.isPlaced = true;
    cursor.follow(ego.pose);
    this.path.forgetBefore(cursor.spanNumber - KEPT_BEHIND_SPANS);
    this.headingErrorRad = ego.hasHeading ? cursor.headingErrorOf(ego.pose) : 0;
    const nearM = ASTRAY * this.vehicle.knotSpacingM;
    const isNear = abs(cursor.offsetM) < nearM && abs(cursor.aheadM) < nearM && abs(this.headingErrorRad) < ASTRAY_RAD;
    if (isNear || ego.isSteering) this.astrayUs = 0;
    if (this.hasPath) this.advisor.advise(cursor, aheadMps, this.avoider.stopM);
  }

  /** Does one slice of work, if there is any, and returns `Slice` flags. A published span is left in the mailbox. */
  plan(mailbox: Bytes): i32 {
    const path = this.path;
    if (this.hasPath) this.zones.moveTo(this.route.startMm + this.cursor.stationMm);
    this.avoider.isOnPass = this.planner.isOnPass;
    const hasWatched = this.hasPath && this.ego.hasHeading && this.avoider.watch(false);
    const flags = hasWatched || path.announced < path.end ? Slice.Worked : this.work();
    // A path that begins at the vehicle, several times a second, is not what the vehicle drives.
    path.announced = this.hasPath && this.avoider.mode == Mode.Assist ? path.end : max(path.announced, path.first);
    if (path.announced == path.end) return flags;
    path.span(path.announced++).writeTo(mailbox);
    return flags | Slice.Published;
  }

  private work(): i32 {
    const planner = this.planner;
    if (this.wantsNextLeg) {
      this.restartAt(this.route.leg + 1, 0);
      return Slice.Worked;
    }
    const isRolling = planner.isRolling;
    const isShort = this.leadM() < this.wantedLeadM;
    // Until a tick has placed the cursor any path is short, and a fast board would leave no room for a nudge's drafts.
    const isFull = planner.isOnPass && !this.isPlaced ? this.path.room <= PATH_SPANS / 2 : this.path.isFull;
    const wantsSpan = isRolling && !isFull && isShort;
    if (this.hasPath && planner.isOnPass && this.passes.wantsRedraft) return this.passes.redraft(this.wantedLeadM);
    if (this.hasPath && this.ego.hasHeading && this.avoider.hasWork)
      return this.avoider.advance(this.wantedLeadM, isShort);
    if (!wantsSpan && this.isPlaced) this.hasPath = true;
    if (isRolling && (planner.isMidway || wantsSpan)) return planner.advance() | (this.hasPath ? Slice.Replanning : 0);
    const hasPasses = planner.lines.count > 0 && this.avoider.mode == Mode.Stop;
    return (hasPasses ? this.searchPasses() : this.search()) ? Slice.Worked : 0;
  }

  private searchPasses(): bool {
    const passes = this.passes;
    if (!passes.wantsSearch) return false;
    if (!passes.search(this.isPlaced)) return true;
    this.planner.restartOn(passes.matcher.best, passes.nudgeM);
    this.losePlace();
    return true;
  }

  private search(): bool {
    const matcher = this.matcher;
    const ego = this.ego;
    if (!matcher.isSearching) {
      if (!ego.hasPosition || this.astrayUs < SEARCH_US) return false;
      matcher.begin(ego.pose, ego.hasHeading, hypot(this.vehicle.antennaXM, this.vehicle.antennaYM));
      this.astrayUs = 0;
    }
    matcher.advance();
    if (matcher.hasMatch && !ego.isSteering && this.isElsewhere(matcher.leg, matcher.stationMm))
      this.restartAt(matcher.leg, matcher.stationMm);
    return true;
  }

  private losePlace(): void {
    this.advisor.clear();
    this.avoider.forget();
    this.wantsNextLeg = false;
    this.isPlaced = false;
    this.hasPath = false;
  }

  private isElsewhere(leg: i32, stationMm: i32): bool {
    if (!this.isPlaced || leg != this.route.leg) return true;
    const lapMm = this.route.lengthMm;
    const apartMm = abs(stationMm - this.cursor.stationMm);
    const withinLapMm = this.route.isClosed ? min(apartMm % lapMm, lapMm - (apartMm % lapMm)) : apartMm;
    return mmToMetres(withinLapMm) > ELSEWHERE * this.vehicle.knotSpacingM;
  }

  private get wantedLeadM(): f32 {
    const vehicle = this.vehicle;
    const brakingM = square(vehicle.topSpeedMps) / (2 * vehicle.brakingMps2);
    return brakingM + LEAD_S * vehicle.topSpeedMps + LEAD_SPANS * vehicle.knotSpacingM;
  }

  private leadM(): f32 {
    return this.isPlaced ? this.cursor.toSpanEndM + this.path.lengthFrom(this.cursor.spanNumber + 1) : 0;
  }
}
