import { WINDOW_SPANS } from "../../base/capacity";
import { CORNERS } from "../../base/geometry/box";
import { greater, HUGE, lesser } from "../../base/math/scalar";
import { Owner, Workspace } from "../../base/memory/workspace";
import { NodeKind } from "../../boundary/avoid";
import { Vehicle } from "../../image/vehicle";
import { GaussNewton } from "../corridor/gauss-newton";
import { UNPROVEN_SPANS } from "../corridor/step-problem";
import { PathCheck, Verdict } from "../path/check";
import { Path } from "../path/path";
import { CLEAR, CollisionCheck } from "./collision-check";
import { Graph } from "./graph";
import { GraphSearch, MAX_BANS } from "./search";
import { Anchor, LEAST_MARGIN_M, Smoother, Smoothing } from "./smoother";
import { ObstacleSnapshot } from "./snapshot";

const MAX_TRIES: i32 = MAX_BANS + 4;
/** In knot spacings: the zones this far behind and ahead of a failure share the blame. */
const BLAMED_BEHIND: f32 = 3;
const BLAMED_AHEAD: f32 = 2;
/** The share of its margin that a span must keep from obstacles. The rows cannot see all that lies between them. */
const CHECKED_SHARE: f32 = 0.7;

enum Stage {
  Nodes,
  Search,
  Smooth,
  CheckLane,
  CheckZones,
  Done,
}

/**
 * Shackleton 2013: place the nodes, search the graph, smooth the way, and check the result. A way that cannot be driven
 * is ruled out and the search runs again. The spans that pass are left as the path's drafts.
 */
