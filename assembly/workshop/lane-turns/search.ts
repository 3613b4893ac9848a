import { Bytes } from "../../base/memory/bytes";
import { List } from "../../base/memory/list";
import { copyRecord, Records } from "../../base/memory/records";
import { Vehicle } from "../../image/vehicle";
import { Candidates } from "./candidates";
import { Circle } from "./circle";
import { Linker } from "./linker";
import { Spine } from "./spine";
import { MAX_MERGED, Turn, TurnKind } from "./turn";
import { World } from "./world";

const MAX_CIRCLES: i32 = 40000;
/** A circle may pass over this many turns. */
const MAX_SKIPPED: i32 = 2;
/** A failure raises the effort for this many turns before it. */
const REVISITED: i32 = 3;
/** In radii: the cost of a swing, and of passing over a turn. */
const SWING_COST: f64 = 2;
const SKIP_COST: f64 = 0.5;

enum Effort {
  /** The paper's: the first admissible centre of each turn, and of close turns merged. */
  First,
  /** Many centres of each turn, well apart; swings; and turns passed over. */
  Broad,
  Fine,
}

/**
 * Fraichard and Laugier 1991: a circle for each turn of the spine, from the first to the last. Where their choice of the
 * first admissible centre leads nowhere, the last few turns are tried again with more centres each.
 */
@final
@unmanaged
export class TurnSearch {
  /** Where it failed, and the obstacle that the expected arc met there, or -1. */
  failedVertex: i32 = 0;
  blocker: i32 = -1;
  readonly candidates: Candidates;
  private readonly circles: Records<Circle> = new Records<Circle>(MAX_CIRCLES + 1);
  private count: i32 = 0;
  /** By vertex. */
  private readonly firstCircles: List<i32>;
  private readonly efforts: Bytes;
  private readonly turn: Turn;
  private readonly linker: Linker;
  private readonly trial: Circle = new Circle();
  private parents: i32 = 0;

  constructor(
    private readonly vehicle: Vehicle,
    private readonly spine: Spine,
    private readonly world: World,
    private readonly radiusM: f64,
    private readonly leadM: f64,
  ) {
    const turn = new Turn(spine, radiusM);
    this.turn = turn;
    this.candidates = new Candidates(turn, radiusM);
    this.linker = new Linker(spine, world, leadM);
    this.firstCircles = new List<i32>(spine.last + 2);
    this.efforts = new Bytes(spine.last + 1);
  }

  @inline
  circle(index: i32): Circle {
    return this.circles.at(index);
  }

  /** Returns the last circle of the best way, or -1. */
  run(): i32 {
    let reached = 0;
    for (let vertex = 0; vertex <= this.spine.last; vertex++) {
      this.expand(vertex);
      const isReached = this.count > this.firstCircles.at(vertex);
      if (vertex >= reached && this.efforts[vertex] == Effort.First) this.noteTrouble(vertex);
      if (isReached) reached = max(reached, vertex + 1);
      if (isReached || (vertex > 0 && vertex < this.spine.last && this.mayPassOver(vertex))) continue;
      const effort = this.efforts[vertex] + 1;
      if (vertex == 0 || effort > Effort.Fine) return -1;
      const from = max(vertex - REVISITED, 1);
      for (let i = from; i <= min(vertex + MAX_SKIPPED + 1, this.spine.last); i++)
        this.efforts[i] = max(this.efforts[i], effort);
      this.count = this.firstCircles.at(from);
      this.firstCircles.length = from;
      vertex = from - 1;
    }
    return this.cheapestFrom(this.firstCircles.at(this.spine.last));
  }

  /** Starts on the centres of a turn that can follow some circle that the search reached before it. */
  beginCentres(vertex: i32): bool {
    if (vertex < 1 || vertex >= min(this.spine.last, this.firstCircles.length)) return false;
    this.focus(vertex);
    this.turn.plain(vertex);
    this.candidates.begin(1);
    return true;
  }

  /** Moves `candidates` on to the next of those that also leads on: the paper's space of curvature centres. */
  nextCentre(): bool {
    while (this.candidates.next()) {
      if (this.admits(this.firstCircles.at(this.turn.first), true)) return true;
    }
    return false;
  }

  private expand(vertex: i32): void {
    const turn = this.turn;
    const effort = this.efforts[vertex];
    this.firstCircles.push(this.count);
    this.focus(vertex);
    if (effort > Effort.First && vertex > 1 && turn.swing(vertex - 1, 1)) this.addCircles(effort);
    if (vertex == 0 || vertex == this.spine.last) {
      const swings = this.count;
      this.addEnd(vertex, 1);
      this.addEnd(vertex, -1);
      this.firstCircles.put(vertex, swings);
      return;
    }
    if (effort > Effort.First && turn.swing(vertex, -1)) this.addCircles(effort);
    this.firstCircles.put(vertex, this.count);
    turn.plain(vertex);
    this.addCircles(effort);
    if (turn.merged(vertex)) this.addCircles(effort);
  }