@final
@unmanaged
export class Detour {
  readonly anchor: Anchor;
  readonly graph: Graph;
  readonly search: GraphSearch;
  /** Whether the far end keeps the offset that the way ends with, as in the paper, or returns to the middle. */
  keepsOffset: bool = false;
  /** Once done: how many spans passed, and whether they end behind an obstacle. */
  drafts: i32 = 0;
  isHeld: bool = false;
  private readonly smoother: Smoother;
  private stage: Stage = Stage.Done;
  private spans: i32 = 0;
  private tries: i32 = 0;
  private next: i32 = 0;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly snapshot: ObstacleSnapshot,
    private readonly collision: CollisionCheck,
    private readonly gaussNewton: GaussNewton,
    private readonly check: PathCheck,
    private readonly path: Path,
    workspace: Workspace,
  ) {
    const graph = new Graph(vehicle, snapshot, workspace);
    const search = new GraphSearch(vehicle, snapshot, graph);
    const anchor = new Anchor();
    this.anchor = anchor;
    this.graph = graph;
    this.search = search;
    this.smoother = new Smoother(vehicle, snapshot, search, gaussNewton, check, anchor);
  }

  get isDone(): bool {
    return this.stage == Stage.Done;
  }

  /** Call with the anchor set. `spans` is how far to look. */
  begin(spans: i32): void {
    this.spans = min(spans, WINDOW_SPANS);
    this.tries = 0;
    this.search.forgetBans();
    this.beginTry();
  }

  advance(): void {
    if (this.stage == Stage.Nodes) this.addNode();
    else if (this.stage == Stage.Search) this.searchGraph();
    else if (this.stage == Stage.Smooth) this.smooth();
    else if (this.stage == Stage.CheckLane) this.checkLane();
    else this.checkZones();
  }

  private beginTry(): void {
    const frenet = this.snapshot.frenet;
    const anchor = this.anchor;
    const at = anchor.at;
    const road = frenet.at;
    frenet.locate(at.x, at.y, anchor.alongM);
    anchor.alongM = frenet.alongM;
    const ahead = at.tangentX * road.normalY - at.tangentY * road.normalX;
    const left = at.tangentX * road.normalX + at.tangentY * road.normalY;
    const horizonM =
      anchor.alongM + <f32>(this.spans - UNPROVEN_SPANS) * this.vehicle.knotSpacingM + this.vehicle.noseM;
    this.graph.begin(
      anchor.alongM,
      frenet.offsetM,
      ahead,
      left,
      lesser(horizonM, frenet.toFinishM + this.vehicle.noseM),
    );
    this.drafts = 0;
    this.isHeld = true;
    this.next = 0;
    this.stage = this.tries++ < MAX_TRIES ? Stage.Nodes : Stage.Done;
  }

  /** One corner a slice. */
  private addNode(): void {
    const snapshot = this.snapshot;
    while (this.next < CORNERS * snapshot.count && !this.isInReach(this.next / CORNERS)) this.next += CORNERS;
    if (this.next == CORNERS * snapshot.count) {
      this.search.begin();
      this.stage = Stage.Search;
      return;
    }
    const zone = snapshot.zone(this.next / CORNERS);
    if (this.next % CORNERS == 0) this.graph.addFollowing(zone.fromM, zone.middleOffsetM);
    this.graph.addCorner(this.next / CORNERS, this.next % CORNERS);
    this.next++;
  }

  private isInReach(index: i32): bool {
    const zone = this.snapshot.zone(index);
    return zone.isInRoad && zone.fromM < this.graph.horizonM + 2 * this.vehicle.halfWidthM;
  }

  private searchGraph(): void {
    const search = this.search;
    this.graph.workspace.confirm(Owner.DetourGraph);
    if (!search.isDone) {
      search.advance();
    } else if (search.end < 0) {
      this.stage = Stage.Done;
    } else {
      const end = this.graph.node(search.end);
      this.isHeld = end.kind == NodeKind.Following;
      this.smoother.begin(
        this.spans,
        this.isHeld ? end.alongM : HUGE,
        this.isHeld || this.keepsOffset ? end.offsetM : NaN,
      );
      this.stage = Stage.Smooth;
    }
  }

  private smooth(): void {
    const smoother = this.smoother;
    const smoothing = smoother.advance();
    // A failure that no obstacle is to blame for is the road's. What comes before it may still pass.
    if (smoothing == Smoothing.Sound || (smoothing == Smoothing.Failed && !this.retry(smoother.failedM)))
      this.offerSpan();
  }

  private offerSpan(): void {
    const window = this.gaussNewton.window;
    const index = this.drafts;
    const spans = this.isHeld ? window.spans : window.spans - UNPROVEN_SPANS;
    this.stage = Stage.Done;
    if (index >= min(spans, this.path.room) || this.gaussNewton.ends.isFinished || this.smoother.stopIn(index) <= 0)
      return;
    const span = this.path.draft(index);
    this.gaussNewton.offer(index, span);
    span.to = lesser(span.to, this.smoother.stopIn(index));
    const marginM = greater(lesser(span.marginM, window.mostLaneMarginM), LEAST_MARGIN_M);
    this.check.begin(span, window.firstSegmentOf(index), window.lastSegmentOf(index), marginM);
    this.stage = Stage.CheckLane;
  }

  private checkLane(): void {
    const verdict = this.check.advance(this.path.draft(this.drafts));
    this.next = 0;
    if (verdict == Verdict.Passed) this.stage = Stage.CheckZones;
    if (verdict == Verdict.Failed && !this.retry(this.smoother.passing.alongOf(this.drafts))) this.stage = Stage.Done;
  }

  private checkZones(): void {
    const span = this.path.draft(this.drafts);
    const collision = this.collision;
    for (collision.work = 0; this.next < this.snapshot.count; this.next++) {
      if (collision.isTired) return;
      const zone = this.snapshot.zone(this.next);
      if (zone.isLeader || collision.contactOn(span, span.from, zone, CHECKED_SHARE * span.marginM) == CLEAR) continue;
      this.isHeld = true;
      if (!this.retry(this.smoother.passing.alongOf(this.drafts))) this.stage = Stage.Done;
      return;
    }
    this.gaussNewton.ends.pass(this.drafts++, span);
    this.offerSpan();
  }

  /** Rules out how the way passes the zones around a failure, and starts again. Returns false if there are none. */
  private retry(failedM: f32): bool {
    const spacingM = this.vehicle.knotSpacingM;
    let blamed = 0;
    for (let i = 0; i < this.snapshot.count; i++) {
      const zone = this.snapshot.zone(i);
      const isNear =
        zone.toM > failedM - BLAMED_BEHIND * spacingM &&
        zone.fromM < failedM + this.vehicle.noseM + (1 + BLAMED_AHEAD) * spacingM;
      if (isNear) blamed |= 1 << i;
    }
    blamed &= this.search.passed;
    if (blamed == 0) return false;
    if (!this.search.ban(blamed)) this.search.limitM = lesser(this.search.limitM, failedM) - spacingM;
    this.beginTry();
    return true;
  }
}