  private focus(vertex: i32): void {
    const spine = this.spine;
    const here = spine.vertex(vertex);
    const back = MAX_MERGED + MAX_SKIPPED;
    let reachM: f64 = 0;
    for (let i = vertex - back; i <= vertex + back; i++) {
      const distanceM = Math.hypot(spine.vertex(i).x - here.x, spine.vertex(i).y - here.y);
      reachM = max(reachM, distanceM + this.radiusM * spine.setback(i));
    }
    const vehicle = this.vehicle;
    const bodyM = vehicle.noseM + vehicle.tailM + vehicle.halfWidthM + this.world.marginM;
    this.world.focus(here.x, here.y, reachM + 7 * this.radiusM + bodyM);
    this.parents = this.firstCircles.at(max(vertex - back, 0));
  }

  private addEnd(vertex: i32, side: f64): void {
    const turn = this.turn;
    const circle = this.trial;
    turn.end(vertex, side, this.leadM);
    if (!circle.place(turn, turn.x, turn.y, this.radiusM, this.world)) return;
    circle.entryRad = turn.apexRad;
    circle.costM = 0;
    circle.parent = -1;
    if (vertex == 0 || this.findParent(circle, this.count)) this.keep(circle);
  }

  private addCircles(effort: Effort): void {
    const candidates = this.candidates;
    const first = this.count;
    candidates.begin(effort == Effort.Fine && this.turn.kind != TurnKind.Swing ? 2 : 1);
    while (candidates.next() && (effort > Effort.First || this.count == first)) {
      const apartM = (0.06 * this.radiusM + 0.25 * candidates.fromExpectedM) / (effort == Effort.Fine ? 3 : 1);
      if (!this.isCrowded(first, apartM) && this.admits(first, effort == Effort.First)) this.keep(this.trial);
    }
  }

  /** Tests the candidate, against the circles before `end`. */
  private admits(end: i32, looksAhead: bool): bool {
    const circle = this.trial;
    const candidates = this.candidates;
    if (!circle.place(this.turn, candidates.x, candidates.y, this.radiusM, this.world)) return false;
    if (!this.findParent(circle, end)) return false;
    circle.costM += candidates.fromExpectedM + (circle.kind == TurnKind.Swing ? SWING_COST * this.radiusM : 0);
    const turnM = this.radiusM * this.spine.setback(circle.last + 1) + this.vehicle.noseM;
    return !looksAhead || this.turn.depthM > 0 || this.linker.leadsOn(circle, turnM);
  }

  private findParent(circle: Circle, end: i32): bool {
    const mostSkipped = this.efforts[circle.first] == Effort.First ? 0 : MAX_SKIPPED;
    circle.costM = Infinity;
    for (let i = this.parents; i < end; i++) {
      const parent = this.circle(i);
      const skipped = circle.first - parent.last - 1;
      const costM = parent.costM + skipped * SKIP_COST * this.radiusM;
      if (skipped < 0 || skipped > mostSkipped || costM >= circle.costM || !this.linker.links(parent, circle)) continue;
      circle.costM = costM;
      circle.parent = i;
      circle.entryRad = this.linker.headingRad;
      circle.straightM = this.linker.lengthM;
    }
    return circle.costM < Infinity;
  }

  private keep(circle: Circle): void {
    if (this.count < MAX_CIRCLES) copyRecord<Circle>(this.circle(this.count++), circle);
  }

  private isCrowded(first: i32, apartM: f64): bool {
    for (let i = this.count - 1; i >= first; i--) {
      const dx = this.circle(i).x - this.candidates.x;
      const dy = this.circle(i).y - this.candidates.y;
      if (dx * dx + dy * dy < apartM * apartM) return true;
    }
    return false;
  }

  /** Whether a later circle could still follow one that has been reached. */
  private mayPassOver(vertex: i32): bool {
    const leastLast = vertex - (this.efforts[vertex + 1] == Effort.First ? 0 : MAX_SKIPPED);
    for (let i = this.parents; i < this.count; i++) {
      if (this.circle(i).last >= leastLast) return true;
    }
    return false;
  }

  /** Remembers what stands in the way of following the spine as it is, here at the furthest turn yet. */
  private noteTrouble(vertex: i32): void {
    const world = this.world;
    const turn = this.turn;
    const leg = this.spine.leg(vertex - 1);
    const before = this.spine.vertex(vertex - 1);
    const fromM = vertex > 1 ? this.radiusM * this.spine.setback(vertex - 1) : 0;
    const straightM = vertex > 0 ? leg.lengthM - fromM - this.radiusM * this.spine.setback(vertex) : 0;
    const cosine = Math.cos(leg.headingRad);
    const sine = Math.sin(leg.headingRad);
    const x = before.x + fromM * cosine;
    const y = before.y + fromM * sine;
    const arcM = 2 * turn.halfRad * this.radiusM;
    const isClear =
      world.isClear(x, y, leg.headingRad, 0, max(straightM, 0)) &&
      world.isClear(x + straightM * cosine, y + straightM * sine, leg.headingRad, turn.side / this.radiusM, arcM);
    if (isClear && this.blocker >= 0 && this.count == this.firstCircles.at(vertex)) return;
    this.failedVertex = vertex;
    this.blocker = isClear ? -1 : world.blocker;
  }

  private cheapestFrom(first: i32): i32 {
    let best = first;
    for (let i = first + 1; i < this.count; i++) {
      if (this.circle(i).costM < this.circle(best).costM) best = i;
    }
    return best;
  }
}
